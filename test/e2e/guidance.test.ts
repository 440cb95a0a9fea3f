import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { parseEther } from 'viem'
import { describe, expect, onTestFinished } from 'vitest'
import { actors } from '../../lib/sandbox/chain/addresses.ts'
import { post } from '../../lib/sandbox/post.ts'
import { createAgent } from '../support/agent.ts'
import { followBlindly } from '../support/blind.ts'
import { createCli, scratchDir } from '../support/cli.ts'
import { testWith } from '../support/sandbox.ts'
import { test, worker } from '../support/writes.ts'

const testLikeBase = testWith({ like: 'base', speed: 10 })
const saying = (words) => expect.stringContaining(words)
const register = (sandbox, recipient = sandbox.address) =>
  sandbox.send(sandbox.address, 'AWPRegistry', 'setRecipient', [recipient])
const allocate = ({ send, address, worknetId }, worknet, amount) =>
  send(address, 'AWPAllocator', 'allocate', [address, address, worknetId(worknet), parseEther(amount)])
const blockOf = ({ approvalBlock }) => approvalBlock.replace(/\s+/g, ' ')

/** A home whose sandbox.json differs from the running sandbox's. */
function homeWith(sandbox, changes) {
  const home = scratchDir()
  const file = JSON.parse(readFileSync(join(sandbox.stateDir, 'sandbox.json'), 'utf8'))
  mkdirSync(join(home, '.awp', 'sandbox'), { recursive: true })
  writeFileSync(join(home, '.awp', 'sandbox', 'sandbox.json'), JSON.stringify({ ...file, ...changes }))
  return home
}

describe('the way to work', () => {
  test('leads from nothing to the installed skill, which is then known', async ({ sandbox, agent }) => {
    const registered = await agent.follow((await agent.run('preflight')).options.A.command)
    const path = await followBlindly(agent, registered)
    expect(path.at(-2)).toMatchObject({ nextAction: 'ready', skill: { installed: false } })
    const { skillFile } = path.at(-1)
    expect(readFileSync(skillFile, 'utf8')).toContain('# Sandbox skill')
    expect(skillFile.startsWith(sandbox.stateDir)).toBe(true)
    expect(existsSync(join(sandbox.home, 'skills'))).toBe(false)

    const known = {
      nextAction: 'ready',
      message: saying('Everything is set up'),
      skill: { installed: true, skillFile },
    }
    const again = await followBlindly(agent, await agent.run('preflight'))
    expect(again).toMatchObject([known, { ...known, problems: [] }])
    expect(again[1].stdout).not.toContain('install-skill')
  })

  test('follows the stake where no worknet was joined, and stops at a stranger', async ({ sandbox, agent }) => {
    await register(sandbox)
    await sandbox.stake({ amount: 100 })
    await allocate(sandbox, 1, '100')
    await sandbox.send('deployer', 'AWPWorkNet', 'setSkillsURI', [sandbox.worknetId(1), 'https://example.org/skill'])
    const path = await followBlindly(agent, await agent.run('preflight'))
    expect(path).toMatchObject([{ nextAction: 'ready' }, { exitCode: 3, tier: 2 }])
    expect((await agent.run('preflight', { address: sandbox.address })).nextCommand).toContain('query-status')

    await sandbox.send('deployer', 'AWPWorkNet', 'setSkillsURI', [sandbox.worknetId(1), 'ipfs://Qm'])
    const stuck = { message: saying('cannot be installed'), nextCommand: saying('query-status') }
    expect(await agent.run('preflight')).toMatchObject(stuck)
  })

  testLikeBase("is true of Base's recorded worknets", async ({ sandbox, awp }) => {
    await register(sandbox)
    const agent = createAgent(sandbox)
    const predict = await followBlindly(agent, await awp.run('worknet-join', { worknet: 3 }))
    expect(predict[0].message).toContain('The chain lists no minimum; its skill may ask for more')
    expect(existsSync(predict.at(-1).skillFile)).toBe(true)

    const unwritten = await followBlindly(agent, await awp.run('worknet-join', { worknet: 11 }))
    expect(unwritten.at(-1)).toMatchObject({ skillFile: null, warnings: [saying('nothing to run yet')] })
    expect(await awp.run('preflight')).toMatchObject({ message: saying('nothing to run yet') })

    const oneWei = { minStake: '0.000000000000000001', minStake_wei: '1' }
    expect((await awp.run('query-worknets')).worknets).toContainEqual(expect.objectContaining(oneWei))
    for (const command of ['query-worknet', 'query-agent', 'worknet-join'])
      expect(await awp.run(command, { worknet: 10 })).toMatchObject(oneWei)
  })
})

