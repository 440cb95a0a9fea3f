import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { getCreate2Address, parseEther, toHex } from 'viem'
import { describe, expect } from 'vitest'
import methods from '../data/read-methods.json' with { type: 'json' }
import { allocate, bytesOf, counting, followAll, register } from '../support/reads.ts'
import { actors, test } from '../support/sandbox.ts'

const call = (awp, method, params, flags) => awp.run('api', { method, params: JSON.stringify(params), ...flags })

describe('api', () => {
  test('every documented method gives an answer', async ({ sandbox, awp, skip }) => {
    skip(!sandbox.hasOwnService, 'the published service keeps no proposals')
    const { address } = sandbox
    await register(sandbox)
    await sandbox.send('agent', 'AWPRegistry', 'bind', [address])
    await sandbox.stake({ amount: 2363, days: 90 })
    await allocate(sandbox, { agent: actors.agent, worknet: 2, amount: 2363 })
    await sandbox.settleEpoch()
    const { proposalId } = await sandbox.propose({})
    const values = {
      ...{ address, owner: address, voter: address, addresses: [address], agent: actors.agent, agents: [actors.agent] },
      ...{ worknetId: 2, proposalId: String(proposalId), epochId: 0, query: 'work', status: 'active' },
    }
    const answers = {}
    for (const [method, required] of Object.entries(methods)) {
      const result = await call(awp, method, Object.fromEntries(required.map((name) => [name, values[name]])))
      expect(result, method).toMatchObject({ ok: true, result: expect.any(Object), warnings: [] })
      expect(result.result, method).not.toBeNull()
      expect(bytesOf(result), method).toBeLessThan(10_000)
      answers[method] = result.result
    }
    const exact = String(parseEther('2363'))
    expect(answers).toMatchObject({
      'staking.getPositions': [{ amount: exact }],
      'staking.getAgentSubnetStake': { amount: exact },
      'subnets.get': { subnet_id: Number(sandbox.worknetId(2)) },
      'address.check': { isRegistered: true, recipient: address.toLowerCase() },
      'governance.getProposal': { state: 'Active' },
    })
    const listed = (await awp.run('api', { list: true })).methods.flatMap(({ name, oldName }) => [name, oldName])
    expect(listed).toEqual(expect.arrayContaining(Object.keys(methods)))
  })

  test('either name reaches a service that has only the old ones', async ({ sandbox, awp }) => {
    await sandbox.fault('old-names')
    for (const method of ['worknets.getSkills', 'subnets.getSkills']) {
      expect((await call(awp, method, { worknetId: '1' })).stdout).toContain('awp-worknet')
    }
  })

  test('pages are followed by --all or by nextCommand', async ({ awp }) => {
    const all = await call(awp, 'worknets.list', { limit: 2 }, { all: true })
    expect(all).toMatchObject({ count: 3, nextCommand: null })
    const pages = await followAll(awp, call(awp, 'worknets.list', { limit: 2 }))
    expect(pages.flatMap(({ result }) => result)).toEqual(all.result)
  })

  test('a bad call is refused before any request', async ({ sandbox, awp }) => {
    const typo = await counting(sandbox, () => call(awp, 'users.get', { adress: actors.alice }))
    expect(typo).toMatchObject({
      exitCode: 2,
      error: expect.stringContaining('did you mean address'),
      requests: { api: 0 },
    })
    expect(await awp.run('api', { method: 'users.get', params: '{address' })).toMatchObject({ exitCode: 2 })
    expect((await awp.run('api worknet.get')).error).toContain('did you mean worknets.get')
  })
})

describe('vanity', () => {
  test('an uploaded salt is handed out once', async ({ sandbox, awp, skip }) => {
    skip(!sandbox.hasOwnService, 'the real service needs a vanity rule, and Foundry to mine')
    const { factoryAddress: from, initCodeHash: bytecodeHash } = await awp.run('vanity params')
    const salt = toHex(7, { size: 32 })
    const salts = [
      { salt, address: getCreate2Address({ from, salt, bytecodeHash }) },
      { salt, address: actors.alice },
    ]
    writeFileSync(join(sandbox.home, 'salts.json'), Buffer.from(`\ufeff${JSON.stringify(salts)}\r\n`, 'utf16le'))
    expect(await awp.run('vanity count')).toMatchObject({ available: 0 })
    expect(await awp.run('vanity upload', { file: 'salts.json' })).toMatchObject({ inserted: 1, rejected: 1 })
    expect(await awp.run('vanity count')).toMatchObject({ available: 1 })
    await awp.run('vanity compute', { 'dry-run': true })
    expect(await awp.run('vanity compute')).toMatchObject({ ...salts[0], source: 'pool' })
    expect(await awp.run('vanity compute')).toMatchObject({ source: 'mined' })
  })

  test('a failed compute is not repeated, and a bad file is not sent', async ({ sandbox, awp }) => {
    const input = JSON.stringify({ salts: [{ salt: '0x12', address: actors.alice }] })
    const bad = await counting(sandbox, () => awp.run('vanity upload', { file: '-' }, { input }))
    expect(bad).toMatchObject({
      code: 'BAD_FILE',
      error: expect.stringContaining('salts.0.salt'),
      requests: { api: 0 },
    })
    await sandbox.fault('http-500')
    const failed = await counting(sandbox, () => awp.run('vanity compute'))
    expect(failed).toMatchObject({ exitCode: 1, retryable: false, requests: { api: 1 } })
    expect(failed.nextCommand).toContain('vanity count')
  })
})
