import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'
import { connect } from '@nats-io/transport-node'
import { scratchDir } from './cli.ts'

/** Debian puts it in /usr/sbin, which is not on every PATH. */
export const natsServer = [...process.env.PATH.split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'nats-server'))
  .find(existsSync)

/** A real nats-server on loopback, on free ports unless it takes over those of an earlier one. */
export async function startNats(ports = { nats: -1, ws: -1 }) {
  const config = join(scratchDir(), 'nats.conf')
  writeFileSync(
    config,
    `host: 127.0.0.1\nport: ${ports.nats}\nwebsocket { host: 127.0.0.1, port: ${ports.ws}, no_tls: true }\n`,
  )
  const child = spawn(natsServer, ['--config', config], { stdio: ['ignore', 'ignore', 'pipe'] })
  const exited = once(child, 'exit')
  const taken = {}
  for await (const line of createInterface({ input: child.stderr })) {
    const [, kind, port] = /Listening for (client|websocket).*:(\d+)$/.exec(line) ?? []
    if (port) taken[kind === 'client' ? 'nats' : 'ws'] = Number(port)
    if (line.includes('Server is ready')) break
  }
  child.stderr.resume()
  if (!taken.nats) throw new Error('nats-server did not start')
  const client = await connect({ servers: `127.0.0.1:${taken.nats}`, reconnect: false })
  return {
    ports: taken,
    urlFor: (scheme) => `${scheme}://127.0.0.1:${taken[scheme]}`,
    publish(subject, event) {
      client.publish(subject, typeof event === 'string' ? event : JSON.stringify({ subject, ...event }))
      return client.flush()
    },
    async stop() {
      await client.close()
      child.kill('SIGKILL')
      await exited
    },
  }
}
