import type { Address } from 'viem'
import { formatExact } from '../../core/amount.ts'
import { coreError } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import type { Step } from '../../plan/format.ts'
import type { Draft } from '../../plan/types.ts'
import type { AmountOrAll } from '../chain/amount.ts'
import { wireAddress } from '../chain/reply.ts'
import { readStake } from '../chain/stake-totals.ts'
import * as views from '../chain/views.ts'
import { expandWorknetId, printWorknetId } from '../chain/worknet-id.ts'
import { toStep, twinOf, type Via } from '../write/action.ts'
import { showAwp } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus } from '../write/endings.ts'
import { allocate, deallocate, reallocate } from './actions/allocation.ts'
import { type Allocation, readAllocations } from './allocations.ts'
import { thenEarn } from './endings.ts'
import { stakingError } from './errors.ts'

interface Request {
  /** Another account, for which the signer is a delegate. */
  staker?: Address | undefined
  belowMinimum?: boolean
  /** Takes a short source id as it is, even though the full id also has stake. */
  literalId?: boolean
}

export interface AllocateRequest extends Request {
  via: Via
  agent: Address
  worknet: bigint
  amount: AmountOrAll
}

const seeStatus = { next: { command: 'query-status' } }

export async function planAllocate(context: WriteContext, request: AllocateRequest): Promise<Draft> {
  const { staker = context.signer } = request
  const amount = request.amount === 'all' ? (await readStake(context.state, staker)).free : request.amount
  if (amount === 0n)
    throw stakingError('INSUFFICIENT_UNALLOCATED', `${staker} has no free stake to allocate.`, seeStatus)
  return { steps: [allocateStep(context, { ...request, amount })], ending: thenEarn() }
}

export function allocateStep(context: WriteContext, request: AllocateRequest & { amount: bigint }): Step {
  const { via, staker = context.signer, agent, amount, belowMinimum = false } = request
  const worknet = expandWorknetId(context.chain, request.worknet)
  const flags = { agent, worknet, amount: formatExact(amount), belowMinimum }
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
}

export async function planDeallocate(context: WriteContext, request: AllocateRequest): Promise<Draft | Result> {
  const { via, staker = context.signer, agent } = request
  const { worknet, held, notes } = await findSource(context, request, agent, request.worknet)
  const amount = request.amount === 'all' ? held : request.amount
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
  const amount = request.amount === 'all' ? held : request.amount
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

export interface SwitchRequest extends Request {
  fromWorknet: bigint
  toWorknet: bigint
  agent?: Address | undefined
  /** For each agent. */
  amount: AmountOrAll
}

export async function planSwitch(context: WriteContext, request: SwitchRequest): Promise<Draft> {
  const { staker = context.signer, fromWorknet, toWorknet, amount } = request
  const [from, to] = [expandWorknetId(context.chain, fromWorknet), expandWorknetId(context.chain, toWorknet)]
  const isSource = ({ worknet }: Allocation): boolean => worknet === from || worknet === fromWorknet
  const agents = request.agent
    ? [request.agent]
    : (await listAllocations(context, staker)).filter(isSource).map((it) => it.agent)
  if (agents.length === 0)
    throw stakingError('INSUFFICIENT_ALLOCATION', `${staker} has nothing allocated on worknet ${from}.`, seeStatus)
  const drafts = await Promise.all(
    [...new Set(agents)].map((agent) =>
      planReallocate(context, { ...request, fromAgent: agent, toAgent: agent, amount }),
    ),
  )
  const fields = {
    status: 'switched',
    moved: drafts.length,
    fromWorknet: printWorknetId(from),
    toWorknet: printWorknetId(to),
  }
  return {
    steps: drafts.flatMap((draft) => draft.steps),
    notes: drafts.flatMap((draft) => draft.notes ?? []),
    ending: thenCheckStatus(`${count(drafts.length, 'allocation')} moved.`, fields),
  }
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
