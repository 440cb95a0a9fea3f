import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { parseEther } from 'viem'
import { expect } from 'vitest'
import { verified } from '../support/accounts.ts'
import { createCli } from '../support/cli.ts'
import { testWith } from '../support/sandbox.ts'
import { setWalletBehaviour, standInWallet, walletEvents } from '../support/wallet.ts'

const test = testWith({ wallet: standInWallet })
const register = ['relay-start', { mode: 'principal' }]
const isRegistered = (sandbox) => sandbox.read('AWPRegistry', 'isRegistered', [sandbox.address])
const unlocks = (sandbox) => walletEvents(sandbox.home).filter((event) => event.startsWith('unlock'))
const staleToken = `wlt_${'cd'.repeat(16)}`

test('a wallet that needs no token is never unlocked, even when a stale one is passed', async ({ sandbox, awp }) => {
  expect(await awp.run(...register, { env: { AWP_WALLET_TOKEN: staleToken } })).toMatchObject(verified)
  expect([await isRegistered(sandbox), unlocks(sandbox)]).toEqual([true, []])
})

test('a wallet that needs a token is unlocked once, briefly, and the token is kept nowhere', async ({
  sandbox,
  awp,
}) => {
  setWalletBehaviour(sandbox.home, { needsToken: true })
  await sandbox.fund({ awp: 10, eth: 1 })
  const plan = await awp.run('onchain-deposit', ['--amount', '10', '--lock-days', '9', '--token'])
  expect(walletEvents(sandbox.home).filter((event) => event !== 'receive')).toEqual([])
  const done = await awp.follow(plan.options.approve.command, { verbose: true })
  expect(done).toMatchObject(verified)
  expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('10') }])
  expect(unlocks(sandbox)).toEqual(['unlock --duration 900 --scope full'])
  const files = readdirSync(sandbox.stateDir, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  )
  expect(
    [done.stdout, done.stderr, ...files.map((file) => readFileSync(join(file.parentPath, file.name)))].join(),
  ).not.toContain('wlt_')
})

test('when unlocking fails the user is asked, no token is shown, and the plan can go on', async ({ sandbox, awp }) => {
  setWalletBehaviour(sandbox.home, { needsToken: true, unlockFails: true })
  const locked = await awp.run(...register)
  expect(locked).toMatchObject({ code: 'WALLET_LOCKED', nextAction: 'unlock_wallet', nextCommand: null, sent: 'no' })
  expect(locked.stdout + locked.stderr).not.toContain('wlt_')
  setWalletBehaviour(sandbox.home, { needsToken: true })
  const { sessionToken } = await awp.follow(locked.options.unlock.command)
  setWalletBehaviour(sandbox.home, { needsToken: true, unlockFails: true })
  expect(await awp.follow(locked.options.resume.command, { token: sessionToken })).toMatchObject(verified)
  expect(await isRegistered(sandbox)).toBe(true)
})

test.for(['with another key', 'something else'])(
  'what a wallet signs %s is never sent',
  async (signs, { sandbox, awp }) => {
    setWalletBehaviour(sandbox.home, { signs })
    await sandbox.fund({ eth: 1 })
    const refusal = { code: 'WRONG_SIGNATURE', sent: 'no', planStatus: 'failed' }
    expect(await awp.run(...register)).toMatchObject(refusal)
    expect(await awp.approve('onchain-register')).toMatchObject(refusal)
    expect((await sandbox.status()).requests.relay).toBe(0)
    expect(await sandbox.nonces()).toMatchObject({ registry: 0, transactions: 0 })
  },
)

test("without its modules the wallet's commands sign, exactly, and within the approved gas", async ({
  sandbox,
  awp,
}) => {
  setWalletBehaviour(sandbox.home, { noModules: true, needsToken: true, maxFeePerGas: '1000000000000' })
  await sandbox.fund({ awp: 100_000, eth: 1 })
  expect(await awp.approve('relay-stake', { amount: '100000', 'lock-days': '9' })).toMatchObject(verified)
  expect(await sandbox.positions()).toMatchObject([{ amount: parseEther('100000') }])
  expect(await awp.approve('onchain-register')).toMatchObject({ code: 'WRONG_SIGNATURE', sent: 'no' })
  setWalletBehaviour(sandbox.home, { noModules: true, maxFeePerGas: String(await sandbox.client.getGasPrice()) })
  expect(await awp.approve('onchain-register')).toMatchObject(verified)
  expect(walletEvents(sandbox.home)).toEqual(expect.arrayContaining(['sign-typed-data', 'sign-tx']))
})

