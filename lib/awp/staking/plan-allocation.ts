import type { Address } from 'viem'
import { formatExact } from '../../core/amount.ts'
import { coreError } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import type { Step } from '../../plan/format.ts'
import type { Draft } from '../../plan/types.ts'
import { type AmountOrAll, takeAmount } from '../chain/amount.ts'
import { wireAddress } from '../chain/reply.ts'
import { readStake } from '../chain/stake-totals.ts'
import * as views from '../chain/views.ts'
import { expandWorknetId } from '../chain/worknet-id.ts'
import { toStep, twinOf, type Via } from '../write/action.ts'
import { showAwp } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus } from '../write/endings.ts'
import { allocate, deallocate, reallocate } from './actions/allocation.ts'
import { type Allocation, readAllocations } from './allocations.ts'
import { thenEarn } from './endings.ts'
import { stakingError } from './errors.ts'

export interface Request {
  /** Another account, for which the signer is a delegate. */
  staker?: Address | undefined
  belowMinimum?: boolean
  /** Takes a short source id as it is, even though the full id also has stake. */
  literalId?: boolean
}

/** One agent, or several who share the amount. */
export interface AgentRequest {
  agent?: Address | undefined
  agents?: Address[] | undefined
}

export interface AllocateRequest extends Request, AgentRequest {
  via: Via
  worknet: bigint
  amount: AmountOrAll
}

export const seeStatus = { next: { command: 'query-status' } }

export async function planAllocate(context: WriteContext, request: AllocateRequest): Promise<Draft> {
  const { staker = context.signer, amount: asked } = request
  const amount =
    typeof asked === 'bigint' ? asked : takeAmount(context.host, asked, (await readStake(context.state, staker)).free)
  if (amount === 0n)
    throw stakingError('INSUFFICIENT_UNALLOCATED', `${staker} has no free stake to allocate.`, {
      ...seeStatus,
      remedy: 'Stake more, or move allocated stake with onchain-reallocate.',
    })
  return { steps: allocateSteps(context, { ...request, amount }), ending: await thenEarn(context, request) }
}

/** One step for each agent. Where the amount does not divide, the first agents get one wei more. */
export function allocateSteps(context: WriteContext, request: AllocateRequest & { amount: bigint }): Step[] {
  const { via, staker = context.signer, agent, agents = agent ? [agent] : [], belowMinimum = false } = request
  const worknet = expandWorknetId(context.chain, request.worknet)
  if (request.amount < agents.length)
    throw stakingError('INVALID_AMOUNT', 'The amount is less than one wei for each agent.')
  let left = request.amount
  return agents.map((agent, index) => {
    const rest = agents.slice(index)
    const who = rest.length > 1 ? { agents: rest.join() } : { agent }
    const flags = { ...who, worknet, amount: formatExact(left), belowMinimum }
    const amount = (left + BigInt(rest.length - 1)) / BigInt(rest.length)
    left -= amount
    const twin = twinOf(
      via,
      { command: 'relay-allocate', flags: { mode: 'allocate', ...flags } },
      { command: 'onchain-allocate', flags },
    )
    // The relay takes only the staker's own signature.
    return toStep(
      allocate,
      { staker, agent, worknet, amount, belowMinimum },
      via,
      staker === context.signer ? twin : undefined,
    )
  })
}

export async function planDeallocate(
  context: WriteContext,
  request: AllocateRequest & { agent: Address },
): Promise<Draft | Result> {
  const { via, staker = context.signer, agent } = request
  const { worknet, held, notes } = await findSource(context, request, agent, request.worknet)
  const amount = takeAmount(context.host, request.amount, held)
  if (amount === 0n)
    return thenCheckStatus('That agent has nothing allocated on that worknet.', { status: 'not_allocated' })
  const flags = { agent, worknet, amount: formatExact(amount), literalId: request.literalId }
  const twin = twinOf(
    via,
    { command: 'relay-allocate', flags: { mode: 'deallocate', ...flags } },
    { command: 'onchain-deallocate', flags },
  )
  const step = toStep(deallocate, { staker, agent, worknet, amount }, via, staker === context.signer ? twin : undefined)
  return { steps: [step], notes, ending: thenCheckStatus('The stake is deallocated.') }
}

export interface ReallocateRequest extends Request {
  fromAgent: Address
  fromWorknet: bigint
  toAgent: Address
  toWorknet: bigint
  amount: AmountOrAll
}

export async function planReallocate(context: WriteContext, request: ReallocateRequest): Promise<Draft> {
  const { staker = context.signer, fromAgent, toAgent: agent, belowMinimum = false } = request
  const { worknet: fromWorknet, held, notes } = await findSource(context, request, fromAgent, request.fromWorknet)
  const worknet = expandWorknetId(context.chain, request.toWorknet)
  const amount = takeAmount(context.host, request.amount, held)
  if (amount === 0n)
    throw stakingError(
      'INSUFFICIENT_ALLOCATION',
      `Agent ${fromAgent} has nothing allocated on worknet ${fromWorknet}.`,
      seeStatus,
    )
  if (fromAgent === agent && fromWorknet === worknet)
    throw coreError('BAD_FLAGS', 'The source and the destination are the same.')
  const step = toStep(
    reallocate,
    { staker, fromAgent, fromWorknet, agent, worknet, amount, belowMinimum },
    'transaction',
  )
  return { steps: [step], notes, ending: thenCheckStatus('The stake is moved.') }
}

/** Every allocation of `staker`, proved complete on the chain and then carried through any earlier steps. */
export async function listAllocations(context: WriteContext, staker: Address): Promise<Allocation[]> {
  const { state } = context
  const planned = state.earlier.flatMap(({ agent, worknet }) =>
    agent && worknet ? [{ agent: wireAddress.parse(agent), worknet: BigInt(String(worknet)) }] : [],
  )
  const found = [...(await readAllocations(context, state.actual, staker)), ...planned]
  const places = new Map(found.map((place) => [`${place.agent}:${place.worknet}`, place]))
  const entries = await Promise.all(
    [...places.values()].map(async ({ agent, worknet }) => ({
      agent,
      worknet,
      amount: await state.read(views.allocation(staker, agent, worknet)),
    })),
  )
  return entries.filter(({ amount }) => amount > 0n)
}

/** Other tools have left stake on short ids, so one that was typed is taken literally when only it has any. */
async function findSource(
  context: WriteContext,
  request: Request,
  agent: Address,
  typed: bigint,
): Promise<{ worknet: bigint; held: bigint; notes: string[] }> {
  const full = expandWorknetId(context.chain, typed)
  const read = (id: bigint): Promise<bigint> =>
    context.state.read(views.allocation(request.staker ?? context.signer, agent, id))
  const [onFull, onTyped] = await Promise.all([read(full), read(typed)])
  if (full === typed) return { worknet: full, held: onFull, notes: [] }
  if (request.literalId || (onFull === 0n && onTyped > 0n)) {
    return {
      worknet: typed,
      held: onTyped,
      notes: [`This takes stake from the short id ${typed}, which is no worknet and earns nothing.`],
    }
  }
  const notes =
    onTyped > 0n ? [`${showAwp(onTyped)} also sits on the short id ${typed}; --literal-id recovers it.`] : []
  return { worknet: full, held: onFull, notes }
}
