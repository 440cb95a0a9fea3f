import type { Address } from 'viem'
import { formatExact } from '../../core/amount.ts'
import { coreError } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import type { Step } from '../../plan/format.ts'
import type { Draft } from '../../plan/types.ts'
import { allocate, deallocate, reallocate } from '../actions/allocation.ts'
import { ruleError } from '../actions/errors.ts'
import { wireAddress } from '../api/wire.ts'
import * as views from '../chain/views.ts'
import type { AmountOrAll } from '../flags.ts'
import { readStake } from '../reads/chain-account.ts'
import { type Allocation, readAllocations } from '../reads/chain-allocations.ts'
import { expandWorknetId, printWorknetId } from '../worknet-id.ts'
import { toStep, type Via } from '../write/action.ts'
import { showAwp } from '../write/change.ts'
import type { Scene } from '../write/world.ts'
import { twinOf } from './account.ts'
import { thenCheckStatus, thenEarn } from './endings.ts'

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

export async function planAllocate(scene: Scene, request: AllocateRequest): Promise<Draft> {
  const { staker = scene.signer } = request
  const amount = request.amount === 'all' ? (await readStake(scene.world, staker)).free : request.amount
  if (amount === 0n) throw ruleError('INSUFFICIENT_UNALLOCATED', `${staker} has no free stake to allocate.`, seeStatus)
  return { steps: [allocateStep(scene, { ...request, amount })], ending: thenEarn() }
}

export function allocateStep(scene: Scene, request: AllocateRequest & { amount: bigint }): Step {
  const { via, staker = scene.signer, agent, amount, belowMinimum = false } = request
  const worknet = expandWorknetId(scene.chain, request.worknet)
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
    staker === scene.signer ? twin : undefined,
  )
}

export async function planDeallocate(scene: Scene, request: AllocateRequest): Promise<Draft | Result> {
  const { via, staker = scene.signer, agent } = request
  const { worknet, held, notes } = await findSource(scene, request, agent, request.worknet)
  const amount = request.amount === 'all' ? held : request.amount
  if (amount === 0n)
    return thenCheckStatus('That agent has nothing allocated on that worknet.', { status: 'not_allocated' })
  const flags = { agent, worknet, amount: formatExact(amount), literalId: request.literalId }
  const twin = twinOf(
    via,
    { command: 'relay-allocate', flags: { mode: 'deallocate', ...flags } },
    { command: 'onchain-deallocate', flags },
  )
  const step = toStep(deallocate, { staker, agent, worknet, amount }, via, staker === scene.signer ? twin : undefined)
  return { steps: [step], notes, ending: thenCheckStatus('The stake is deallocated.') }
}

export interface ReallocateRequest extends Request {
  fromAgent: Address
  fromWorknet: bigint
  toAgent: Address
  toWorknet: bigint
  amount: AmountOrAll
}

export async function planReallocate(scene: Scene, request: ReallocateRequest): Promise<Draft> {
  const { staker = scene.signer, fromAgent, toAgent: agent, belowMinimum = false } = request
  const { worknet: fromWorknet, held, notes } = await findSource(scene, request, fromAgent, request.fromWorknet)
  const worknet = expandWorknetId(scene.chain, request.toWorknet)
  const amount = request.amount === 'all' ? held : request.amount
  if (amount === 0n)
    throw ruleError(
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

export async function planSwitch(scene: Scene, request: SwitchRequest): Promise<Draft> {
  const { staker = scene.signer, fromWorknet, toWorknet, amount } = request
  const [from, to] = [expandWorknetId(scene.chain, fromWorknet), expandWorknetId(scene.chain, toWorknet)]
  const isSource = ({ worknet }: Allocation): boolean => worknet === from || worknet === fromWorknet
  const agents = request.agent
    ? [request.agent]
    : (await listAllocations(scene, staker)).filter(isSource).map((it) => it.agent)
  if (agents.length === 0)
    throw ruleError('INSUFFICIENT_ALLOCATION', `${staker} has nothing allocated on worknet ${from}.`, seeStatus)
  const drafts = await Promise.all(
    [...new Set(agents)].map((agent) =>
      planReallocate(scene, { ...request, fromAgent: agent, toAgent: agent, amount }),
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
export async function listAllocations(scene: Scene, staker: Address): Promise<Allocation[]> {
  const { world } = scene
  const planned = world.earlier.flatMap(({ agent, worknet }) =>
    agent && worknet ? [{ agent: wireAddress.parse(agent), worknet: BigInt(String(worknet)) }] : [],
  )
  const found = [...(await readAllocations(scene, world.actual, staker)), ...planned]
  const places = new Map(found.map((place) => [`${place.agent}:${place.worknet}`, place]))
  const entries = await Promise.all(
    [...places.values()].map(async ({ agent, worknet }) => ({
      agent,
      worknet,
      amount: await world.read(views.allocation(staker, agent, worknet)),
    })),
  )
  return entries.filter(({ amount }) => amount > 0n)
}

/** Other tools have left stake on short ids, so one that was typed is taken literally when only it has any. */
async function findSource(
  scene: Scene,
  request: Request,
  agent: Address,
  typed: bigint,
): Promise<{ worknet: bigint; held: bigint; notes: string[] }> {
  const full = expandWorknetId(scene.chain, typed)
  const read = (id: bigint): Promise<bigint> =>
    scene.world.read(views.allocation(request.staker ?? scene.signer, agent, id))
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