test('the wallet is found off PATH, also behind a .cmd shim, and is launched for its address only once', async ({
  sandbox,
}) => {
  const awp = createCli({ home: sandbox.home, env: { PATH: '' } })
  const missing = await awp.run(...register)
  expect(missing).toMatchObject({ code: 'WALLET_NOT_INSTALLED', nextAction: 'install_wallet', nextCommand: null })
  expect(missing.options.install.label).toMatch(/makes a new key.*\.bashrc.*work wallet/)
  expect(missing.options.install.command).toContain('git clone https://github.com/awp-core/awp-wallet.git')

  const link = join(sandbox.home, '.local', 'bin', 'awp-wallet')
  mkdirSync(dirname(link), { recursive: true })
  symlinkSync(standInWallet, link)
  expect(await awp.run('relay-unbind')).toMatchObject({ address: sandbox.address })
  rmSync(link)
  const script = relative(dirname(link), standInWallet).replaceAll('/', '\\')
  writeFileSync(`${link}.cmd`, `@ECHO off\r\n"%_prog%"  "%dp0%\\${script}" %*\r\n`)
  expect(await awp.run(...register)).toMatchObject({ ...verified, address: sandbox.address })
  expect(walletEvents(sandbox.home).filter((event) => event === 'receive')).toHaveLength(1)
})

test("a plan is not signed by another profile's wallet", async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 10 })
  const plan = await awp.run('relay-stake', { amount: '10', 'lock-days': '9' })
  const other = { env: { AWP_AGENT_ID: 'other' } }
  const empty = await awp.run('approve', { plan: plan.planId }, other)
  expect(empty).toMatchObject({ code: 'WALLET_NOT_INITIALIZED', nextAction: 'init_wallet' })
  expect(await awp.follow(empty.nextCommand)).toMatchObject({ ok: true, status: 'created' })
  expect(await awp.run('approve', { plan: plan.planId }, other)).toMatchObject({ code: 'PLAN_VOID', sent: 'no' })
  expect(await sandbox.positions()).toEqual([])
})

test("another profile's unfinished plan is left to it", async ({ sandbox, awp }) => {
  setWalletBehaviour(sandbox.home, { needsToken: true, unlockFails: true })
  const { planId } = await awp.run(...register)
  const other = { env: { AWP_AGENT_ID: 'second' } }
  await awp.run('wallet-init', {}, other)
  expect(await awp.run('preflight', {}, other)).toMatchObject({ nextAction: 'register' })
  expect(await awp.run('resume', {}, other)).toMatchObject({
    status: 'nothing_to_resume',
    warnings: [expect.stringContaining(planId)],
  })
  expect(await awp.run('preflight')).toMatchObject({ nextAction: 'resume' })
})

test('a wallet whose password is missing or wrong is not called unlocked', async ({ sandbox, awp }) => {
  setWalletBehaviour(sandbox.home, { needsToken: true, password: 'open-sesame' })
  const [right, wrong] = ['open-sesame', 'other'].map((WALLET_PASSWORD) => ({ env: { WALLET_PASSWORD } }))
  const naming = (cause) => expect.stringMatching(new RegExp(`${cause}.*user set WALLET_PASSWORD`))
  expect(await awp.run('preflight', {}, right)).toMatchObject({
    nextAction: 'register',
    state: { walletUnlocked: null },
  })
  expect(await awp.run('preflight')).toMatchObject({
    nextAction: 'unlock_wallet',
    message: naming('is not set'),
    state: { walletUnlocked: false, walletAddress: sandbox.address },
  })
  expect(unlocks(sandbox)).toEqual([])
  const { healthy, checks } = await awp.run('doctor', {}, wrong)
  expect([healthy, checks.find(({ name }) => name === 'wallet')]).toMatchObject([
    false,
    { status: 'problem', detail: naming('does not open it') },
  ])
  const locked = await awp.run(...register)
  expect(locked).toMatchObject({ code: 'WALLET_LOCKED', sent: 'no', remedy: naming('') })
  const done = await awp.follow(locked.options.resume.command, {}, right)
  expect([done, await isRegistered(sandbox)]).toMatchObject([verified, true])
  expect(done.stdout + done.stderr).not.toContain('open-sesame')
})

test('a key that opened is not tried again, and a looked-up account claims no wallet', async ({ sandbox, awp }) => {
  for (const _ of [1, 2]) expect((await awp.run('preflight')).state.walletUnlocked).toBe(true)
  expect(walletEvents(sandbox.home)).toEqual(['receive', 'scope full'])
  const { state } = await awp.run('preflight', { address: sandbox.actors.bob })
  expect(state).toMatchObject({ walletInstalled: null, walletUnlocked: null })
})
