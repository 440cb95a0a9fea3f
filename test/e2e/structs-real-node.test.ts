// Runs the built commands against a real node. Set AWP_TEST_STRUCTSD to the path of a structsd program.
// The tests are one game, in order.
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { writeAtomically } from '../../lib/core/files.ts'
import { entityName, filters } from '../../lib/structs/query/keys.ts'
import { createCli } from '../support/cli.ts'
import { stranger } from '../support/structs-game.ts'
import { startNode, structsd } from '../support/structs-node.ts'

const title = `against a real node${structsd ? '' : ' (skipped: AWP_TEST_STRUCTSD is not set)'}`
if (!structsd) console.warn(`Structs ${title}`)

describe.skipIf(!structsd)(title, () => {
  const cli = createCli({ chain: null })
  const node = {}
  const configure = (settings) =>
    writeAtomically(
      join(cli.home, '.awp', 'config.json'),
      JSON.stringify({ structs: { ...node.settings, ...settings } }),
    )
  const balanceOf = async (address) => (await node.get(`/cosmos/bank/v1beta1/balances/${address}`)).balances[0]?.amount
  const sequence = async () => (await node.get(`/cosmos/auth/v1beta1/accounts/${node.addresses.main}`)).account.sequence
  /** Approves the plan if it asks, and requires the move to be proved. */
  const finish = async (first) => {
    const result = first.exitCode === 3 ? await cli.follow(first.options.approve.command) : first
    expect(result.verified, result.stdout).toBe(true)
    return result
  }
  const act = async (flags) => finish(await cli.run('structs-act', flags))
  const take = async ({ nextCommand, options }, flags) => cli.follow(nextCommand ?? options.A.command, flags)
  /** Takes the move that the status offers, once the player has the charge for it. */
  const lead = async (stage, flags) => {
    await node.reach((await node.height()) + 8)
    const status = await cli.run('structs-status')
    expect(status.stage, status.stdout).toBe(stage)
    return finish(await take(await take(status, flags)))
  }

  beforeAll(async () => {
    Object.assign(node, await startNode())
    configure()
  })
  afterAll(() => node.stop?.())

  test('the status leads from a key with no player to a planet, an extractor and a refinery', async () => {
    await lead('no_player', { amount: '0.01alpha' })
    for (const stage of ['no_power', 'no_planet', 'no_extractor', 'no_refinery']) await lead(stage)
    const status = await cli.run('structs-status')
    expect(status).toMatchObject({ stage: 'waiting', planet: { ore: '5' }, power: { online: true } })
    expect(status.structs.map(({ type }) => type).sort()).toEqual(['Command Ship', 'Ore Extractor', 'Ore Refinery'])
  })

  test('a stake, a defusion and a transfer move exactly their amounts', async () => {
    const before = BigInt(await balanceOf(node.addresses.main))
    await act({ action: 'infuse', reactor: '3-1', amount: '10alpha' })
    // Its proof is the quickest to become cheap, and is handed in further down.
    await node.reach((await node.height()) + 8)
    await act({ action: 'build', type: 9 })
    await act({ action: 'defuse', reactor: '3-1', amount: '1alpha' })
    await act({ action: 'transfer', to: stranger, amount: '2alpha' })
    expect(await balanceOf(stranger)).toBe('2000000')
    expect(before - BigInt(await balanceOf(node.addresses.main))).toBe(12_000_000n)
  })

  test('power is allocated, connected, offered and rented', async () => {
    const allocated = await act({ command: 'allocation-create', args: '1-2 3000000', 'allocation-type': 'dynamic' })
    await finish(await take(await take(await finish(await take(await take(allocated))))))
    expect((await cli.run('structs-status')).power.fromSubstation).toBe('3000000')
    await act({ command: 'provider-create', args: '4-1 1ualpha open-market 0 0 1 1000 1 100000' })
    const rented = await act({ command: 'agreement-open', args: '10-1 10000 100', key: 'validator' })
    await finish(await take(await take(rented)))
  })

  test('a refused move sends nothing, whether we or the node refuse it', async () => {
    const before = await sequence()
    expect(await cli.run('structs-act', { action: 'explore', again: true })).toMatchObject({
      code: 'STRUCTS_NOT_READY',
    })
    const refusals = [
      [{ command: 'guild-update-name', args: '0-9 Name' }, /was refused in simulation/],
      [{ command: 'allocation-transfer', args: '6-1 1-1', key: 'validator' }, /lacks a permission/],
      [{ command: 'made-up', args: '1-2' }, /no such command/],
    ]
    for (const [flags, cause] of refusals) {
      const result = await cli.approve('structs-act', flags)
      expect(result, result.stdout).toMatchObject({
        code: 'STRUCTS_TX_REFUSED',
        sent: 'no',
        error: expect.stringMatching(cause),
      })
    }
    expect(await sequence()).toBe(before)
  })

  test('a command that is killed in mid-send is finished by resume, and pays once', async () => {
    const [binary, mark] = ['structsd.cjs', 'killed'].map((name) => join(cli.home, name))
    // The real program broadcasts, and the command that started it dies before it can read the reply.
    const script = `const words = process.argv.slice(2)
      const run = require('node:child_process').spawnSync(${JSON.stringify(structsd)}, words)
      if (words[0] !== 'tx') process.stdout.write(run.stdout)
      else require('node:fs').writeFileSync(${JSON.stringify(mark)}, '') ?? process.kill(process.ppid, 'SIGKILL')`
    writeFileSync(binary, `#!${process.execPath}\n${script}\n`, { mode: 0o700 })
    configure({ binary })
    const killed = await cli.approve('structs-act', { action: 'transfer', to: stranger, amount: '3alpha' })
    configure()
    expect([killed.signal, existsSync(mark)]).toEqual(['SIGKILL', true])
    expect(await cli.run('resume')).toMatchObject({ verified: true, txHash: expect.stringMatching(/^[0-9A-F]{64}$/) })
    expect(await balanceOf(stranger)).toBe('5000000')
  })

  test('an RPC endpoint that is down gives way to the next', async () => {
    configure({ rpcUrl: [`tcp://127.0.0.1:${await node.closedPort()}`, node.settings.rpcUrl] })
    await act({ action: 'transfer', to: stranger, amount: '1alpha' })
    configure()
    expect(await balanceOf(stranger)).toBe('6000000')
  })

  test('a proof that was solved here finishes a build', async () => {
    const { work } = await cli.run('structs-status')
    const { id, readyHeight } = work.at(-1)
    await node.reach(Number(readyHeight))
    await act({ action: 'complete-build', struct: id })
    expect((await node.get(`/structs/struct/${id}`)).structAttributes).toMatchObject({ isBuilt: true, isOnline: true })
  })

  test('an attack does what its odds said, and a second one is not made unasked', async () => {
    await act({ action: 'explore', key: 'validator' })
    await act({ action: 'raid', planet: '2-2' })
    const attack = { action: 'attack', struct: '5-1', target: '5-5' }
    const { odds } = await cli.run('structs-check', attack)
    expect(odds).toMatchObject([{ distribution: { 2: '1' }, killOdds: '0', attackerLossOdds: '0' }])
    await act(attack)
    expect((await cli.run('structs-act', attack)).message).toMatch(/^No attack was made/)
    expect((await node.get('/structs/struct/5-5')).structAttributes.health).toBe('4')
    expect((await cli.run('structs-status 1-1')).stage).toBe('raided')
    await act({ action: 'return' })
  })

  test('the doctor passes, and gets a record of each kind', async () => {
    await act({ command: 'guild-create', args: '3-1 https://guild.invalid 4-2', key: 'validator' })
    await act({ command: 'guild-update-join-infusion-minimum-by-invite', args: '0-1 member', key: 'validator' })
    await act({ command: 'guild-membership-invite', args: '1-2 --guild-id 0-1', key: 'validator' })
    const report = await cli.run('structs-doctor')
    expect(report, report.stdout).toMatchObject({ ok: true, playerId: '1-2', summary: { failed: 0, skipped: 2 } })
  })

  test('every query answers', async () => {
    const { main } = node.addresses
    const subjects = { player: '1-2', provider: '10-1', source: '1-2', destination: '4-1', object: '4-1' }
    const lists = entityName.options.filter((entity) => !['balance', 'vault', 'rank-permission'].includes(entity))
    const filtered = Object.entries(filters).flatMap(([entity, routes]) =>
      Object.keys(routes).map((flag) => ({ entity, [flag]: entity === 'infusion' ? '3-1' : subjects[flag] })),
    )
    for (const flags of [...lists.map((entity) => ({ entity })), ...filtered, { entity: 'player', guild: '0-1' }]) {
      const result = await cli.run('structs-query', flags)
      expect(result.ok, result.stdout).toBe(true)
      if (flags.entity !== 'rank-permission') expect(result.count, JSON.stringify(flags)).not.toBe(0)
    }
    expect(await cli.run('structs-query', { id: `1-2,2-1,5-1,9-2,1-99,${main},${stranger}` })).toMatchObject({
      count: 5,
      missing: ['1-99', stranger],
    })
    expect((await cli.run('structs-query', { id: '2-1', attribute: 'ore' })).value).toBe('5')
    expect((await cli.run('structs-query balance', { id: main })).ualpha).toBe(await balanceOf(main))
    const first = await cli.run('structs-query struct-type', { limit: 12 })
    expect(first.count + (await cli.follow(first.nextCommand)).count).toBe(22)
  })
})
