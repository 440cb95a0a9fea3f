import { toHex } from 'viem'
import { expect } from 'vitest'
import { addresses, testWith } from '../support/sandbox.ts'
import { chainId, http, registerWorknet } from './wire.ts'

const test = testWith({ vanity: true })
const vanity = async (sandbox, route, body) =>
  (await http(`${sandbox.apiUrl}/api/vanity/${route}?chainId=${chainId}`, body)).body

test('a worknet needs a salt, and a computed one is accepted by the factory', async ({ sandbox }) => {
  expect(await vanity(sandbox, 'mining-params')).toEqual({
    factoryAddress: addresses.WorknetTokenFactory,
    initCodeHash: await sandbox.read('WorknetTokenFactory', 'WORKNET_TOKEN_BYTECODE_HASH'),
    vanityRule: toHex(await sandbox.read('WorknetTokenFactory', 'vanityRule'), { size: 8 }),
  })
  await expect(registerWorknet(sandbox, 'alice')).rejects.toThrow('InvalidVanityAddress')
  const { salt, address, source } = await vanity(sandbox, 'compute-salt', '')
  expect(source).toBe('mined')
  const worknetId = await registerWorknet(sandbox, 'alice', salt)
  await sandbox.activate(worknetId)
  expect(await sandbox.read('AWPWorkNet', 'getWorknetToken', [worknetId])).toBe(address)
})

test('the pool takes each good salt once, and computing uses one up', async ({ sandbox }) => {
  const { salt, address } = await vanity(sandbox, 'compute-salt', '')
  const salts = [{ salt, address }, { salt, address }, { salt, address: addresses.AWPToken }, { salt: 'x' }]
  expect(await vanity(sandbox, 'upload-salts', { salts })).toEqual({ inserted: 1, rejected: 3 })
  expect(await vanity(sandbox, 'salts')).toEqual([{ salt, address }])
  expect(await vanity(sandbox, 'compute-salt', '')).toMatchObject({ salt, source: 'pool' })
  expect(await vanity(sandbox, 'salts/count')).toEqual({ available: 0 })

  expect(await vanity(sandbox, 'upload-salts', { salts: [] })).toEqual({ error: 'empty salts array' })
  for (let count = 0; count < 4; count++) await vanity(sandbox, 'upload-salts', { salts })
  expect(await vanity(sandbox, 'upload-salts', { salts })).toEqual({
    error: 'rate limit exceeded: max 5 requests per 3600s',
  })
})
