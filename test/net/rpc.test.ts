import { expect, test } from 'vitest'
import { coreError } from '../../lib/core/errors.ts'
import { isOutage, neverLeft, rpcFailure } from '../../lib/net/errors.ts'
import { createMachine, createService, failureOf, html, json, rpcReply, systemError } from './support.ts'

const [first, second] = ['http://127.0.0.1:1/', 'http://127.0.0.1:2/']
const cached = { cache: { kind: 'slow' } }
const handshake = {
  method: 'id',
  params: [],
  verify(result) {
    if (result !== 'id') throw coreError('INTERNAL', 'Another chain.')
  },
}
const wrongChain = (request) => rpcReply(request, () => ({ result: 'wrong' }))
const callAll = (rpc, methods, options) => Promise.all([...methods].map((method) => rpc.call(method, [], options)))

function setUp(reply = (request) => rpcReply(request), endpoint = {}) {
  const service = createService(reply)
  const machine = createMachine({ transport: service.transport })
  const open = (net = machine.command()) =>
    net.rpc({ service: 'the node', urls: [first], chain: 'test', maxBatch: 3, ...endpoint })
  return { service, open, urls: () => service.requests.map(({ url }) => url), ...machine }
}

test('calls of one turn share requests of at most maxBatch, and a repeated call is made once', async () => {
  const { service, open } = setUp()
  expect(await callAll(open(), 'abacde')).toEqual([...'abacde'])
  expect(service.batches()).toEqual([[...'abc'], [...'de']])
})

test('the requests of a large batch are under way together', async () => {
  const waiting = []
  const { open } = setUp(
    (request) =>
      new Promise((resolve) => {
        if (waiting.push(() => resolve(rpcReply(request))) === 3) for (const release of waiting) release()
      }),
  )
  expect(await callAll(open(), 'abcdefg')).toEqual([...'abcdefg'])
})

test('a batch fetches only its misses, and all hits need not even the handshake', async () => {
  const { service, open } = setUp(undefined, { handshake })
  await callAll(open(), 'ab', cached)
  expect(await callAll(open(), 'abc', cached)).toEqual([...'abc'])
  expect(await callAll(open(), 'abc', cached)).toEqual([...'abc'])
  expect(service.batches().map(String)).toEqual(['id,a,b', 'id,c'])
})

test('a call that must not be cached ignores an entry for the same call', async () => {
  const { open } = setUp((request, number) => rpcReply(request, () => ({ result: number })))
  await open().call('nonce', [], cached)
  const rpc = open()
  expect(await Promise.all([rpc.call('nonce', [], cached), rpc.call('nonce', [])])).toEqual([1, 2])
})

test('a result that the caller cannot use is not kept', async () => {
  const { open } = setUp((request, number) => rpcReply(request, () => ({ result: number })))
  const read = () => open().call('a', [], { cache: { kind: 'slow', keepIf: (result) => result > 1 } })
  expect([await read(), await read(), await read()]).toEqual([1, 2, 2])
})

test('big numbers are exact on the way out, on the way in and from the cache', async () => {
  const { open } = setUp(({ body }) => ({ ...json(0), text: body.replace('params', 'result') }))
  const params = { amount: 12345000000000000000001n }
  expect([await open().call('a', params, cached), await open().call('a', params, cached)]).toEqual([params, params])
})

test.each([
  ['reordered', (rows) => rows.reverse(), 1],
  ['given with ids as strings', (rows) => rows.map((row) => ({ ...row, id: String(row.id) })), 1],
  ['missing', (rows) => rows.slice(1).reverse(), 2],
  ['doubled', (rows) => [{ ...rows[1], id: rows[0].id }, ...rows], 2],
  ['one error object', () => ({ id: null, error: { code: -32600, message: 'batch size exceeds limit' } }), 4],
  ['one error with the first id', () => ({ id: 1, error: { code: -32014, message: 'too many calls' } }), 4],
])('replies that are %s are matched by id', async (_, rework, requests) => {
  const { service, open } = setUp((request) => rpcReply(request, undefined, rework))
  expect(await callAll(open(), 'abc')).toEqual([...'abc'])
  expect(service.requests).toHaveLength(requests)
})

test.each([
  { code: 3, message: 'execution reverted: rate limit exceeded', data: '0x1234' },
  { code: -32603, message: 'Internal error: execution reverted' },
  { code: -32001, message: `subnet not found\n"\u202e${'x'.repeat(5000)}` },
])('error $code is an answer: never retried, never cached, and harmless to its batch', async (error) => {
  const answer = ({ method }) => (method === 'bad' ? { error } : { result: method })
  const { service, open } = setUp((request) => rpcReply(request, answer), { urls: [first, second] })
  const rpc = open()
  const [failure, good] = await Promise.all([failureOf(rpc.call('bad', [], cached)), rpc.call('good', [])])
  expect([failure.code, isOutage(failure), neverLeft(failure), good]).toEqual(['RPC_ERROR', false, false, 'good'])
  expect(rpcFailure(failure)).toEqual(error)
  expect(failure.message).toMatch(/^[ -~…]{1,170}$/)
  await failureOf(open().call('bad', [], cached))
  expect(service.requests).toHaveLength(2)
})

