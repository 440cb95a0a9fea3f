import type { Address } from 'viem'
import { ToolkitError } from '../../core/errors.ts'
import { attempt } from '../../core/optional.ts'
import type { Option } from '../../core/result.ts'
import type { Context } from '../chain/context.ts'
import type { Reader } from '../chain/reader.ts'
import { sumAmounts } from '../chain/stake-totals.ts'
import type { Allocation } from '../staking/allocations.ts'
import { showPayee } from '../staking/print-holdings.ts'
import { judge, type Standing, type Verdict } from '../staking/standing.ts'
import { confirmBacking } from '../worknets/backing.ts'
import { noMinimum } from '../worknets/minimum.ts'
import { judgeSkill, type SkillReadiness } from '../worknets/skills/readiness.ts'
import { describeIdleStake, findIdleStake, type IdleStake, idleStakeOptions } from './idle-stake.ts'

/** A verdict that has looked at the worknet under each allocation. */
export interface Assessment extends Verdict {
  idle: IdleStake[]
  /** Whether every allocation was found, and its worknet's status read. */
  isComplete: boolean
}

interface Evidence {
  standing: Standing
  allocations: readonly Allocation[]
  /** By worknet, as the service reports it. */
  backing: ReadonlyMap<bigint, bigint> | undefined
}

export async function assess(
  context: Context,
  reader: Reader,
  { standing, allocations, backing }: Evidence,
): Promise<Assessment> {
  const { joined } = standing
  const [found, joinedBacking] = await Promise.all([
    attempt(findIdleStake(context, reader, allocations, standing.isActive)),
    joined ? confirmBacking(context, reader, joined.proven, backing?.get(joined.id)) : 0n,
  ])
  const idle = found instanceof ToolkitError ? [] : found
  const isIdle = (worknet: bigint): boolean =>
    found instanceof ToolkitError ? standing.isIdle(worknet) : idle.some((it) => it.worknet === worknet)
  const isComplete = !(found instanceof ToolkitError) && sumAmounts(allocations) === standing.stake.allocated
  return { ...judge({ ...standing, isIdle }, allocations, joinedBacking), idle, isComplete }
}

/** The message of the `ready` phase, which claims no more than was checked. */
export function describeReady(
  { membership, idle, isComplete }: Assessment,
  { address, paidTo }: Standing,
  skill: SkillReadiness | undefined,
): string {
  const doubts = [
    membership?.problem,
    describeIdleStake(idle),
    !isComplete && 'Not every allocation could be checked, so some stake may be on a worknet that is not active.',
  ].filter(Boolean)
  const isSetUp = membership && doubts.length === 0 && skill?.fields.skillFile && paidTo
  const isAllActive = !membership && doubts.length === 0
  return [
    isSetUp
      ? 'Everything is set up.'
      : `This account is registered${isAllActive ? ', and all its allocated stake is on active worknets' : ''}.`,
    ...doubts,
    skill?.summary,
    membership?.worknet?.minStake === 0n && !membership.problem && membership.backing === 0n && noMinimum,
    paidTo !== address && `Rewards go to ${showPayee({ address, paidTo })}.`,
  ]
    .filter(Boolean)
    .join(' ')
}

/** The skill of the joined worknet, if the agent can work there. */
export function judgeJoinedSkill({ host }: Context, { membership }: Assessment): SkillReadiness | undefined {
  return membership?.worknet && !membership.problem
    ? judgeSkill(host, membership.id, membership.worknet.skillsUri)
    : undefined
}

/** The message of the `stranded` phase. */
export function describeStranded({ idle }: Assessment): string {
  return describeIdleStake(idle) ?? 'No allocated stake is at work on an active worknet.'
}

/** Idle stake is offered to the joined worknet, if the agent can work there. */
export function rescueOptions({ idle, membership }: Assessment, staker: Address | undefined): Record<string, Option> {
  return idleStakeOptions(idle, { staker, toWorknet: membership?.problem ? undefined : membership?.id })
}
