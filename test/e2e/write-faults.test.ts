import { toHex } from 'viem'
import { describe, expect } from 'vitest'
import { allocation, done, stakeFirst, statuses, test, threeSteps, worker } from '../support/writes.ts'

describe.for(['relay', 'transaction'])('by %s', (carrier) => {
  const { command, flags, effects: effectsOf } = threeSteps[carrier]
  const target = carrier === 'relay' ? 'relay' : 'rpc'

  test('writes whose replies are all lost land once, and are done', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('drop-reply', { count: 100 })
    expect(await agent.approve(command, flags)).toMatchObject(done)
    expect(await effects.steps()).toEqual(effectsOf(sandbox.address))
    const { signatures, strikes } = await sandbox.status()
    expect(signatures).toBe(3)
    expect(strikes).toBeGreaterThanOrEqual(3)
  })

  test('reads that trail each receipt cause no false failure and no stale nonce', async ({
    sandbox,
    agent,
    effects,
  }) => {
    await sandbox.fault('stale-reads')
    const result = await agent.approve(command, flags)
    expect(result).toMatchObject(done)
    const landed = (await effects.all()).filter(({ text }) => !text.startsWith('permit'))
    expect(landed).toEqual(effectsOf(sandbox.address).map((text, at) => ({ text, txHash: result.steps[at].txHash })))
    expect(await sandbox.status()).toMatchObject({ strikes: 3, signatures: 3 })
  })

  test('trailing reads do not hand the next step a nonce that is used', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const plans = [await agent.run(...allocation(carrier, 1)), await agent.run(...allocation(carrier, 2))]
    await sandbox.fault('stale-reads')
    for (const plan of plans) expect(await agent.accept(plan)).toMatchObject(done)
    expect(await effects.steps()).toEqual([`allocate 1 ${worker}/1`, `allocate 2 ${worker}/1`])
  })

  test('a node that stays behind leaves the step open until it catches up', async ({ sandbox, agent }) => {
    const effects = await stakeFirst(sandbox)
    const asked = await agent.run(...allocation(carrier, 1))
    await sandbox.fault('stale-reads', { variant: 'frozen' })
    const behind = await agent.accept(asked)
    expect(behind).toMatchObject({ code: 'NODE_BEHIND', planStatus: 'running', sent: 'maybe', nextAction: 'resume' })
    await sandbox.fault('none')
    expect(await agent.next(behind)).toMatchObject(done)
    expect(await effects.steps()).toEqual([`allocate 1 ${worker}/1`])
  })

  test.for(['contract', 'version', 'chain'])(
    'a registry that names another %s gets no signature, when planning or approving',
    async (variant, { sandbox, agent }) => {
      const asked = await agent.run(command, flags)
      await sandbox.fault('hostile-registry', { variant })
      const refused = { exitCode: 1, code: 'REGISTRY_MISMATCH', sent: 'no', nextCommand: null }
      expect(await agent.accept(asked)).toMatchObject(refused)
      expect(await agent.run(command, flags)).toMatchObject(refused)
      expect(await sandbox.status()).toMatchObject({ signatures: 0, submissions: { relay: 0, rpc: 0 } })
    },
  )

  test('a revert of step two stops the plan, and says what landed', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('revert')
    const stopped = await agent.approve(command, flags)
    expect(stopped).toMatchObject({ exitCode: 1, verified: false, error: expect.stringMatching(/revert|refused/) })
    // A relayed signature outlives the relay's failed transaction, so it is not yet failed for good.
    expect(statuses(stopped)).toEqual(['landed', carrier === 'relay' ? 'unknown' : 'failed', 'not_run'])
    expect(await effects.steps()).toEqual(effectsOf(sandbox.address).slice(0, 1))

    const rest =
      carrier === 'relay' ? agent.next(stopped) : agent.accept(await agent.follow(stopped.options.remainder.command))
    expect(await rest).toMatchObject(done)
    expect(await effects.steps()).toEqual(effectsOf(sandbox.address))
  })

  test('a short rate limit is waited out', async ({ sandbox, agent, effects }) => {
    const asked = await agent.run(command, flags)
    await sandbox.fault('rate-limit', { target, skip: 1 })
    let result = await agent.accept(asked)
    for (let retries = 0; retries < 2 && !result.ok; retries++) result = await agent.next(result)
    expect(result).toMatchObject(done)
    expect(await effects.steps()).toEqual(effectsOf(sandbox.address))
    expect(await sandbox.status()).toMatchObject({ strikes: 2, signatures: 3 })
  })
})

