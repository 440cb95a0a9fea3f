import { rmSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { neverLeft } from '../../lib/net/errors.ts'
import { cacheSettings, isMissing } from '../support/redis.ts'
import { createMachine, createService, failureOf, json, systemError } from './support.ts'

const budget = { name: 'relay', limit: 3, windowSeconds: 3600 }
const request = { service: 'the relay', url: 'http://127.0.0.1/relay', budget, retry: false }

describe.for(['files', 'memory', 'redis'])('with %s', (store) => {
  const it = test.skipIf(isMissing(store))
  const setUp = (network) => {
    const service = createService()
    const config = { cache: cacheSettings(store), network }
    return { service, ...createMachine({ transport: service.transport, config }) }
  }

  it('a budget holds across commands, from its first request until its window ends', async () => {
    const { service, command, advance, cacheDir } = setUp()
    expect(await command().remaining(budget)).toEqual({ requests: 3, resetsInSeconds: 0 })
    for (let run = 0; run < 3; run++) {
      await command().request(request)
      advance(200)
    }
    rmSync(cacheDir, { recursive: true, force: true })
    const error = await failureOf(command().request(request))
    expect([error.code, error.detail.retryAfterSeconds, neverLeft(error)]).toEqual(['RATE_LIMITED', 3000, true])
    expect(await command().remaining(budget)).toEqual({ requests: 0, resetsInSeconds: 3000 })
    expect(service.requests).toHaveLength(3)
    advance(3000)
    await command().request(request)
    expect(await command().remaining(budget)).toEqual({ requests: 2, resetsInSeconds: 3600 })
  })

  it('only real requests count: a retry does, and a hit or a refused connection does not', async () => {
    const { service, command } = setUp()
    const replies = [() => Promise.reject(systemError('ECONNREFUSED')), () => json({}, 500), () => json(1)]
    service.reply = (_, number) => replies[number - 1]()
    const net = command()
    for (let run = 0; run < 3; run++) await net.request({ ...request, retry: true, cache: { kind: 'slow' } })
    expect((await net.remaining(budget)).requests).toBe(1)
  })

  it('nothing is left of a budget while its service has asked for a pause', async () => {
    const { service, command } = setUp()
    service.reply = () => json({}, 429, { 'retry-after': '120' })
    const net = command()
    await net.request(request)
    expect(await net.remaining(budget)).toEqual({ requests: 0, resetsInSeconds: 120 })
  })

  it('a short pause is waited out before a single attempt, and does not empty the budget', async () => {
    const { service, command } = setUp()
    service.reply = (_, number) => (number === 1 ? json({}, 429, { 'retry-after': '2' }) : json(1))
    const net = command()
    await net.request(request)
    expect((await net.remaining(budget)).requests).toBe(2)
    expect([(await net.request(request)).status, net.sleeps.length]).toEqual([200, 1])
  })

  it('commands take turns within the requests allowed each second', async () => {
    const { service, command } = setUp({ requestsPerSecond: 2 })
    const { now } = command().host
    const start = now()
    service.reply = () => json(now() - start)
    const times = []
    for (let run = 0; run < 5; run++) times.push((await command().request({ ...request, budget: undefined })).json)
    expect(times).toEqual([0, 0, 1000, 1000, 2000])
  })
})