test.each([
  { code: -32016, message: 'over rate limit' },
  { code: -32600, message: 'rate limit exceeded' },
])('error $code inside a 200 is a rate limit: only the calls that met it go again', async (error) => {
  const { service, open } = setUp((request, number) =>
    rpcReply(request, ({ method }) => (method === 'c' || (method === 'b' && number === 1) ? { error } : { result: 1 })),
  )
  const rpc = open()
  const [results, failure] = await Promise.all([callAll(rpc, 'ab'), failureOf(rpc.call('c', []))])
  expect([results, failure.code, failure.detail.retryAfterSeconds]).toEqual([[1, 1], 'RATE_LIMITED', 60])
  expect(service.batches().map(String)).toEqual(['a,b,c', 'b,c', 'c', 'c'])
})

test('an error object under a 400 is still an answer', async () => {
  const { open } = setUp(() => json({ id: 1, error: { code: -32602, message: 'invalid params' } }, 400))
  expect(rpcFailure(await failureOf(open().call('a', []))).code).toBe(-32602)
})

test.each([
  ['JSON of another kind', json({ hello: 1 })],
  ['a reply to another call', json({ id: 9, result: 1 })],
  ['a refusal that is not JSON-RPC', json({ error: 'forbidden' }, 403)],
  ['plain text', { status: 200, headers: {}, text: 'OK' }],
])('%s is a bad reply', async (_, reply) => {
  expect(
    (
      await failureOf(
        setUp(() => reply)
          .open()
          .call('a', []),
      )
    ).code,
  ).toBe('BAD_REPLY')
})

test.each([
  ['is down', () => Promise.reject(systemError('ECONNREFUSED'))],
  ['is behind a 403 page', () => html(403)],
  ['asks for a long pause', () => json({}, 429, { 'retry-after': '600' })],
  ['is on another chain', wrongChain],
])('when the first URL %s, the command moves to the next and stays there', async (_, broken) => {
  const reply = (request) => (request.url === first ? broken(request) : rpcReply(request))
  const { open, urls, command } = setUp(reply, { urls: [first, second], handshake })
  const net = command()
  expect([await open(net).call('a', []), await open(net).call('b', [], { retry: false })]).toEqual(['a', 'b'])
  expect([urls(), net.sleeps]).toEqual([[first, second, second], []])
})

test('no answer is used or kept from a URL that fails its handshake, in any request of the batch', async () => {
  const { service, open } = setUp(wrongChain, { handshake })
  const rpc = open()
  const failures = await Promise.all([...'abcde'].map((method) => failureOf(rpc.call(method, [], cached))))
  expect(new Set(failures.map(({ message }) => message))).toEqual(new Set(['Another chain.']))
  service.reply = (request) => rpcReply(request)
  expect(await callAll(open(), 'abcde', cached)).toEqual([...'abcde'])
})

test('a handshake that is refused once is tried again', async () => {
  const busy = { error: { code: -32000, message: 'syncing' } }
  const { open } = setUp((request, number) => rpcReply(request, number === 1 ? () => busy : undefined), { handshake })
  expect(await open().call('a', [])).toBe('a')
})

test('a write is not sent to a URL that fails its handshake', async () => {
  const { service, open } = setUp(wrongChain, { handshake })
  const failure = await failureOf(open().call('send', [], { retry: false }))
  expect([failure.message, neverLeft(failure), service.batches()]).toEqual(['Another chain.', true, [['id']]])
})

test.each([
  ['a broken connection', () => Promise.reject(systemError('ECONNRESET')), false],
  ['a 500', () => json({}, 500), false],
  ['a 429', () => json({}, 429), false],
  ['an empty reply', () => json([]), false],
  ['a refused connection', () => Promise.reject(systemError('ECONNREFUSED')), true],
])('a write that meets %s goes once, alone, to one URL', async (_, broken, isUnsent) => {
  const reply = (request) => (request.body.includes('send') ? broken() : rpcReply(request))
  const { service, open } = setUp(reply, { urls: [first, second], handshake })
  const rpc = open()
  const [failure] = await Promise.all([failureOf(rpc.call('send', [], { retry: false })), rpc.call('a', [])])
  expect(service.batches().filter((methods) => methods.includes('send'))).toEqual([['send']])
  expect(neverLeft(failure)).toBe(isUnsent)
})

test('a write passes over a URL that has asked for a pause', async () => {
  const reply = (request) => (request.url === first ? json({}, 429, { 'retry-after': '600' }) : rpcReply(request))
  const { open, urls } = setUp(reply, { urls: [first, second] })
  await open().call('a', [])
  expect(await open().call('send', [], { retry: false })).toBe('send')
  expect(urls()).toEqual([first, second, second])
})

test('in an outage, cached calls of a batch are answered stale and the others fail', async () => {
  const { service, open, command, advance } = setUp(undefined, { handshake })
  await open().call('a', [], cached)
  advance(400)
  service.reply = () => json({}, 502)
  const net = command()
  const [stale, failure] = await Promise.all([open(net).call('a', [], cached), failureOf(open(net).call('b', []))])
  expect([stale, failure.code]).toEqual(['a', 'SERVICE_ERROR'])
  expect(net.staleSeconds()).toBeGreaterThanOrEqual(400)
})

test('each call with a budget is counted', async () => {
  const budget = { name: 'nonces', limit: 2, windowSeconds: 3600 }
  const { service, open } = setUp(undefined, { handshake })
  const rpc = open()
  const outcomes = await Promise.allSettled([...'abc'].map((method) => rpc.call(method, [], { budget })))
  expect(outcomes.flatMap(({ reason }) => reason?.code ?? [])).toEqual(['RATE_LIMITED'])
  expect(service.requests).toHaveLength(2)
})
