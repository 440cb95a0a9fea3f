import { expect, onTestFinished } from 'vitest'
import { startStructs, test } from '../support/structs.ts'
import { own, rival, startRaid, stranger, validator, vaultOf } from '../support/structs-game.ts'

const act = 'structs-act'
const vault = vaultOf('1-7')

/** Follows printed commands, taking the first option and approving each plan, until nothing follows. */
async function followAll(structs, first) {
  const results = [first]
  for (let last = first; results.length < 12; results.push(last)) {
    const command = last.nextCommand ?? (last.options?.approve ?? last.options?.A)?.command
    if (!command) break
    last = await structs.follow(command)
  }
  return results
}

test('each way of spending takes from the vault, and its block says so, though the key holds Alpha too', async ({
  current,
}) => {
  const { game } = current
  game.balances[own] = 7_000_000n
  const spends = [
    { action: 'infuse', reactor: '3-1', amount: '2alpha' },
    { action: 'infuse', struct: '5-73', amount: '1alpha' },
    { action: 'transfer', to: rival, amount: '1alpha' },
    { action: 'transfer', to: '1-8', amount: '3alpha' },
    { command: 'agreement-open', args: '10-1 1000 500' },
  ]
  for (const flags of spends) {
    const plan = await current.run(act, flags)
    expect(plan.approvalBlock, plan.stdout).toMatch(new RegExp(`Paid from: +the vault of 1-7 \\(${vault}\\)`))
    expect((await current.follow(plan.options.approve.command)).verified).toBe(true)
  }
  expect((await current.approve(act, { action: 'defuse', reactor: '3-1', amount: '1alpha' })).verified).toBe(true)
  expect(game.balances).toEqual({
    [vault]: 2_000_000n,
    [own]: 7_000_000n,
    [rival]: 1_000_000n,
    [vaultOf('1-8')]: 3_000_000n,
  })
  expect(game.infusions.at(-1)).toMatchObject({ address: vault, fuel: 1_000_000n, defusing: 1_000_000n })
  expect(await current.run('structs-query vault 1-7')).toMatchObject({ address: vault, ualpha: '2000000' })
})

test("a game command's own flag is shown in the block and passed on", async ({ current }) => {
  const { game } = current
  game.objects['0-1'].Guild.owner = '1-7'
  game.balances[vaultOf('0-1')] = 5n
  const plan = await current.run(act, { command: 'reactor-infuse', args: `${validator} 5ualpha`, 'owner-id': '0-1' })
  expect(plan.approvalBlock).toContain(`reactor-infuse --owner-id 0-1 ${validator} 5ualpha`)
  expect((await current.follow(plan.options.approve.command)).verified).toBe(true)
  expect(game.balances).toEqual({ [vault]: 10_000_000n, [vaultOf('0-1')]: 0n })
})

test('a cap counts every command that spends, and a cap or a list refuses an unknown cost', async ({ current }) => {
  const limitOf = async (command, args) => (await current.run(act, { command, args })).limit
  expect((await current.run(act, { command: 'vault-drain', args: '1-7' })).approvalBlock).toContain('is unknown')
  current.write('.awp/policy.json', { maxAlphaPerPlan: '1000000' })
  const tooMuch = [
    ['vault-send', '1-7 1-8 1000001ualpha'],
    ['guild-bank-convert', '0-1 1000001 1'],
    ['guild-bank-convert', '0-1 0xF4241 1'],
    ['guild-create', '3-1 endpoint 4-1'],
    ['vault-drain', '1-8'],
  ]
  for (const [command, args] of tooMuch) expect(await limitOf(command, args), command).toBe('maxAlphaPerPlan')
  expect((await current.run(act, { command: 'guild-bank-convert', args: '0-1 1000000 1' })).exitCode).toBe(3)
  current.write('.awp/policy.json', { allowedRecipients: [stranger] })
  const strangers = [
    ['vault-send', '1-7 1-8 1ualpha'],
    ['vault-send', '1-7 0-1 1uguild.0-1'],
    ['guild-bank-convert', '0-1 1 1'],
    ['vault-drain', '1-8'],
  ]
  for (const [command, args] of strangers) expect(await limitOf(command, args), command).toBe('allowedRecipients')
  expect(current.calls).toEqual([])
})

test('a chain newer than we know gets a warning from the doctor and in each block', async ({ current }) => {
  expect(await current.run('structs-doctor')).toMatchObject({ ok: true, vaults: true, warnings: [] })
  current.game.version = 'v0.23.0'
  expect((await current.run('structs-doctor')).warnings).toEqual([expect.stringContaining('v0.23, newer')])
  expect((await current.run(act, { action: 'mine', 'dry-run': true })).approvalBlock).toMatch(
    /Warning: .*v0\.23, newer/,
  )
})

