import type { Agent } from 'node:http'
import type { Socket } from 'node:net'

const mostConnections = 8
/** Servers close an idle connection after 5 seconds or more, and a request that crosses that closing is lost. */
const idleMs = 4_000

/** The connections to one origin. */
export interface Pool {
  /** Runs one request, as soon as a connection is free or may be opened. */
  use<T>(request: (agent: Agent) => Promise<T>): Promise<T>
  close(): void
}

export function createPool(connect: () => Promise<Socket>): Pool {
  // Loaded only now: a command that is answered from the cache does without it.
  const agent = new (process.getBuiltinModule('node:http').Agent)({ keepAlive: true, timeout: idleMs })
  Object.assign(agent, {
    createConnection(_: unknown, done: (error: Error | null, socket?: Socket) => void): void {
      connect().then((socket) => done(null, socket), done)
    },
  })
  // The agent's own limit does not count connections that are still being opened.
  let free = mostConnections
  const waiting: (() => void)[] = []
  return {
    async use(request) {
      if (--free < 0) await new Promise<void>((resolve) => waiting.push(resolve))
      try {
        return await request(agent)
      } finally {
        free++
        waiting.shift()?.()
      }
    },
    close: () => agent.destroy(),
  }
}
