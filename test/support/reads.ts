import { parseEther } from 'viem'
import { allocateDirectly } from './accounts.ts'

export const register = (sandbox, account = sandbox.address) =>
  sandbox.send(account, 'AWPRegistry', 'setRecipient', [account])

/** Allocates whole AWP straight on the chain. `staker` and `agent` are addresses. */
export function allocate(sandbox, { staker = sandbox.address, agent = sandbox.address, worknet, amount }) {
  return allocateDirectly(sandbox, agent, sandbox.worknetId(worknet), parseEther(String(amount)), staker)
}

/** Runs `work`, and gives its result with the number of HTTP requests that the sandbox served meanwhile. */
export async function counting(sandbox, work) {
  const before = (await sandbox.status()).requests
  const result = await work()
  const after = (await sandbox.status()).requests
  return { ...result, requests: { api: after.api - before.api, rpc: after.rpc - before.rpc } }
}

/** Follows `nextCommand` to its end, and gives every envelope. A command that comes twice is a failure. */
export async function followAll(awp, first) {
  const [path, seen] = [[await first], new Set()]
  for (let line = path[0].nextCommand; line; line = path.at(-1).nextCommand) {
    if (seen.has(line)) throw new Error(`nextCommand goes in a circle at ${line}`)
    seen.add(line)
    path.push(await awp.follow(line))
  }
  return path
}

export const actionsOf = (path) => path.map(({ nextAction }) => nextAction)
export const bytesOf = ({ stdout }) => Buffer.byteLength(stdout)
