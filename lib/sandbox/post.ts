import { request } from 'node:http'

/** Posts JSON text to a loopback URL. Node's own client starts at once and never goes through a proxy. */
export function post(url: string, body: string, timeoutMs = 120_000): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { method: 'POST', headers: { 'content-type': 'application/json' }, timeout: timeoutMs }
    const outgoing = request(url, options, (reply) => {
      const chunks: Buffer[] = []
      reply.on('data', (chunk: Buffer) => chunks.push(chunk))
      reply.on('end', () => resolve(Buffer.concat(chunks).toString())).on('error', reject)
    })
    outgoing.on('timeout', () => outgoing.destroy(new Error('no answer in time')))
    outgoing.on('error', reject).end(body)
  })
}
