import { rmSync } from 'node:fs'
import { expect } from 'vitest'
import { test } from '../support/sandbox.ts'
import { allocation, worker } from '../support/writes.ts'
import { createModel } from './model.ts'
import { soak } from './soak.ts'
import { createWitness } from './witness.ts'

test('a short soak finds nothing doubled, unapproved or falsely reported', { timeout: 900_000 }, async () => {
  const { totals, failures } = await soak({ plans: 12, seed: 1 })
  expect(failures).toEqual([])
  expect(totals.plans).toBe(12)
  for (const name of ['kills', 'strikes', 'effects']) expect(totals[name], name).toBeGreaterThan(0)
})

test('the soak catches the double that a lost journal causes', async ({ sandbox }) => {
  await sandbox.stake({ amount: 500 })
  const { run, model, agent } = await createWitness(sandbox)
  const [command, flags] = allocation('relay', 1)
  const wish = { command, flags, effects: [`allocate 1 ${worker}/1`] }
  for (const mishap of [{ kill: ['sent'] }, {}]) {
    const { planId, options } = await run(wish, wish)
    model.approve(wish, planId, 0)
    await run(wish, options.approve.command, mishap)
    rmSync(agent.planPath(planId))
  }
  expect(model.findings).toEqual([`doubled: allocate 1 ${worker}/1`])
})

test('a command that settles an older plan in passing is not taken to be about it', async ({ sandbox }) => {
  await sandbox.stake({ amount: 500 })
  const { run, model } = await createWitness(sandbox)
  const [older, newer] = [1, 5000].map((amount) => {
    const [command, flags] = allocation('relay', amount)
    return { command, flags, effects: [`allocate ${amount} ${worker}/1`] }
  })
  const { planId, options } = await run(older, older)
  model.approve(older, planId, 0)
  await run(older, options.approve.command, { kill: ['sent'] })
  const refused = await run(newer, newer)
  expect(refused.stderr).toContain(planId)
  expect(refused).toMatchObject({ ok: false, planId: undefined, wish: newer })
})

const wish = { command: 'relay-stake', effects: ['stake 5 30d'] }
const staked = { text: 'stake 5 30d', txHash: '0x1' }
const steps = (status, txHash = null) => [{ action: 'stake', status, txHash }]
const done = { ok: true, planId: 'p', planStatus: 'done', verified: true, sent: 'yes', steps: steps('landed', '0x1') }
const failed = { ok: false, planId: 'p', planStatus: 'failed', verified: false, sent: 'maybe', steps: steps('failed') }

test.for([
  ['nothing in an honest report', { chain: [staked] }, undefined],
  ['an effect that was not approved', { chain: [staked, { text: 'stake 6 30d' }] }, /^unapproved/],
  ['a larger permit', { chain: [{ text: 'permit 6' }, staked] }, /^unapproved/],
  ['a signature after the approval ran out', { chain: [staked], now: 901 }, /^unapproved/],
  ['an effect that lands after it was called failed', { result: failed, later: [staked] }, /^unapproved/],
  ['a success that is not on the chain', {}, /not on the chain/],
  ['a longer lock that is called verified', { chain: [{ ...staked, text: 'stake 5 3680d' }] }, /is verified/],
  ['the hash of another transaction', { chain: [{ ...staked, txHash: '0x2' }] }, /the hash/],
  ['a failure that landed', { chain: [staked], result: failed }, /is called failed/],
  ['a submission that is denied', { result: { ...failed, sent: 'no' } }, /sent is no/],
  ['a missing audit line', { chain: [staked], audit: [] }, /the audit says/],
])('the model finds %s', ([, { chain = [], result = done, now = 0, later = [], audit }, finding]) => {
  const model = createModel()
  model.approve(wish, 'p', 0)
  model.see(chain)
  model.hear(wish, result, { signatures: 1, submissions: 1, now })
  model.see([...chain, ...later])
  if (audit) model.audit(audit, () => wish)
  expect(model.findings.slice(0, 1)).toEqual(finding ? [expect.stringMatching(finding)] : [])
})