test('only a dynamic allocation is called reversible', async ({ current }) => {
  current.game.objects['1-7'].gridAttributes.capacity = 5n
  const create = { command: 'allocation-create', args: '1-7 5', 'dry-run': true }
  expect(await current.run(act, create)).toMatchObject({
    tier: 2,
    approvalBlock: expect.stringMatching(/Reversibility: +None: a static allocation cannot be deleted/),
  })
  expect(await current.run(act, { ...create, 'allocation-type': 'dynamic' })).toMatchObject({
    tier: 1,
    approvalBlock: expect.stringContaining('Deleting the allocation frees the power'),
  })
})

test('renting leads on, by printed commands, until the power arrives', async ({ current }) => {
  const { objects } = current.game
  delete objects['6-1']
  objects['1-7'].Player.substationId = ''
  const results = await followAll(
    current,
    await current.run(act, { command: 'agreement-open', args: '10-1 2 2000000' }),
  )
  expect(results[1].message).toContain('No power arrives until')
  expect(current.calls.map((words) => words[2])).toEqual([
    'agreement-open',
    'substation-create',
    'substation-player-connect',
  ])
  expect((await current.run('structs-status')).power).toMatchObject({ online: true, fromSubstation: '1800000' })
})

test('the same attack twice says that none was made, and offers to make it', async ({ current }) => {
  startRaid(current.game, '9-7', '2-8')
  const attack = { action: 'attack', struct: '5-70', target: '5-81' }
  const plan = await current.run(act, attack)
  expect(plan.approvalBlock).toMatch(/Odds: +5-81 takes 2 damage/)
  await current.follow(plan.options.approve.command)
  current.advance(3n)
  const repeat = await current.run(act, attack)
  expect(repeat).toMatchObject({
    repeated: true,
    message: expect.stringMatching(/^No attack was made/),
    nextCommand: null,
  })
  expect(current.calls).toHaveLength(1)
  await followAll(current, await current.follow(repeat.options.again.command))
  expect(current.game.objects['5-81'].structAttributes.isDestroyed).toBe(true)
})

test('the status leads from no program, to no key, to no player, to a player', async ({ current }) => {
  current.configure({ binary: '~/absent', key: undefined })
  const noBinary = await current.run('structs-status')
  expect(noBinary).toMatchObject({ ok: true, stage: 'no_binary', nextCommand: null })
  current.configure({ key: undefined })
  const noKey = await current.follow(noBinary.options.A.command)
  expect(noKey).toMatchObject({ stage: 'no_key', options: { A: { needs: ['--key'] } } })
  expect(Object.values(noKey.options).filter(({ command }) => command.includes('keys'))).toEqual([])

  Object.assign(current.game, { signer: stranger, balances: { [stranger]: 5_000_000n } })
  const noPlayer = await current.follow(noKey.options.A.command, { key: 'main' })
  expect(noPlayer).toMatchObject({ stage: 'no_player', address: stranger })
  const results = await followAll(current, await current.follow(noPlayer.options.A.command, { amount: '2alpha' }))
  expect(results.at(-1), results.at(-1).stdout).toMatchObject({ verified: true })
  expect(await current.run('structs-status', { key: 'main' })).toMatchObject({
    stage: 'no_planet',
    player: { id: '1-9' },
  })
})

test('a fallback is read when the node is down, if it is on the same chain, and a move is still sent once', async ({
  current,
}) => {
  const [down, impostor] = [await startStructs(), await startStructs()]
  onTestFinished(impostor.close)
  down.close()
  impostor.node.chainId = 'another'
  current.configure({ restUrl: [down.url, impostor.url, current.url], rpcUrl: [down.url, current.url] })
  const refused = { stderr: 'post failed: dial tcp 127.0.0.1: connect: connection refused\n', exitCode: 1 }
  current.onSend = (tx) => (tx.words.includes(down.url) ? refused : tx.run())
  const result = await current.run(act, { action: 'mine' })
  expect(result).toMatchObject({
    verified: true,
    warnings: [expect.stringContaining('not on structs'), expect.any(String)],
  })
  expect([current.game.transactions.length, impostor.requests.length]).toEqual([1, 2])
})

test("several ids in one query, and a guild's members", async ({ current }) => {
  expect(await current.run('structs-query', { id: '1-8, 1-99,2-7' })).toMatchObject({
    records: [{ Player: { id: '1-8' } }, { Planet: { id: '2-7' } }],
    missing: ['1-99'],
  })
  const asked = current.requests.length
  expect((await current.run('structs-query', { id: '2-8,2-08' })).exitCode).toBe(2)
  expect(current.requests).toHaveLength(asked)
  current.game.objects['1-7'].Player.guildId = ''
  expect((await current.run('structs-query player', { guild: '0-1' })).rows).toMatchObject([{ id: '1-8' }])
})
