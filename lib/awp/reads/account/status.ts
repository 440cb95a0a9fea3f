import { amountFields, formatAmount, formatInFull } from '../../../core/amount.ts'
import type { Option, Result, Way } from '../../../core/result.ts'
import { count, inert } from '../../../core/text.ts'
import type { Context } from '../../context.ts'
import { printWorknetId } from '../../worknet-id.ts'
import { type AddressFlag, chooseAddress } from '../address-flag.ts'
import { sumAmounts } from '../chain-account.ts'
import { optional } from '../optional.ts'
import { choosePage, type PageRequest, withRest } from '../page.ts'
import { labelWorknet } from '../worknets/directory.ts'
import { readReportedBacking } from './backing.ts'
import { allocateOption, browseOption, registrationOptions, shortfallOptions } from './choices.ts'
import { accountCaching, type Holdings, readHoldings } from './holdings.ts'
import * as print from './print-holdings.ts'
import { judge, type Membership, type Verdict } from './standing.ts'

const unstakeOption: Option = {
  label: 'Withdraw what has expired, freeing the allocations in its way. Needs gas',
  run: { command: 'onchain-unstake' },
}

const switchOption: Option = {
  label: 'Move the stake to an active worknet. Needs gas',
  run: { command: 'onchain-switch-worknet' },
  needs: ['--from-worknet', '--to-worknet'],
}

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
  const verdict = judge(standing, { allocations: holdings.reportedAllocations, backing }, allocations)
  const { membership } = verdict
  const positionRows = positions.map((position) => print.printPosition(position, block.timestamp))
  const allocationRows = allocations.map(print.printAllocation)
  const page = choosePage(flags, [positionRows, allocationRows], 5_000)
  const hints = listHints(holdings, membership)
  const { message, ...way } = advise(holdings, verdict, flags)
  return {
    message,
    ...withRest(way, page, { command: 'query-status', flags: { address: flags.address } }),
    fields: {
      address,
      chain: context.chain.label,
      ...print.printRegistration(standing.registration),
      balance: print.printBalance(standing.stake),
      positions: page.of(positionRows),
      positionCount: positions.length,
      allocations: page.of(allocationRows),
      allocationCount: allocations.length,
      joinedWorknet: membership && printMembership(membership),
      hints: hints.length > 0 ? hints : undefined,
      verified,
      indexerTrails,
      blockNumber: Number(block.number),
    },
    panels: [
      {
        title: 'my agent',
        rows: [
          ['address', address],
          ['chain', context.chain.label],
          ['status', print.showRole(standing.registration)],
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
      { title: 'hints', rows: hints },
    ],
  }
}

/** Never leads to preflight, which leads here. */
function advise(holdings: Holdings, { phase, membership }: Verdict, flags: AddressFlag): Way & { message: string } {
  const { standing, positions, block } = holdings
  const { stake } = standing
  const agent = flags.address ? undefined : standing.address
  if (phase === 'unregistered') {
    const message = 'This account is not registered. Registering is free; ask the user whether they want A or B.'
    return { message, nextAction: 'register', options: registrationOptions }
  }
  const allExpired = holdings.verified && positions.length > 0 && positions.every((it) => it.lockEnd <= block.timestamp)
  if (allExpired && stake.allocated > 0n) {
    const message = 'Every lock has ended. The stake can stay allocated, or be freed and withdrawn.'
    return { message, nextAction: 'deallocate_then_withdraw', options: { unstake: unstakeOption } }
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
        options: shortfallOptions({ agent, worknet: membership?.id }, stake.free),
      }
    case 'stranded':
      return {
        message: 'No allocated stake is at work on an active worknet.',
        nextAction: 'pick_worknet',
        options: { switch: switchOption, browse: browseOption },
      }
    case 'unplaced':
      return {
        message: 'This account is registered and has no worknet to work on. A free one needs no stake.',
        nextAction: 'pick_worknet',
        next: { command: 'query-worknets' },
      }
    case 'ready':
      return { message: 'Everything is set up.', nextAction: 'ready' }
  }
}

function listHints(
  { standing, positions, allocations, block }: Holdings,
  membership: Membership | undefined,
): string[] {
  const { stake, isIdle } = standing
  const expired = sumAmounts(positions.filter(({ lockEnd }) => lockEnd <= block.timestamp))
  const idle = sumAmounts(allocations.filter(({ worknet }) => isIdle(worknet)))
  const hasSkill = membership?.worknet?.skillsUri && !membership.problem
  return [
    membership?.problem,
    stake.free > 0n && `${formatAmount(stake.free)} AWP is staked but not allocated.`,
    idle > 0n && `${formatAmount(idle)} AWP is allocated to worknets that are not active.`,
    expired > 0n && `The locks on ${formatAmount(expired)} AWP have ended; onchain-unstake withdraws it.`,
    hasSkill && `The joined worknet has a skill; worknet-install-skill --worknet ${membership.id} fetches it.`,
  ].filter((hint): hint is string => Boolean(hint))
}

function printMembership({ id, worknet, backing, problem }: Membership): Record<string, unknown> {
  return {
    worknetId: printWorknetId(id),
    name: worknet && inert(worknet.name, 64),
    status: worknet?.status ?? 'None',
    ...amountFields('minStake', worknet?.minStake ?? 0n),
    ...amountFields('agentStake', backing),
    eligible: problem === undefined,
  }
}
