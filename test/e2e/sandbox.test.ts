import { once } from 'node:events'
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { parseEther } from 'viem'
import { describe, expect, onTestFinished, vi } from 'vitest'
import { processBirth } from '../../lib/core/process-identity.ts'
import { sandboxDir } from '../../lib/core/sandbox-file.ts'
import { startAnvil } from '../../lib/sandbox/chain/anvil.ts'
import { deployStandIns } from '../../lib/sandbox/chain/deploy.ts'
import { stopSandbox } from '../../lib/sandbox/lifecycle.ts'
import { api, http, registerWorknet, rpc, rpcCall } from '../sandbox/wire.ts'
import { createCli, splitCommand } from '../support/cli.ts'
import { actors, startSandbox, test } from '../support/sandbox.ts'

const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 50 })
const answers = (url) =>
  http(url, rpcCall('eth_chainId', [])).then(
    () => true,
    () => false,
  )

/** The commands in a new home, given no --chain. */
function newHome() {
  const cli = createCli({ chain: null })
  onTestFinished(() => stopSandbox(cli.home))
  return cli
}

describe('starting and stopping', () => {
  test('two starts at once give one sandbox, and stop leaves nothing of it', async () => {
    const cli = newHome()
    const starts = await Promise.all([cli.run('sandbox start'), cli.run('sandbox start', { chain: 'base' })])
    const [{ pid, address, rpcUrl, nodeUrl }] = starts
    expect(starts.map(({ alreadyRunning }) => alreadyRunning).sort()).toEqual([false, true])
    for (const start of starts) {
      expect(start).toMatchObject({ ok: true, pid, address, nextCommand: expect.stringMatching(/ --chain sandbox$/) })
    }
    expect(await rpc({ rpcUrl }, 'eth_getBalance', address, 'latest')).toBe('0x0')
    expect(statSync(join(sandboxDir(cli.home), 'sandbox.json')).mode & 0o777).toBe(0o600)
    const status = await cli.run('sandbox status')
    expect(status).toMatchObject({ requests: { api: 0, relay: 0, rpc: 1 }, signatures: 0, fault: null })
    await until(async () => Number(await rpc({ rpcUrl }, 'eth_blockNumber')) > status.blockNumber)

    expect(await cli.run('sandbox stop')).toMatchObject({ ok: true, stopped: true })
    expect([processBirth(pid), existsSync(sandboxDir(cli.home))]).toEqual([undefined, false])
    await until(async () => !(await answers(nodeUrl)))
    expect(await cli.run('sandbox stop')).toMatchObject({ ok: true, stopped: false })
    expect(await cli.run('sandbox status')).toMatchObject({ ok: true, running: false })
    expect(await cli.run('sandbox fund', { awp: 1 })).toMatchObject({
      code: 'SANDBOX_NOT_RUNNING',
      nextCommand: expect.stringMatching(/ sandbox start --profile default --chain sandbox$/),
    })
  })

  test('a killed sandbox takes its node along, and the next one starts with none of its state', async () => {
    const cli = newHome()
    const first = await cli.run('sandbox start')
    const leftover = join(sandboxDir(cli.home), 'audit.jsonl')
    writeFileSync(leftover, '')
    process.kill(first.pid, 'SIGKILL')
    await until(async () => !(await answers(first.nodeUrl)))

    const second = await cli.run('sandbox start')
    expect(second.alreadyRunning).toBe(false)
    expect(existsSync(leftover)).toBe(false)
    rmSync(sandboxDir(cli.home), { recursive: true })
    await until(() => processBirth(second.pid) === undefined)
  })

  test('--rpc uses a node that holds the contracts, and leaves it running', async () => {
    const [cli, node] = [newHome(), await startAnvil()]
    onTestFinished(node.stop)
    const empty = await cli.run('sandbox start', { rpc: node.url })
    expect(empty).toMatchObject({ code: 'SANDBOX_START_FAILED', error: expect.stringContaining('has no AWPToken') })

    await deployStandIns(node.url)
    const guest = await startSandbox({ rpc: node.url, wallet: null })
    await guest.ban(1)
    await guest.stop()
    for (const latency of [0, 300]) {
      const started = await cli.run('sandbox start', { rpc: node.url, latency })
      expect(started).toMatchObject({ nodeUrl: node.url, contracts: 'external', latency })
      const askedAt = performance.now()
      expect((await api(started, 'worknets.list')).map(({ status }) => status)).toEqual(['Paused', 'Active', 'Active'])
      expect(performance.now() - askedAt).toBeGreaterThan(latency - 5)
      await cli.run('sandbox stop')
    }
  })

  test("--rpc brings a late node's clock up to this computer's", async () => {
    const now = Math.floor(Date.now() / 1000)
    const [cli, node] = [newHome(), await startAnvil({ timestamp: now - 3600 })]
    onTestFinished(node.stop)
    await deployStandIns(node.url)
    const started = await cli.run('sandbox start', { rpc: node.url })
    const { timestamp } = await rpc(started, 'eth_getBlockByNumber', 'latest', false)
    expect(Number(timestamp)).toBeGreaterThanOrEqual(now)
  })

  test('--rpc refuses a node of another chain, and one that is not there', async () => {
    const cli = newHome()
    const server = createServer((_, reply) => reply.end('{"result":"0x2105"}')).listen(0, '127.0.0.1')
    await once(server, 'listening')
    const rpc = `http://127.0.0.1:${server.address().port}`
    expect((await cli.run('sandbox start', { rpc })).error).toBe('The node at --rpc has chain id 8453, not 31337.')
    await once(server.close(), 'close')
    expect((await cli.run('sandbox start', { rpc })).error).toBe('The node at --rpc does not answer.')
  })

  test('a damaged sandbox.json does not block stop', async () => {
    const cli = newHome()
    mkdirSync(sandboxDir(cli.home), { recursive: true })
    writeFileSync(join(sandboxDir(cli.home), 'sandbox.json'), '{"version":')
    expect(await cli.run('sandbox stop')).toMatchObject({ ok: true, stopped: false })
    expect(existsSync(sandboxDir(cli.home))).toBe(false)
  })
})

