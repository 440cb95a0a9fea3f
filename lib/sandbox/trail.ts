import type { Context, Memory } from './context.ts'

const trailingRequests = 3
const trailingMs = 10_000

/** Call just before a client's write is mined. */
export async function trailWrite(context: Context): Promise<void> {
  const { faults } = context.memory
  if (faults.current()?.variant === 'trailing') await holdReads(context, trailingRequests, trailingMs)
}

/** Call after a change of fault. */
export async function restartTrail(context: Context): Promise<void> {
  context.memory.trail = undefined
  if (context.memory.faults.current()?.variant === 'frozen') await holdReads(context, Infinity, Infinity)
}

/** The block that reads at `target` are stuck at, if they are. */
function trailingBlock({ trail }: Memory, target: 'api' | 'rpc'): number | undefined {
  return trail && trail.left[target] > 0 && Date.now() < trail.endsAt ? trail.block : undefined
}

/** As `trailingBlock`, for a request that uses up one of the stale answers. */
export function takeTrailingBlock(memory: Memory, target: 'api' | 'rpc'): number | undefined {
  const block = trailingBlock(memory, target)
  if (memory.trail && block !== undefined) memory.trail.left[target]--
  return block
}

async function holdReads({ memory, indexer }: Context, requests: number, ms: number): Promise<void> {
  const { faults } = memory
  const fault = faults.strike('stale-reads', faults.aimed('stale-reads', 'api') ? 'api' : 'rpc')
  if (!fault) return
  const { head } = await indexer.catchUp()
  const left = { api: fault.targets.includes('api') ? requests : 0, rpc: fault.targets.includes('rpc') ? requests : 0 }
  memory.trail = { block: head.number, left, endsAt: Date.now() + ms }
}
