import { once } from 'node:events'
import type { Socket } from 'node:net'
import { addressTimeoutMs } from './limits.ts'
import { addressOf, isSecure, loginFor } from './proxy.ts'
import { userAgent } from './user-agent.ts'

/** Connects to `target`, through a tunnel if there is a `proxy`, with TLS if its scheme asks for it. */
export async function openConnection(target: URL, proxy: URL | undefined, timeoutMs: number): Promise<Socket> {
  const { connect, isIP } = process.getBuiltinModule('node:net')
  const first = connect({
    ...addressOf(proxy ?? target),
    noDelay: true,
    autoSelectFamilyAttemptTimeout: addressTimeoutMs,
  })
  let current = first
  const giveUp = (): Socket => current.destroy(failure('ETIMEDOUT'))
  const timer = setTimeout(giveUp, timeoutMs)
  const secure = async (peer: URL): Promise<void> => {
    // TLS takes milliseconds to load, which a plain connection can do without.
    const tls = process.getBuiltinModule('node:tls')
    const { host } = addressOf(peer)
    current = tls.connect({ socket: current, host, servername: isIP(host) ? undefined : host })
    await once(current, 'secureConnect')
  }
  try {
    await once(first, 'connect')
    if (proxy && isSecure(proxy)) await secure(proxy)
    if (proxy) await tunnel(current, proxy, target)
    if (isSecure(target)) await secure(target)
    return current
  } catch (error) {
    first.destroy()
    throw error
  } finally {
    clearTimeout(timer)
  }
}

async function tunnel(socket: Socket, proxy: URL, target: URL): Promise<void> {
  const http = process.getBuiltinModule('node:http')
  const path = `${target.hostname}:${addressOf(target).port}`
  const headers = { host: path, 'user-agent': userAgent, connection: 'keep-alive', ...loginFor(proxy) }
  const request = http.request({ method: 'CONNECT', path, headers, createConnection: () => socket })
  const [{ statusCode }] = await once(request.end(), 'connect')
  if (statusCode !== 200) throw failure(`PROXY_STATUS_${statusCode}`)
}

function failure(code: string): Error {
  return Object.assign(new Error(code), { code })
}
