import { once } from 'node:events'
import { createServer } from 'node:http'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { runProgram } from '../support/cli.ts'
import { tryEachWay } from './reach.mjs'

/** No resolver answers for this domain, so nothing is reached even if the guard is broken. */
const outside = 'awp-toolkit.invalid'
const refusal = `Tests may reach loopback only, not ${outside}`
const refused = { lookup: refusal, tcp: refusal, tls: refusal, fetch: refusal }

test('the test process cannot leave loopback', async () => {
  expect(await tryEachWay(outside, 443)).toEqual(refused)
})

test('a process that a test starts cannot leave it either', async () => {
  const program = fileURLToPath(new URL('reach.mjs', import.meta.url))
  expect(await runProgram(['node', program, outside, '443'])).toMatchObject(refused)
})

test('loopback itself stays open', async () => {
  const server = createServer((_, reply) => reply.end()).listen(0, '127.0.0.1')
  onTestFinished(() => server.close().closeAllConnections())
  await once(server, 'listening')
  const outcomes = await tryEachWay('127.0.0.1', server.address().port)
  expect(outcomes).toEqual({ lookup: 'reached', tcp: 'reached', tls: 'reached', fetch: 'reached' })
})
