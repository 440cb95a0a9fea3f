import { writeFileSync } from 'node:fs'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { rpcReply, serve } from '../net/support.ts'
import { createCertificate } from '../support/certificate.ts'
import { createCli } from '../support/cli.ts'

const worknet = { subnet_id: 845300000002, chain_id: 8453, name: 'Proxied', symbol: 'PRX', status: 'Active' }

/** A proxy that forwards nothing: it is itself the service at the end of each tunnel, under a certificate for `name`. */
async function startProxy(name) {
  const { cert, key } = createCertificate([name])
  const [tunnels, requests] = [[], []]
  const service = createServer({ cert, key }, async (request, response) => {
    requests.push(request)
    const result = [{ ...worknet, owner: `0x${'1'.repeat(40)}`, min_stake: 0 }]
    response.end(rpcReply({ body: await text(request) }, () => ({ result })).text)
  })
  const { url, server } = await serve((_, response) => response.writeHead(405).end())
  server.on('connect', (request, socket) => {
    tunnels.push([request.url, request.headers['proxy-authorization']])
    socket.write('HTTP/1.1 200 Connection established\r\n\r\n')
    service.emit('connection', socket)
  })
  const awp = createCli({ chain: 'base' })
  const trusted = join(awp.home, 'proxy.pem')
  writeFileSync(trusted, cert)
  const env = { HTTPS_PROXY: url.replace('//', '//agent:hunter2@'), NODE_EXTRA_CA_CERTS: trusted }
  return { tunnels, requests, run: () => awp.run('query-worknets', { verbose: true }, { env }) }
}

test('a command on Base reaches the service through HTTPS_PROXY', async () => {
  const { tunnels, requests, run } = await startProxy('api.awp.sh')
  const result = await run()
  expect(result).toMatchObject({ ok: true, worknets: [{ name: 'Proxied' }] })
  // The chain's providers are asked through the proxy too, and fail there on the certificate.
  for (const host of ['api.awp.sh', 'mainnet.base.org'])
    expect(tunnels).toContainEqual([`${host}:443`, `Basic ${btoa('agent:hunter2')}`])
  const [{ url, headers, socket }] = requests
  expect([url, socket.servername, headers['proxy-authorization']]).toEqual(['/v2', 'api.awp.sh', undefined])
  expect(headers).toMatchObject({ host: 'api.awp.sh', 'user-agent': expect.stringMatching(/^awp-toolkit\//) })
  expect(result.stdout + result.stderr).not.toContain('hunter2')
})

test('a tunnel that ends at the certificate of another name carries no request', async () => {
  const { requests, run } = await startProxy('other.test')
  const result = await run()
  expect(result).toMatchObject({ code: 'NETWORK_UNREACHABLE', error: expect.stringContaining('ALTNAME_INVALID') })
  expect(requests).toEqual([])
  expect(result.stdout + result.stderr).not.toContain('hunter2')
})
