import type { Address } from 'viem'
import { formatInFull } from '../../core/amount.ts'
import { hasCode } from '../../core/errors.ts'
import type { Caching } from '../../net/types.ts'
import { type Registration, readRegistration } from '../account/registration.ts'
import type { Context } from '../chain/context.ts'
import { activeWorknetIds } from '../chain/protocol-views.ts'
import { createReader, type Reader } from '../chain/reader.ts'
import { readStake, type Stake, sumAmounts } from '../chain/stake-totals.ts'
import { resolvedRecipient } from '../chain/views.ts'
import { homeChainOf, isShortId } from '../chain/worknet-id.ts'
import { type ProvenBacking, readProvenBacking } from '../worknets/backing.ts'
import { openHomeOf } from '../worknets/directory.ts'
import { readJoined } from '../worknets/joined-file.ts'
import { readWorknet, type Worknet } from '../worknets/worknet.ts'
import type { Allocation } from './allocations.ts'

/** A longer list would cost more gas than a public RPC allows. */
const mostActiveIds = 1_000

/** What one look at the chain says of an account. */
export interface Standing {
  address: Address
  registration: Registration
  /** Who gets the rewards in the end. Undefined if the chain of bindings is too long to resolve. */
  paidTo: Address | undefined
  stake: Stake
  /** Whether a worknet is known not to be active. Another chain's is given the benefit of the doubt. */
  isIdle(worknet: bigint): boolean
  /** Whether a worknet is known to be active. */
  isActive(worknet: bigint): boolean
  /** `worknet` is undefined once its record is gone. */
  joined: { id: bigint; worknet: Worknet | undefined; proven: ProvenBacking & { own: bigint } } | undefined
}

export async function readStanding(
  context: Context,
  reader: Reader,
  address: Address,
  cache?: Caching,
): Promise<Standing> {
  const id = readJoined(context, address)
  const [registration, paidTo, stake, ids, joined] = await Promise.all([
    readRegistration(reader, address),
    reader.tryRead(resolvedRecipient(address)),
    readStake(reader, address),
    reader.tryRead(activeWorknetIds(mostActiveIds)),
    id === undefined ? undefined : readChoice(context, reader, { address, id, cache }),
  ])
  const active = ids && ids.length < mostActiveIds ? new Set(ids) : undefined
  const isIdle = (worknet: bigint): boolean =>
    isShortId(worknet) || (active !== undefined && homeChainOf(worknet) === context.chain.name && !active.has(worknet))
  return { address, registration, paidTo, stake, isIdle, isActive: (worknet) => active?.has(worknet) === true, joined }
}

async function readChoice(
  context: Context,
  reader: Reader,
  { address, id, cache }: { address: Address; id: bigint; cache: Caching | undefined },
): Promise<Standing['joined']> {
  const home = openHomeOf(context, id)
  const [worknet, proven] = await Promise.all([
    readWorknet(home, home === context ? reader : createReader(home, { cache }), id).catch((error: unknown) =>
      hasCode(error, 'UNKNOWN_WORKNET') ? undefined : Promise.reject(error),
    ),
    readProvenBacking(reader, address, id),
  ])
  return { id, worknet, proven }
}

/** How the joined worknet stands for this agent. */
export interface Membership {
  id: bigint
  worknet: Worknet | undefined
  backing: bigint
  /** What is missing to the minimum of an active worknet. */
  shortfall: bigint
  /** Why the agent cannot work there, as a sentence. */
  problem: string | undefined
}

/** `stranded` is stake allocated only to worknets that are not active. */
export type Phase = 'unregistered' | 'unallocated' | 'stranded' | 'understaked' | 'unplaced' | 'ready'

export interface Verdict {
  phase: Phase
  membership: Membership | undefined
}

/** The one judgement behind both preflight and query-status, so that they never send an agent back and forth. */
export function judge(standing: Standing, allocations: readonly Allocation[], joinedBacking: bigint): Verdict {
  const membership = judgeMembership(standing, joinedBacking)
  return { phase: findPhase(standing, allocations, membership), membership }
}

function findPhase(standing: Standing, allocations: readonly Allocation[], membership: Membership | undefined): Phase {
  const { registration, stake, joined, isIdle } = standing
  if (!registration.registered) return 'unregistered'
  if (stake.allocated > stake.staked) return 'stranded'
  if (stake.staked > 0n && stake.allocated === 0n) return 'unallocated'
  const isProved = sumAmounts(allocations) === stake.allocated
  if (stake.allocated > 0n && isProved && allocations.every(({ worknet }) => isIdle(worknet))) return 'stranded'
  if (membership && !membership.problem) return 'ready'
  const idleElsewhere = sumAmounts(allocations.filter(({ worknet }) => worknet !== joined?.id && isIdle(worknet)))
  if (stake.allocated - idleElsewhere > (joined?.proven.own ?? 0n)) return 'ready'
  return membership?.shortfall ? 'understaked' : 'unplaced'
}

function judgeMembership({ joined }: Standing, backing: bigint): Membership | undefined {
  if (!joined) return undefined
  const { id, worknet } = joined
  if (worknet?.status !== 'Active') {
    const problem = `The joined worknet ${id} is ${worknet?.status.toLowerCase() ?? 'gone'}, so it is no longer active.`
    return { id, worknet, backing, shortfall: 0n, problem }
  }
  if (backing >= worknet.minStake) return { id, worknet, backing, shortfall: 0n, problem: undefined }
  const problem = `The joined worknet ${id} asks for ${formatInFull(worknet.minStake)} AWP, and ${formatInFull(backing)} is allocated to this agent there.`
  return { id, worknet, backing, shortfall: worknet.minStake - backing, problem }
}
