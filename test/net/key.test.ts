import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { toKey } from '../../lib/net/key.ts'
import { createMachine, createService, rpcReply } from './support.ts'

const reversed = (value) => {
  if (Array.isArray(value)) return value.map(reversed)
  if (typeof value !== 'object' || value === null) return value
  const members = Object.entries(value).map(([key, item]) => [key, reversed(item)])
  return Object.fromEntries(members.reverse())
}

test('a key is a safe file name that ignores the order of parameters', () => {
  fc.assert(
    fc.property(fc.string(), fc.jsonValue(), (method, params) => {
      expect(toKey(method, params)).toMatch(/^[0-9a-f]{64}$/)
      expect(toKey(method, reversed(params))).toBe(toKey(method, params))
    }),
  )
})

test('two requests share a key exactly when they are the same', () => {
  // Few values, chosen to run into each other when joined or rounded.
  const atom = fc.constantFrom('', 'a', 'a,a', '1', 1, null, 'null', 2n ** 64n, 2n ** 64n + 1n, `${2n ** 64n}`)
  const record = fc.dictionary(fc.constantFrom('a', 'b'), atom, { noNullPrototype: true })
  const parts = fc.array(fc.oneof(atom, fc.array(atom, { maxLength: 2 }), record), { maxLength: 2 })
  fc.assert(
    fc.property(parts, parts, (a, b) => (toKey(...a) === toKey(...b)) === isDeepStrictEqual(a, b)),
    { numRuns: 5000 },
  )
})

test('the endpoint, the chain, the method and the parameters each make a different entry', async () => {
  const service = createService((request) => rpcReply(request))
  const machine = createMachine({ transport: service.transport })
  const call = ({ url = 'http://127.0.0.1/a', chain = 'base', method = 'get', params = { a: 1, b: 2 } }) =>
    machine
      .command()
      .rpc({ service: 'the API', urls: [url], chain, maxBatch: 20 })
      .call(method, params, { cache: { kind: 'slow' } })
  const others = [{ url: 'http://127.0.0.1/b' }, { chain: 'bsc' }, { method: 'list' }, { params: { a: '1', b: 2 } }]
  for (const request of [{}, ...others]) await call(request)
  await call({ params: { b: 2, a: 1 } })
  expect(service.requests).toHaveLength(5)
})