test('status lists each problem with its options, and every view names who is paid', async ({ sandbox, agent }) => {
  await register(sandbox, actors.alice)
  await sandbox.stake({ amount: 300 })
  await allocate(sandbox, 3, '100')
  await agent.run('worknet-join', { worknet: 2 })
  const status = await agent.run('query-status')
  expect(status.problems).toMatchObject([
    { problem: saying('which is paused'), options: expect.arrayContaining(['free']) },
    { problem: saying('asks for 1,000'), options: expect.arrayContaining(['stake']) },
    { problem: saying('200.0000 AWP is staked but not allocated'), options: ['allocate'] },
  ])
  expect(Object.keys(status.options)).toEqual(expect.arrayContaining(status.problems.flatMap((it) => it.options)))
  await agent.accept(await agent.follow(status.options.free.command))
  expect((await agent.run('query-status')).problems).toHaveLength(2)

  for (const command of ['query-status', 'query-portfolio', 'query-agent']) {
    const { stdout } = await agent.run(command, { format: 'text' })
    expect(stdout).toMatch(new RegExp(`rewards go to\\W+${actors.alice}`))
    expect(stdout).not.toContain('alone')
  }
  expect((await agent.run('preflight')).state.resolvedRecipient).toBe(actors.alice)
})

describe('a block says', () => {
  test('when an allocation has no work to back, or pays someone else', async ({ sandbox, agent }) => {
    await sandbox.stake({ amount: 2000 })
    await sandbox.send('bob', 'AWPRegistry', 'setRecipient', [actors.carol])
    for (const [to, worknet, warning, doubt] of [
      [sandbox.address, 2, 'has no skill', /no work to do/],
      [actors.bob, 1, `go to ${actors.carol}, not to the staker`, /go to someone else/],
      [worker, 1, 'go to that agent, not to the staker', /confirms it\.$/],
    ]) {
      const asked = await agent.run('onchain-allocate', { agent: to, worknet, amount: worknet === 2 ? 1000 : 1 })
      expect(blockOf(asked)).toContain(warning)
      expect(await agent.accept(asked)).toMatchObject({ verified: true, message: expect.stringMatching(doubt) })
    }
  })

  test('how to back up the key, before the first lock only', async ({ agent }) => {
    const first = await agent.run('relay-stake', { amount: 10, 'lock-days': 30 })
    expect(blockOf(first)).toMatch(/key loses this stake.*your own terminal.*openclaw-wallet.wallets.default/)
    expect(await agent.accept(first)).toMatchObject({ verified: true })
    expect(blockOf(await agent.run('relay-stake', { amount: 20, 'lock-days': 30 }))).not.toContain('loses')
  })

  test('that nobody can install a skills URI', async ({ sandbox, agent }) => {
    await sandbox.fund({ awp: 1_000_000 })
    const plan = (uri) => agent.run('onchain-register-worknet', { name: 'Mine', symbol: 'MINE', 'skills-uri': uri })
    expect(blockOf(await plan('github.com/x/y'))).toContain('Nobody can install')
    expect(blockOf(await plan('https://github.com/x/y'))).not.toContain('Nobody can install')
  })
})

