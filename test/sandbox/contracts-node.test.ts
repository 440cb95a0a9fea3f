import { createClient, getCreate2Address, http, pad, parseEther, publicActions, toHex, zeroAddress } from 'viem'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { abis, errorsAbi } from '../../lib/sandbox/chain/abis.ts'
import { actors, addresses } from '../../lib/sandbox/chain/addresses.ts'
import { startAnvil } from '../../lib/sandbox/chain/anvil.ts'
import { deployStandIns, installMulticall } from '../../lib/sandbox/chain/deploy.ts'
import { request } from '../../lib/sandbox/chain/node.ts'

afterEach(() => vi.restoreAllMocks())

async function start(options) {
  const node = await startAnvil(options)
  onTestFinished(node.stop)
  return { ...node, client: createClient({ transport: http(node.url, { retryCount: 0 }) }).extend(publicActions) }
}

const at = (name, functionName, ...args) => ({
  address: addresses[name],
  abi: [...abis[name], ...errorsAbi],
  functionName,
  args,
})

test('a node listens on loopback at the given time, and is gone after stop', async () => {
  const { url, pid, stop, client } = await start({ timestamp: 1_900_000_000 })
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/)
  expect(await client.getChainId()).toBe(31337)
  expect((await client.getBlock()).timestamp).toBe(1_900_000_000n)
  await stop()
  expect(() => process.kill(pid, 0)).toThrow('ESRCH')
})

test('a platform with no anvil package, and an anvil that will not start, each say so', async () => {
  await expect(startAnvil({ timestamp: -1 })).rejects.toMatchObject({ code: 'ANVIL_FAILED' })
  vi.spyOn(process, 'arch', 'get').mockReturnValue('mips')
  await expect(startAnvil()).rejects.toMatchObject({ code: 'ANVIL_MISSING', message: expect.stringContaining('mips') })
})

test('Multicall3 reads in one block and reports each failure on its own', async () => {
  const { url, client } = await start()
  const { timestamp: genesis } = await client.getBlock()
  await deployStandIns(url)
  const block = await client.getBlock()
  const results = await client.multicall({
    multicallAddress: addresses.Multicall3,
    contracts: [
      ...['getBlockNumber', 'getCurrentBlockTimestamp', 'getChainId'].map((name) => at('Multicall3', name)),
      at('Multicall3', 'getEthBalance', actors.agent),
      at('AWPEmission', 'baseTime'),
      at('veAWP', 'ownerOf', 1n),
    ],
  })
  expect(results.map(({ result, error }) => result ?? error.cause.data.errorName)).toEqual([
    block.number,
    block.timestamp,
    31337n,
    parseEther('10000'),
    genesis,
    'ERC721NonexistentToken',
  ])
  const mustSucceed = [{ target: addresses.veAWP, allowFailure: false, callData: '0x' }]
  await expect(client.simulateContract(at('Multicall3', 'aggregate3', mustSucceed))).rejects.toThrow('call failed')
})

test('installMulticall fills an empty address and leaves a taken one', async () => {
  const { url, client } = await start()
  await installMulticall(url)
  expect(await client.readContract(at('Multicall3', 'getChainId'))).toBe(31337n)
  await request(url, 'anvil_setCode', addresses.Multicall3, '0x00')
  await installMulticall(url)
  expect(await client.getCode({ address: addresses.Multicall3 })).toBe('0x00')
})

test.each([
  [0x0affffffffffffffn, /^0xa/],
  [0xffffff03ffffff10n, /^0x...3.*A$/],
  [0x1616161609161616n, /9...$/],
])('vanity rule %s admits only tokens that match %s', async (vanityRule, pattern) => {
  const { url, client } = await start()
  await deployStandIns(url, { vanityRule })
  const bytecodeHash = await client.readContract(at('WorknetTokenFactory', 'WORKNET_TOKEN_BYTECODE_HASH'))
  const tokenAt = (salt) => getCreate2Address({ from: addresses.WorknetTokenFactory, salt, bytecodeHash })
  const findSalt = (wanted) => {
    for (let n = 1; ; n++) if (wanted(tokenAt(pad(toHex(n))))) return pad(toHex(n))
  }
  const register = (salt) => {
    const params = { name: 'Bench', symbol: 'BNC', worknetManager: zeroAddress, salt, minStake: 0n, skillsURI: '' }
    return client.simulateContract({ ...at('AWPRegistry', 'registerWorknet', params), account: actors.agent })
  }
  const good = findSalt((token) => pattern.test(token))
  expect(await client.readContract(at('WorknetTokenFactory', 'validateSalt', good))).toBe(tokenAt(good))
  // The agent has no AWP, so payment is as far as a good salt gets.
  await expect(register(good)).rejects.toThrow('ERC20InsufficientAllowance')
  await expect(register(findSalt((token) => !pattern.test(token)))).rejects.toThrow('InvalidVanityAddress')
  const idFits = pattern.test(tokenAt(pad(toHex(3133700000001n))))
  await expect(register(pad('0x'))).rejects.toThrow(idFits ? 'ERC20InsufficientAllowance' : 'InvalidVanityAddress')
})
