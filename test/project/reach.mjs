import dns from 'node:dns'
import { once } from 'node:events'
import net from 'node:net'
import tls from 'node:tls'
import { fileURLToPath } from 'node:url'

/** For each of Node's ways to a host: `reached`, or why not. */
export async function tryEachWay(host, port) {
  const open = (socket) => once(socket, 'connect').finally(() => socket.destroy())
  const ways = {
    lookup: () => new Promise((resolve, reject) => dns.lookup(host, (error) => (error ? reject(error) : resolve()))),
    tcp: () => open(net.connect(port, host)),
    tls: () => open(tls.connect({ host, port })),
    fetch: () => fetch(`http://${host}:${port}`),
  }
  const outcomes = {}
  for (const [name, attempt] of Object.entries(ways)) {
    outcomes[name] = await attempt().then(
      () => 'reached',
      (error) => (error.cause ?? error).message,
    )
  }
  return outcomes
}

const [, program, host, port] = process.argv
if (program === fileURLToPath(import.meta.url)) console.log(JSON.stringify(await tryEachWay(host, Number(port))))