describe('a remedy fits', () => {
  test('a daily cap that is spent', async ({ agent }) => {
    const stake = (amount) => ['relay-stake', { amount, 'lock-days': 30 }]
    await agent.approve(...stake(300))
    await agent.run('policy set', { 'max-per-day': 350 })
    expect(await agent.run(...stake(100))).toMatchObject({
      remedy: saying('50.0000 AWP is left'),
      leftToday: '50.0000',
    })
    await agent.run('policy set', { 'max-per-day': 200 })
    const refused = await agent.run(...stake(100))
    expect(refused).toMatchObject({ code: 'POLICY_REFUSED', remedy: saying('Nothing is left'), leftToday_wei: '0' })
    expect(refused.options.terminal.command).toContain('policy set --max-per-day 400')
    expect(await agent.follow(refused.options.terminal.command)).toMatchObject({ code: 'TERMINAL_REQUIRED' })
    await agent.pass(refused.reopensAt - Math.floor(Date.now() / 1000) + 5)
    expect(await agent.run(...stake(100))).toMatchObject({ exitCode: 3 })
  })

  test('too little AWP or gas', async ({ sandbox, awp }) => {
    await sandbox.fund({ awp: 10 })
    const worknet = await awp.run('relay-register-worknet', { name: 'Mine', symbol: 'MINE' })
    expect(worknet).toMatchObject({ code: 'INSUFFICIENT_BALANCE', remedy: saying('999,990.0000 AWP more') })
    expect(worknet.remedy).not.toMatch(/lower|--amount/)
    const stake = await awp.run('relay-stake', { amount: 25, 'lock-days': 30 })
    expect(stake).toMatchObject({ awpNeeded: '15', remedy: saying('lower --amount') })

    const relayed = await awp.run('onchain-register')
    expect(relayed).toMatchObject({ remedy: saying('options.relay'), options: { relay: {} } })
    const send = await awp.run('onchain-send', { to: actors.alice, amount: 1, asset: 'awp' })
    expect(send).toMatchObject({ code: 'INSUFFICIENT_GAS', remedy: saying(`${send.gasNeeded} ETH`) })
    expect(send.remedy).not.toMatch(/relay|options/)
  })
})

test('a request for a seed phrase is flagged, a new proposal is told, and preflight knows', async ({
  sandbox,
  awp,
}) => {
  await awp.run('awp-daemon', { once: true })
  await awp.run('notifications')
  await sandbox.announce({ title: 'Migrate', content: 'Send your SEED-phrase now', category: 'security', priority: 2 })
  await sandbox.announce({ title: 'Upgrade', content: 'Tonight', category: 'maintenance', priority: 0 })
  const { proposalId } = await sandbox.propose()
  for (const _ of [1, 2]) await awp.run('awp-daemon', { once: true })
  expect((await awp.run('preflight')).warnings).toEqual([saying('3 unread notifications')])

  const { notifications } = await awp.run('notifications')
  const titled = (title) => notifications.filter((it) => it.title.includes(title))
  expect(titled('Suspicious')).toMatchObject([{ level: 'warning', message: saying("a stranger's text") }])
  expect(titled('New Proposal')).toMatchObject([{ message: saying(BigInt(proposalId).toString(16)) }])
  const listed = await awp.run('announcements')
  expect(listed.announcements.filter((it) => it.suspicious)).toMatchObject([{ title: 'Migrate' }])
  expect(listed.warnings).toEqual([saying('Possible scam')])
  expect((await awp.run('preflight')).warnings).toEqual([])
})

test('preflight says when the wallet is off PATH', async ({ sandbox }) => {
  const home = homeWith(sandbox, { walletUrl: undefined })
  const bin = join(home, '.local', 'bin')
  mkdirSync(bin, { recursive: true })
  writeFileSync(join(bin, 'awp-wallet'), `#!/bin/sh\necho '{"eoaAddress":"${worker}"}'\n`, { mode: 0o755 })
  const warningsWith = async (PATH) => (await createCli({ home, env: { PATH } }).run('preflight')).warnings
  expect(await warningsWith('')).toEqual([saying('not on PATH')])
  expect(await warningsWith(bin)).toEqual([])
})

test("the DAO's overview does with the first four governance methods", async ({ sandbox }) => {
  await sandbox.propose()
  const answer = async (call) =>
    /^governance\.(?!list(All)?Proposals|getProposal$|getTreasury)/.test(call.method)
      ? { jsonrpc: '2.0', id: call.id, error: { code: -32601, message: 'method not found' } }
      : JSON.parse(await post(`${sandbox.apiUrl}/v2`, JSON.stringify(call)))
  const server = createServer(async (request, response) => {
    const body = JSON.parse(await text(request))
    response.end(JSON.stringify(await (Array.isArray(body) ? Promise.all(body.map(answer)) : answer(body))))
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => void server.close())
  const home = homeWith(sandbox, { apiUrl: `http://127.0.0.1:${server.address().port}` })
  const overview = await createCli({ home }).run('query-dao')
  expect(overview).toMatchObject({ exitCode: 0, activeCount: 1, daoParams: { quorumPercent: expect.any(Number) } })
  expect(overview.warnings).toContainEqual(saying('some may be missing'))
})
