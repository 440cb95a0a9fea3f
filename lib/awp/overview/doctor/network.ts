import { ToolkitError } from '../../../core/errors.ts'
import { attempt } from '../../../core/optional.ts'
import type { Context } from '../../chain/context.ts'
import type { Reader } from '../../chain/reader.ts'
import { readHealth } from '../../service/api/health.ts'
import type { Checkup } from './checkup.ts'

/** Approvals last 15 minutes by this computer's clock, and a slow block on Ethereum is well within this. */
const toleranceSeconds = 120

/** The service, the chain's RPC, and this computer's clock against theirs. */
export async function checkNetwork(context: Context, reader: Reader): Promise<Checkup[]> {
  const { chain, host } = context
  const timed = async <T>(work: Promise<T>): Promise<[T | ToolkitError, number]> => [await attempt(work), host.now()]
  const [health, [block, blockSeenAt], [served, servedAt]] = await Promise.all([
    attempt(readHealth(context)),
    timed(reader.block()),
    timed(readServiceTime(context)),
  ])
  const skews = [
    ...(typeof served === 'number' ? [servedAt - served] : []),
    // The sandbox's chain has a clock of its own, which `sandbox warp` moves.
    ...(block instanceof ToolkitError || chain.name === 'sandbox'
      ? []
      : [blockSeenAt - Number(block.timestamp) * 1000]),
  ]
  return [
    health instanceof ToolkitError
      ? { name: 'api', status: 'problem', detail: health.message }
      : health.status === 'ok'
        ? { name: 'api', status: 'ok', detail: `The service has indexed block ${health.indexedBlock ?? 'unknown'}.` }
        : { name: 'api', status: 'problem', detail: 'The service answers, but does not call itself healthy.' },
    block instanceof ToolkitError
      ? { name: 'rpc', status: 'problem', detail: block.message }
      : { name: 'rpc', status: 'ok', detail: `${chain.label} is at block ${block.number}.` },
    checkClock(skews),
  ]
}

/** The `Date` header of a reply, in milliseconds. */
async function readServiceTime({ net, chain }: Context): Promise<number | undefined> {
  const body = { jsonrpc: '2.0', id: 1, method: 'health.check', params: { chainId: chain.id } }
  const { headers } = await net.request({ service: 'AWP API', url: `${chain.apiUrl}/v2`, body, retry: false })
  return Date.parse(headers.date ?? '') || undefined
}

/** Agreeing with either source is enough, since the other may itself be behind. */
function checkClock(skewsMs: number[]): Checkup {
  const [skew] = skewsMs.map((ms) => Math.round(ms / 1000)).sort((a, b) => Math.abs(a) - Math.abs(b))
  if (skew === undefined) return { name: 'clock', status: 'unknown', detail: 'Nothing answered to compare it with.' }
  if (Math.abs(skew) <= toleranceSeconds)
    return { name: 'clock', status: 'ok', detail: "It agrees with the network's." }
  const detail = `This computer is ${Math.abs(skew)} s ${skew > 0 ? 'ahead of' : 'behind'} the network; set its clock.`
  return { name: 'clock', status: 'problem', detail }
}