describe('actions', () => {
  test('fund adds exactly, warp moves the clock, and both clear the cache', async ({ sandbox, awp }) => {
    const cache = join(sandbox.stateDir, 'cache')
    mkdirSync(cache)
    await awp.run('sandbox fund', { awp: '2363', eth: '0.5' })
    expect(existsSync(cache)).toBe(false)
    const funded = await awp.run('sandbox fund', { awp: '0.000000000000000001', eth: '1' })
    expect(funded).toMatchObject({ awp_wei: '2363000000000000000001', eth: '1.5000' })
    expect(await sandbox.balance()).toBe(parseEther('2363') + 1n)
    await awp.run('sandbox fund', { awp: 7, address: actors.agent.toLowerCase() })
    expect(await sandbox.balance('agent')).toBe(parseEther('7'))

    const before = await sandbox.now()
    mkdirSync(cache)
    await awp.run('sandbox warp', { days: '1.5' })
    expect(((await sandbox.now()) - before) / 86_400).toBeCloseTo(1.5, 2)
    expect(existsSync(cache)).toBe(false)
  })

  test('fault is shown by status until it is cleared', async ({ sandbox, awp }) => {
    await awp.run('sandbox fault', { name: 'rate-limit', variant: '-32016', count: 3, skip: 1, target: 'rpc' })
    const fault = { name: 'rate-limit', variant: '-32016', targets: ['rpc'], skip: 1, remaining: 3 }
    expect((await awp.run('sandbox status')).fault).toEqual(fault)
    await awp.run('sandbox fault', { name: 'none' })
    expect((await sandbox.status()).fault).toBeNull()
  })

  test('the guardian activates, bans and unbans', async ({ sandbox, awp }) => {
    const id = await registerWorknet(sandbox, 'alice')
    for (const [action, worknet, status] of [
      ['activate', '4', 2],
      ['ban', '#4', 4],
      ['unban', id, 2],
    ]) {
      expect((await awp.run(`sandbox ${action}`, { worknet })).ok).toBe(true)
      expect(await sandbox.read('AWPRegistry', 'getWorknet', [id])).toMatchObject({ status })
    }
  })

  test('publish-root prints a claim that the manager pays at once', async ({ sandbox, awp }) => {
    const reward = await awp.run('sandbox publish-root', { worknet: 1, epoch: 0, amount: '50000.5' })
    const { manager, token, proof } = reward
    expect(splitCommand(reward.nextCommand).slice(2).join(' ')).toBe(
      `onchain-claim --manager ${manager} --epoch 0 --amount 50000.5 --proof ${proof.join()} --profile default --chain sandbox`,
    )
    const amount = parseEther('50000.5')
    await sandbox.send(sandbox.address, { name: 'WorknetManager', address: manager }, 'claim', [0, amount, proof])
    expect(await sandbox.read({ name: 'WorknetToken', address: token }, 'balanceOf', [sandbox.address])).toBe(amount)
    await expect(sandbox.publishRoot({ amount: 1 })).rejects.toThrow('already has a root for epoch 0')
    expect((await sandbox.publishRoot({ epoch: 1, amount: 1_000_000_000 })).claimable).toBe(false)
  })

  test('settle-epoch pays the active worknets, one epoch after another', async ({ sandbox, awp }) => {
    expect(await awp.run('sandbox settle-epoch')).toMatchObject({
      epoch: 0,
      emission: '31,600,000.0000',
      recipients: 2,
    })
    expect(await sandbox.settleEpoch()).toMatchObject({ epoch: 1, emission: parseEther('31500270.4') })
    expect(await sandbox.read('AWPEmission', 'settledEpoch')).toBe(2n)
    const earnings = await api(sandbox, 'worknets.getEarnings', { worknetId: String(sandbox.worknetId(1)) })
    expect(earnings).toMatchObject([{ epoch_id: 1 }, { epoch_id: 0, awp_amount: parseEther('15800000') }])
  })

  test('propose leaves a vote open, and announce publishes', async ({ sandbox, awp }) => {
    const { proposalId } = await awp.run('sandbox propose')
    expect(await sandbox.read('AWPDAO', 'state', [BigInt(proposalId)])).toBe(1)
    expect((await sandbox.propose()).proposalId).not.toBe(BigInt(proposalId))

    const announcement = { title: 'Upgrade', content: 'Tonight', priority: 1, category: 'maintenance' }
    const { id } = await awp.run('sandbox announce', announcement)
    expect((await http(`${sandbox.apiUrl}/api/announcements/${id}`)).body).toMatchObject(announcement)
  })

  test.for([
    ['sandbox fund', 'BAD_FLAGS', 'needs --awp or --eth'],
    ['sandbox fund --awp 1 --days 2', 'BAD_FLAGS', '--days does not apply to sandbox fund'],
    ['sandbox fund --awp 1 --dry-run', 'BAD_FLAGS', '--dry-run does not apply'],
    [`sandbox fund --awp 1 --address ${actors.alice.replace('C', 'c')}`, 'BAD_FLAGS', 'wrong checksum'],
    ['sandbox fund --awp 999999999999', 'SANDBOX_REFUSED', 'has only'],
    ['sandbox warp --days -1', 'BAD_FLAGS', '--days must be a number above 0'],
    ['sandbox start --rpc not-a-url', 'BAD_FLAGS', '--rpc must be on loopback'],
    ['sandbox fault --name revert --variant soon', 'BAD_FLAGS', '--variant does not apply to revert'],
    ['sandbox fault --name long-lock --target rpc', 'BAD_FLAGS', '--target for long-lock must be one of relay'],
    ['sandbox activate', 'BAD_FLAGS', '--worknet is required'],
    ['sandbox activate --worknet 1', 'SANDBOX_REFUSED', 'is Active, not Pending'],
    ['sandbox ban --worknet 9', 'SANDBOX_REFUSED', 'no worknet 9'],
  ])('%s is refused', async ([line, code, cause], { awp }) => {
    expect(await awp.run(line)).toMatchObject({ ok: false, code, error: expect.stringContaining(cause) })
  })
})

test('a reset gives the next test a clean chain, service, home and clock', async ({ sandbox }) => {
  const before = await sandbox.now()
  await sandbox.stake({ amount: 1 })
  await sandbox.fund({ eth: 1 })
  await sandbox.warp({ days: 30 })
  await sandbox.fault('old-names')
  await api(sandbox, 'health.check')
  const file = join(sandbox.stateDir, 'policy.json')
  writeFileSync(file, '{}')

  await sandbox.reset()
  expect(await sandbox.status()).toMatchObject({ fault: null, requests: { api: 0 } })
  expect(await api(sandbox, 'staking.getPositions', { address: sandbox.address })).toEqual([])
  expect(await sandbox.client.getBalance({ address: sandbox.address })).toBe(0n)
  expect(((await sandbox.now()) - before) / 86_400).toBeCloseTo(0, 2)
  expect(() => readFileSync(file)).toThrow('ENOENT')
})
