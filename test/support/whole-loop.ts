import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { holdingOf, owner } from './payments.ts'

/** Bind, be paid over 30 days, see it, claim, stake, wait and sweep. The owner must end with all of it. */
export async function closeTheLoop({ sandbox, awp }) {
  const act = async (command, flags) => {
    const done = await awp.approve(command, flags)
    expect(done, done.stdout).toMatchObject({ ok: true, verified: true })
    return done
  }
  await sandbox.fund({ awp: 2000, eth: 0.05 })
  // What is paid before the binding stays with the agent, so the sweep has tokens to bring too.
  const { token } = await sandbox.pay({ worknet: 2, awp: 7, tokens: 11 })
  await act('relay-start', { mode: 'agent', target: owner })
  for (let day = 0; day < 30; day++) {
    await sandbox.warp({ days: 1 })
    await sandbox.pay({ worknet: 2, awp: '1.000000000000000001', tokens: 100 })
  }
  const { manager, proof } = await sandbox.publishRoot({ worknet: 2, amount: 42 })

  const earnings = await awp.run('query-earnings', { since: '35d' })
  const paid = parseEther('37.00000000000000003')
  expect(earnings, earnings.stdout).toMatchObject({
    complete: true,
    totalAwp_wei: String(paid),
    worknets: [{ tokens_wei: String(parseEther('3011')) }],
    unclaimedEpochs: [{ epochs: [0] }],
  })

  await act('onchain-claim', { manager, epoch: 0, amount: 42, proof: proof.join() })
  await act('relay-stake', { amount: 1500, 'lock-days': 3, agent: sandbox.address, worknet: 2 })
  await sandbox.warp({ days: 4 })
  expect(await act('onchain-sweep', { unstake: true, gas: true })).toMatchObject({ stillLocked: [] })

  const holdings = (address) => Promise.all([sandbox.balance(address), holdingOf(sandbox, address, token)])
  expect(await holdings(owner)).toEqual([parseEther('2000') + paid, parseEther('3053')])
  expect(await holdings(sandbox.address)).toEqual([0n, 0n])
  expect(await sandbox.read('veAWP', 'getUserTotalStaked', [sandbox.address])).toBe(0n)
  expect(await holdingOf(sandbox, owner)).toBeGreaterThan(parseEther('0.045'))

  const out = join(sandbox.home, 'statement.csv')
  const statement = await awp.run('statement', { since: '40d', out })
  expect(statement, statement.stdout).toMatchObject({ ok: true, reconciled: true })
  const rowsToOwner = readFileSync(out, 'utf8')
    .split('\n')
    .filter((row) => row.includes(owner))
  expect(rowsToOwner).toHaveLength(3)
}