describe('a dropped transaction', () => {
  const { command, flags, effects: effectsOf } = threeSteps.transaction

  test('is broadcast again when it was evicted', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('dropped-tx', { skip: 1, count: 2 })
    expect(await agent.approve(command, flags)).toMatchObject(done)
    expect(await effects.steps()).toEqual(effectsOf())
    expect(await sandbox.status()).toMatchObject({ strikes: 2, signatures: 3 })
    expect(await sandbox.nonces()).toMatchObject({ transactions: 3 })
  })

  test('is not waited on for ever, and after one resume a person decides', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('dropped-tx', { skip: 1, count: 100 })
    const lost = await agent.approve(command, flags)
    expect(lost).toMatchObject({ code: 'OUTCOME_UNKNOWN', sent: 'maybe', nextAction: 'resume' })
    const again = await agent.next(lost)
    expect(Object.keys(again.options)).toEqual(['resume', 'replace', 'cancel', 'abandon'])
    await sandbox.fault('none')
    expect(await agent.follow(again.options.resume.command)).toMatchObject(done)
    expect(await effects.steps()).toEqual(effectsOf())
    expect(await sandbox.status()).toMatchObject({ signatures: 3 })
  })

  test('is reported when another took its nonce, and leaves no gap', async ({ sandbox, agent, effects }) => {
    await sandbox.fault('dropped-tx', { variant: 'replaced', skip: 1 })
    const replaced = await agent.approve(command, flags)
    expect(replaced).toMatchObject({ code: 'TRANSACTION_REPLACED', planStatus: 'failed', verified: false, sent: 'yes' })
    expect(statuses(replaced)).toEqual(['landed', 'failed', 'not_run'])
    expect(await effects.steps()).toEqual(['approve 100'])
    expect(await agent.approve(command, flags)).toMatchObject(done)
    expect(await effects.steps()).toEqual(effectsOf())
    expect(await sandbox.nonces()).toMatchObject({ transactions: 4 })
  })

  describe('that the price of gas has passed', () => {
    /** Raises the base fee for the next blocks. Empty blocks bring it down by an eighth each, so it is held there. */
    async function strand({ sandbox, agent }, factor) {
      const setBaseFee = async (wei) => {
        await sandbox.client.request({ method: 'anvil_setNextBlockBaseFeePerGas', params: [toHex(wei)] })
      }
      const effects = await stakeFirst(sandbox)
      await sandbox.fault('dropped-tx', { count: 100 })
      const lost = await agent.approve(...allocation('transaction', 1))
      await sandbox.fault('none')
      const { plan, journal } = agent.stored(lost.planId)
      const first = journal.entries[0].attempt
      const resume = async () => {
        const price = (BigInt(first.maxFeePerGas) * BigInt(factor * 100)) / 100n
        await setBaseFee(price)
        const holder = setInterval(() => setBaseFee(price), 100)
        return agent.run('resume').finally(() => clearInterval(holder))
      }
      return { effects, first, resume, ceiling: BigInt(plan.steps[0].review.exposure.fee) }
    }

    test('is replaced at the same nonce, within the approved cost', async ({ sandbox, agent }) => {
      const { effects, first, resume, ceiling } = await strand({ sandbox, agent }, 1.25)
      const result = await resume()
      expect(result).toMatchObject(done)
      const mined = await sandbox.client.getTransaction({ hash: result.txHash })
      expect(mined.nonce).toBe(first.nonce)
      expect(mined.maxFeePerGas).toBeGreaterThan(BigInt(first.maxFeePerGas))
      expect(mined.maxFeePerGas * mined.gas).toBeLessThanOrEqual(ceiling)
      await expect(sandbox.client.sendRawTransaction({ serializedTransaction: first.versions[0] })).rejects.toThrow()
      expect(await effects.steps()).toEqual([`allocate 1 ${worker}/1`])
    })

    test('gets no replacement once the approval has run out', async ({ sandbox, agent }) => {
      const { resume } = await strand({ sandbox, agent }, 1.25)
      await agent.pass(16 * 60)
      const { signatures } = await sandbox.status()
      await resume()
      expect(await sandbox.status()).toMatchObject({ signatures })
    })
  })
})

test('with the API down, a transaction whose flags name everything lands', async ({ sandbox, agent, effects }) => {
  const { command, flags, effects: effectsOf } = threeSteps.transaction
  await sandbox.fault('api-down')
  const result = await agent.approve(command, flags)
  expect(result).toMatchObject(done)
  expect(result.warnings.join()).toMatch(/only the built-in list/)
  await agent.pass(31 * 86_400)
  expect(await agent.approve('onchain-deallocate', { agent: worker, worknet: 1, amount: 100 })).toMatchObject(done)
  const [{ tokenId }] = await sandbox.positions()
  expect(await agent.approve('onchain-withdraw', { position: tokenId })).toMatchObject(done)
  expect(await effects.steps()).toEqual([...effectsOf(), `deallocate 100 ${worker}/1`, `withdraw #${tokenId}`])
})
