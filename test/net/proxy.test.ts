import { createServer } from 'node:http'
import { expect, test } from 'vitest'
import { WebSocketServer } from 'ws'
import { neverLeft } from '../../lib/net/errors.ts'
import { findProxy } from '../../lib/net/proxy.ts'
import { openSocket } from '../../lib/net/socket.ts'
import { createMachine, failureOf, serve } from './support.ts'

const proxy = 'http://127.0.0.1:3128'

test.each([
  [{ HTTPS_PROXY: proxy }, 'https://api.test', true],
  [{ HTTPS_PROXY: proxy }, 'wss://api.test', true],
  [{ HTTPS_PROXY: proxy }, 'http://api.test', false],
  [{ HTTP_PROXY: proxy }, 'ws://api.test', true],
  [{ ALL_PROXY: proxy, https_proxy: '' }, 'https://api.test', true],
  [{ https_proxy: ' 127.0.0.1:3128 ', HTTPS_PROXY: 'http://127.0.0.1:9' }, 'https://api.test', true],
  [{ HTTP_PROXY: proxy }, 'http://127.0.0.1:8545', false],
  [{ HTTP_PROXY: proxy }, 'http://[::1]:8545', false],
  [{ HTTPS_PROXY: proxy, NO_PROXY: '*' }, 'https://api.test', false],
  [{ HTTPS_PROXY: proxy, NO_PROXY: 'other.test, API.test' }, 'https://v2.api.test', false],
  [{ HTTPS_PROXY: proxy, no_proxy: '.api.test' }, 'https://api.test', false],
  [{ HTTPS_PROXY: proxy, NO_PROXY: '*.test:443' }, 'https://api.test', false],
  [{ HTTPS_PROXY: proxy, NO_PROXY: 'api.test:8443' }, 'https://api.test', true],
  [{ HTTPS_PROXY: proxy, NO_PROXY: 'pi.test' }, 'https://api.test', true],
  [{ HTTPS_PROXY: proxy, NO_PROXY: '192.0.2.0/24' }, 'https://192.0.2.7', false],
  [{ HTTPS_PROXY: proxy, NO_PROXY: '192.0.2.0/30,x/y' }, 'https://192.0.2.7', true],
  [{ HTTPS_PROXY: proxy, NO_PROXY: '[2001:db8::1]:443' }, 'https://[2001:db8::1]', false],
])('with %j, %s is proxied: %s', (env, url, isProxied) => {
  expect(findProxy(env, new URL(url))?.origin).toBe(isProxied ? proxy : undefined)
})

test('a proxy of another kind is refused without showing its password', () => {
  const find = () => findProxy({ HTTPS_PROXY: 'socks5://me:hunter2@127.0.0.1' }, new URL('https://api.test'))
  expect(find).toThrow(/^HTTPS_PROXY is not an http:\/\/ or https:\/\/ URL\.$/)
})

/** A proxy that is itself the server at the end of every tunnel. */
async function startProxy(status) {
  const { url, server, requests } = await serve((_, response) => response.end('"forwarded"'))
  const origin = createServer()
  const tunnels = []
  new WebSocketServer({ server: origin }).on('connection', (socket) => socket.send('hello'))
  server.on('connect', (request, socket) => {
    tunnels.push([request.url, request.headers['proxy-authorization']])
    socket.write(`HTTP/1.1 ${status} Status\r\n\r\n`)
    origin.emit('connection', socket)
  })
  const net = createMachine({ env: { ALL_PROXY: url.replace('//', '//me:p%40ss@') } }).command()
  return { net, tunnels, requests, login: `Basic ${btoa('me:p@ss')}` }
}

test('a plain request is handed to the proxy whole, with its login', async () => {
  const { net, requests, login } = await startProxy(403)
  expect((await net.request({ service: 'the node', url: 'http://node.test:1317/a?b=1' })).json).toBe('forwarded')
  const headers = { host: 'node.test:1317', 'proxy-authorization': login }
  expect(requests).toMatchObject([{ url: 'http://node.test:1317/a?b=1', headers }])
})

test('a WebSocket goes through a tunnel', async () => {
  const { net, tunnels, login } = await startProxy(200)
  const socket = await openSocket(net.host, 'ws://feed.test/live')
  expect(await new Promise((resolve) => socket.onMessage(resolve))).toBe('hello')
  expect(tunnels).toEqual([['feed.test:80', login]])
  socket.close()
})

test('a request that the proxy refuses to tunnel never left', async () => {
  const { net } = await startProxy(407)
  const error = await failureOf(net.request({ service: 'the API', url: 'https://api.test', body: {}, retry: false }))
  expect([error.message, neverLeft(error)]).toEqual(['Could not connect to the API (PROXY_STATUS_407).', true])
})
