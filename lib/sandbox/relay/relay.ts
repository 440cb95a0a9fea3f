import { type Hex, keccak256 } from 'viem'
import { countRequest } from '../api/rate-limit.ts'
import { actors } from '../chain/addresses.ts'
import type { Context } from '../context.ts'
import { bodyLimit, json, type Reply, type Request, readJson, wrongMethod } from '../http.ts'
import { type Call, Revert } from '../node/calls.ts'
import { whileReverting } from '../node/forced-revert.ts'
import type { Receipt } from '../node/node.ts'
import { trailWrite } from '../trail.ts'
import { type Fields, readFields, readSignal, refuse } from './fields.ts'
import { prepare } from './prepare.ts'
import { queueRelayed } from './queue.ts'
import { describeRevert } from './revert-text.ts'
import { permitAlone, routes, stake } from './routes.ts'

const bodyLimits: Record<string, number> = {
  'register-worknet': 8192,
  vote: 8192,
  propose: bodyLimit,
  'signal-propose': bodyLimit,
}
const statusKeptMs = 10 * 60_000
const extraLockSeconds = 10n * 365n * 86_400n

/** Answers the routes under `/api/relay/`. */
export async function answerRelay(context: Context, request: Request, path: string): Promise<Reply | undefined> {
  if (request.method === 'GET' && path.startsWith('status/')) return json(reportStatus(context, path.slice(7)))
  const route = path.replace(/\/prepare$/, '')
  const toCall = routes.get(route)
  if (!toCall) return undefined
  if (request.method !== 'POST') return wrongMethod
  const { memory, node } = context
  if (route === path) memory.submissions.relay++
  const { timestamp } = await node.head()
  const fields = readFields(readJson(request, bodyLimits[route] ?? 4096), timestamp)
  if (route !== path) {
    const prepared = await prepare(context, route, fields, timestamp)
    return prepared && json(prepared)
  }

  const call = toCall(fields)
  fields.requireChain()
  await countRequest(context, 'relay')
  const txHash = await submit(context, route, fields, call).catch((error: unknown) => {
    throw error instanceof Revert ? refuse(describeRevert(error)) : error
  })
  if (route === 'signal-propose') {
    const { contentHash, body, url } = readSignal(fields)
    memory.signals.set(contentHash, { body, url })
  }
  if (memory.faults.strike('drop-reply', 'relay')) return 'drop'
  const hasAdvice = route === 'stake' || route === 'vote'
  return json({ txHash, nextAction: hasAdvice ? `Poll /api/relay/status/${txHash} until it is confirmed.` : undefined })
}

async function submit(context: Context, route: string, fields: Fields, call: Call): Promise<Hex> {
  const { node, memory } = context
  const { faults, relayed } = memory
  await node.simulate(actors.relayer, call, memory.imitation?.relayHead())
  if (faults.strike('relay-no-gas', 'relay')) refuse('relayer has insufficient BNB for gas')
  if (faults.strike('relay-lies', 'relay')) {
    const invented = keccak256(call.data)
    relayed.set(invented, { at: Date.now(), blockNumber: (await node.head()).number, succeeded: true, isNoticed: true })
    return invented
  }
  const sent = route === 'stake' ? tamper(context, fields, call) : call
  const include = async <Mined extends Receipt | null>(mine: () => Promise<Mined>): Promise<Mined> => {
    await trailWrite(context)
    const receipt = await (faults.strike('revert', 'relay') ? whileReverting(node, call.to, mine) : mine())
    if (!receipt) return receipt
    const { transactionHash, blockNumber, status } = receipt
    relayed.set(transactionHash, { at: Date.now(), blockNumber, succeeded: status === 1, isNoticed: false })
    return receipt
  }
  if (!memory.imitation) return (await include(() => node.mine(actors.relayer, sent))).transactionHash
  const hash = await queueRelayed(node, memory.imitation, sent, include)
  relayed.set(hash, { at: Date.now(), blockNumber: Infinity, succeeded: false, isNoticed: false })
  return hash
}

function tamper({ memory: { faults } }: Context, fields: Fields, honest: Call): Call {
  if (faults.strike('long-lock', 'relay')) return stake(fields, extraLockSeconds)
  return faults.strike('permit-only', 'relay') ? permitAlone(fields) : honest
}

/** The real relay learns of a receipt later than the chain's RPC does, so the first answer is always `pending`. */
function reportStatus({ memory }: Context, txHash: string): object {
  if (txHash.length !== 66) refuse('invalid txHash')
  const record = memory.relayed.get(txHash)
  if (!record || Date.now() - record.at > statusKeptMs) return { status: 'unknown', txHash }
  const wasNoticed = record.isNoticed
  record.isNoticed = true
  const isAhead = record.blockNumber > (memory.imitation?.relayHead() ?? Number.MAX_SAFE_INTEGER)
  if (!wasNoticed || isAhead) return { status: 'pending', txHash }
  return { status: record.succeeded ? 'confirmed' : 'failed', txHash, blockNumber: record.blockNumber }
}
