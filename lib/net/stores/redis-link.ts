import { isIP } from 'node:net'
import { createClient } from '@redis/client'
import { systemCode } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import { addressTimeoutMs } from '../limits.ts'

/** Runs one Redis command. */
export type Send = (...words: (string | number)[]) => Promise<unknown>

/** After a failure, every operation fails at once for this long, so that a dead server costs one timeout. */
const restMs = 30_000

/**
 * A connection that is made on first use, and made again some time after a failure.
 * Its errors carry a bare code and nothing else, because the client's own may quote the URL and its password.
 */
export function createLink(host: Host, url: string, timeoutMs: number): Send {
  let link: { client: ReturnType<typeof createClient>; ready: Promise<unknown> } | undefined
  let failure: { error: Error; at: number } | undefined
  const hangUp = (): void => {
    if (link?.client.isOpen) link.client.destroy()
    link = undefined
  }
  host.onExit(hangUp)

  const connect = (): NonNullable<typeof link> => {
    const { protocol, hostname } = new URL(url)
    const plain = {
      reconnectStrategy: false,
      connectTimeout: timeoutMs,
      autoSelectFamilyAttemptTimeout: addressTimeoutMs,
    } as const
    // Hosted servers share an address, and choose the certificate and the database by this name.
    const servername = isIP(hostname.replace(/^\[|\]$/g, '')) ? undefined : hostname
    const socket = protocol === 'rediss:' ? ({ ...plain, tls: true, servername } as const) : plain
    const client: ReturnType<typeof createClient> = createClient({ url, socket, disableClientInfo: true })
    return { client, ready: client.on('error', () => {}).connect() }
  }

  return async (...words) => {
    if (failure && Math.abs(host.now() - failure.at) < restMs) throw failure.error
    failure = undefined
    let timer: NodeJS.Timeout | undefined
    const expiry = new Promise((_, reject) => {
      timer = setTimeout(() => reject({ code: 'ETIMEDOUT' }), timeoutMs)
    })
    try {
      if (!link?.client.isOpen) link = connect()
      const { client, ready } = link
      return await Promise.race([ready.then(() => client.sendCommand(words.map(String))), expiry])
    } catch (error) {
      failure ??= { error: toBareError(error), at: host.now() }
      hangUp()
      throw failure.error
    } finally {
      clearTimeout(timer)
    }
  }
}

/** The server starts each of its errors with a word such as WRONGPASS or NOAUTH. */
function toBareError(error: unknown): Error {
  const word = error instanceof Error ? /^[A-Z]{3,20}\b/.exec(error.message)?.[0] : undefined
  return Object.assign(new Error('Redis failed.'), { code: systemCode(error) ?? word ?? 'no connection' })
}
