import { amountFields, formatAmount, formatInFull } from '../../core/amount.ts'
import { optional } from '../../core/optional.ts'
import { choosePage, type PageRequest, withRest } from '../../core/page.ts'
import type { Guidance, Result } from '../../core/result.ts'
import { count, inert } from '../../core/text.ts'
import type { Context } from '../chain/context.ts'
import { createReader } from '../chain/reader.ts'
import { printWorknetId } from '../chain/worknet-id.ts'
import { accountCaching, type Holdings, readHoldings } from '../staking/holdings.ts'
import * as print from '../staking/print-holdings.ts'
import type { Membership } from '../staking/standing.ts'
import { type AddressFlag, chooseAddress } from '../wallet/address-flag.ts'
import { readReportedBacking } from '../worknets/backing.ts'
import { labelWorknet } from '../worknets/directory.ts'
import { minimumFields } from '../worknets/minimum.ts'
import { allocateOption, browseOption, skillOption } from '../worknets/options.ts'
import type { SkillReadiness } from '../worknets/skills/readiness.ts'
import { type Assessment, assess, describeReady, describeStranded, judgeJoinedSkill } from './assess.ts'
import { describeIdleStake } from './idle-stake.ts'
import { listProblems, unstakeOption } from './problems.ts'

/** An account's registration, stake, positions and allocations, checked against the chain. */
export async function queryStatus(context: Context, flags: AddressFlag & PageRequest): Promise<Result> {
  const address = await chooseAddress(context, flags)
  const [holdings, backing] = await Promise.all([
    readHoldings(context, address),
    optional(
      context,
      'the stake that others allocated to this agent',
      readReportedBacking(context, address, accountCaching(address)),
    ),
  ])
  const { standing, block, positions, verified, indexerTrails } = holdings
  const allocations = print.sortAllocations(holdings.allocations)
  const verdict = await assess(context, createReader(context), { standing, allocations, backing })
  const { membership } = verdict
  const positionRows = positions.map((position) => print.printPosition(position, block.timestamp))
  const allocationRows = allocations.map(print.printAllocation)
  const page = choosePage(flags, [positionRows, allocationRows], 5_000)
  const problems = listProblems(holdings, verdict, flags.address)
  const skill = judgeJoinedSkill(context, verdict)
  const install = flags.address ? undefined : skill?.install
  const hints = [
    ...problems.map(({ text }) => text),
    ...(install ? ["worknet-install-skill fetches the joined worknet's skill."] : []),
  ]
  const { message, ...advice } = advise(holdings, verdict, flags, skill)
  const mends = problems.flatMap(({ options }) => Object.entries(options))
  const options = { ...Object.fromEntries(mends), ...advice.options }
  // With choices to make there is no next command, so the skill becomes one of them.
  const guidance =
    Object.keys(options).length > 0
      ? { ...advice, next: undefined, options: { ...options, ...(install && { skill: skillOption(install) }) } }
      : { ...advice, next: install ?? advice.next }
  return {
    message,
    ...withRest(guidance, page, { command: 'query-status', flags: { address: flags.address } }),
    fields: {
      problems: problems.map(({ text, options }) => ({ problem: text, options: Object.keys(options) })),
      address,
      chain: context.chain.label,
      ...print.printRegistration(standing.registration),
      resolvedRecipient: standing.paidTo ?? null,
      balance: print.printBalance(standing.stake),
      positions: page.of(positionRows),
      positionCount: positions.length,
      allocations: page.of(allocationRows),
      allocationCount: allocations.length,
      joinedWorknet: membership && printMembership(membership),
      skill: skill?.fields,
      hints: hints.length > 0 ? hints : undefined,
      verified,
      indexerTrails,
      blockNumber: Number(block.number),
    },
    panels: [
      { title: 'problems', rows: problems.map(({ text }) => text) },
      {
        title: 'my agent',
        rows: [
          ['address', address],
          ['chain', context.chain.label],
          ['status', print.showRole(standing.registration)],
          ['rewards go to', print.showPayee(standing)],
          ['worknet', membership ? labelWorknet(context, membership.id) : 'none joined'],
          ...print.showBalance(standing.stake),
          ['checked', verified ? `against block ${block.number}` : 'totals only'],
        ],
      },
      {
        title: count(positions.length, 'position'),
        rows: page.of(positions).map((it) => print.showPosition(it, block.timestamp)),
      },
      {
        title: count(allocations.length, 'allocation'),
        rows: page.of(allocations).map((it) => print.showAllocation(context, it)),
      },
      { title: 'skill', rows: skill ? [skill.fields.skillFile ?? skill.summary] : [] },
    ],
  }
}

/** Never leads to preflight, which leads here. */
function advise(
  holdings: Holdings,
  verdict: Assessment,
  flags: AddressFlag,
  skill: SkillReadiness | undefined,
): Guidance & { message: string } {
  const { phase, membership, idle } = verdict
  const { standing, positions, block } = holdings
  const { stake } = standing
  const agent = flags.address ? undefined : standing.address
  if (phase === 'unregistered') {
    const message = 'This account is not registered. Registering is free; ask the user whether they want A or B.'
    return { message, nextAction: 'register' }
  }
  const allExpired = holdings.verified && positions.length > 0 && positions.every((it) => it.lockEnd <= block.timestamp)
  if (allExpired && stake.allocated > 0n) {
    const message = `Every lock has ended. ${describeIdleStake(idle) ?? 'The stake can stay allocated, or be freed and withdrawn.'}`
    const options = { unstake: unstakeOption }
    return { message, nextAction: 'deallocate_then_withdraw', options }
  }
  switch (phase) {
    case 'unallocated':
      return {
        message: `${formatAmount(stake.staked)} AWP is staked and none is allocated. Ask the user where it should go.`,
        nextAction: 'allocate',
        options: {
          allocate: allocateOption({ agent }),
          browse: browseOption,
          ...(allExpired && { unstake: unstakeOption }),
        },
      }
    case 'understaked':
      return {
        message: `The joined worknet needs ${formatInFull(membership?.shortfall ?? 0n)} AWP more behind this agent, from any staker.`,
        nextAction: stake.free > 0n ? 'allocate' : 'pick_worknet',
      }
    case 'stranded':
      return {
        message: describeStranded(verdict),
        nextAction: 'pick_worknet',
        options: { browse: browseOption },
      }
    case 'unplaced':
      return {
        message: 'This account is registered and has no worknet to work on.',
        nextAction: 'pick_worknet',
        next: { command: 'query-worknets' },
      }
    case 'ready':
      return { message: describeReady(verdict, standing, skill), nextAction: 'ready' }
  }
}

function printMembership({ id, worknet, backing, problem }: Membership): Record<string, unknown> {
  return {
    worknetId: printWorknetId(id),
    name: worknet && inert(worknet.name, 64),
    status: worknet?.status ?? 'None',
    ...minimumFields(worknet?.minStake ?? 0n),
    ...amountFields('agentStake', backing),
    eligible: problem === undefined,
  }
}
