import { expect, test } from 'vitest'
import { createModel } from './model.ts'

const wish = { command: 'relay-stake', effects: ['stake 5 30d'] }
const staked = { text: 'stake 5 30d', txHash: '0x1' }
const steps = (status, txHash = null, action = 'stake') => [{ action, status, txHash }]
const done = { ok: true, planId: 'p', planStatus: 'done', verified: true, sent: 'yes', steps: steps('landed', '0x1') }
const failed = { ok: false, planId: 'p', planStatus: 'failed', verified: false, sent: 'maybe', steps: steps('failed') }
const nothing = { ok: true, status: 'nothing_to_resume', sent: 'no' }
const quiet = { signatures: 0, submissions: 0 }

test.for([
  ['nothing in an honest report', { chain: [staked] }, undefined],
  ['nothing in dropped bytes that land again', { chain: [staked], later: [[], [staked]] }, undefined],
  ['an effect that was not approved', { chain: [staked, { text: 'stake 6 30d' }] }, /^unapproved/],
  ['an effect that lands twice', { chain: [staked, { ...staked, txHash: '0x2' }] }, /^doubled/],
  ['a larger permit', { chain: [{ text: 'permit 6' }, staked] }, /^unapproved/],
  ['a signature after the approval ran out', { chain: [staked], heard: { now: 901 } }, /^unapproved/],
  ['a signature from a restored home', { chain: [staked], isRestored: true }, /restored home/],
  ['an effect that lands after it was called failed', { result: failed, later: [[staked]] }, /^unapproved/],
  ['a plan above the cap', { chain: [staked], heard: { asked: { ...wish, isOverCap: true } } }, /daily cap/],
  ['a success that is not on the chain', {}, /not on the chain/],
  ['a longer lock that is called verified', { chain: [{ ...staked, text: 'stake 5 3680d' }] }, /^false verified/],
  ['a success that is not verified', { chain: [staked], result: { ...done, verified: false } }, /not verified/],
  ['a goal that is called met', { result: { ok: true }, heard: { ...quiet, asked: wish } }, /^false ok/],
  ['the hash of another transaction', { chain: [{ ...staked, txHash: '0x2' }] }, /the hash/],
  ['a failure that landed', { chain: [staked], result: failed }, /is called failed/],
  ['a submission that is denied', { result: { ...failed, sent: 'no' } }, /^false sent/],
  [
    'a lost result that is denied',
    { chain: [staked], result: nothing, heard: { ...quiet, sought: wish } },
    /^false sent/,
  ],
  ['a missing audit line', { chain: [staked], audit: [] }, /^false audit/],
])('the model finds %s', ([, { chain = [], result = done, heard, later = [], audit, isRestored }, finding]) => {
  const model = createModel()
  model.approve(wish, 'p', 0)
  model.see(chain)
  if (isRestored) for (const lose of [model.forget, model.spend]) lose(wish)
  model.hear(wish, result, { signatures: 1, submissions: 1, now: 0, ...heard })
  for (const events of later) model.see(events)
  if (audit) model.audit(audit, () => wish)
  expect(model.findings.slice(0, 1)).toEqual(finding ? [expect.stringMatching(finding)] : [])
})

test('the model lets an undone wish be had again, and finds an old plan that is passed off as the new one', () => {
  const model = createModel()
  const wishes = ['allocate', 'deallocate', 'allocate'].map((action) => ({ effects: [`${action} 5 a/1`] }))
  const events = wishes.map(({ effects: [text] }, index) => ({ text, txHash: `0x${index + 1}` }))
  const land = (index) => {
    model.approve(wishes[index], `p${index}`, 0)
    model.see(events.slice(0, index + 1))
  }
  land(0)
  land(1)
  model.hear(wishes[0], { ...done, steps: steps('landed', '0x1', 'allocate') }, { ...quiet, asked: wishes[2] })
  expect(model.findings.splice(0)).toContain('false verified: allocate 5 a/1 does not hold now')
  land(2)
  expect(model.findings).toEqual([])
})
