import { amountFields, formatAmount, formatInFull } from '../../core/amount.ts'
import { optional } from '../../core/optional.ts'
import { choosePage, type PageRequest, withRest } from '../../core/page.ts'
import type { Guidance, Option, Result } from '../../core/result.ts'
import { count, inert } from '../../core/text.ts'
import { registrationOptions } from '../account/registration.ts'
import type { Context } from '../chain/context.ts'
import { createReader } from '../chain/reader.ts'
import { sumAmounts } from '../chain/stake-totals.ts'
import { printWorknetId } from '../chain/worknet-id.ts'
import { accountCaching, type Holdings, readHoldings } from '../staking/holdings.ts'
import * as print from '../staking/print-holdings.ts'
import type { Membership } from '../staking/standing.ts'
import { type AddressFlag, chooseAddress } from '../wallet/address-flag.ts'
import { readReportedBacking } from '../worknets/backing.ts'
import { labelWorknet } from '../worknets/directory.ts'
import { allocateOption, browseOption, shortfallOptions } from '../worknets/options.ts'
import { type Assessment, assess, describeReady, describeStranded, rescueOptions } from './assess.ts'
import { describeIdleStake } from './idle-stake.ts'

const unstakeOption: Option = {
  label: 'Withdraw what has expired, freeing the allocations in its way. Needs gas',
  run: { command: 'onchain-unstake' },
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
  const verdict = await assess(context, createReader(context), { standing, allocations, backing })
  const { membership } = verdict
  const positionRows = positions.map((position) => print.printPosition(position, block.timestamp))
  const allocationRows = allocations.map(print.printAllocation)
  const page = choosePage(flags, [positionRows, allocationRows], 5_000)
  const hints = listHints(holdings, verdict)
  const { message, ...guidance } = advise(holdings, verdict, flags)
  return {
    message,
    ...withRest(guidance, page, { command: 'query-status', flags: { address: flags.address } }),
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
function advise(holdings: Holdings, verdict: Assessment, flags: AddressFlag): Guidance & { message: string } {
  const { phase, membership, idle } = verdict
  const { standing, positions, block } = holdings
  const { stake } = standing
  const agent = flags.address ? undefined : standing.address
  if (phase === 'unregistered') {
    const message = 'This account is not registered. Registering is free; ask the user whether they want A or B.'
    return { message, nextAction: 'register', options: registrationOptions }
  }
  const allExpired = holdings.verified && positions.length > 0 && positions.every((it) => it.lockEnd <= block.timestamp)
  if (allExpired && stake.allocated > 0n) {
    const message = `Every lock has ended. ${describeIdleStake(idle) ?? 'The stake can stay allocated, or be freed and withdrawn.'}`
    const options = { unstake: unstakeOption, ...rescueOptions(verdict, flags.address) }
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
        options: {
          ...shortfallOptions({ agent, worknet: membership?.id }, stake.free),
          ...rescueOptions(verdict, flags.address),
        },
      }
    case 'stranded':
      return {
        message: describeStranded(verdict),
        nextAction: 'pick_worknet',
        options: { ...rescueOptions(verdict, flags.address), browse: browseOption },
      }
    case 'unplaced':
      return {
        message: 'This account is registered and has no worknet to work on. A free one needs no stake.',
        nextAction: 'pick_worknet',
        next: { command: 'query-worknets' },
      }
    case 'ready':
      return {
        message: describeReady(verdict),
        nextAction: 'ready',
        ...(idle.length > 0 && { options: rescueOptions(verdict, flags.address) }),
      }
  }
}

function listHints({ standing, positions, block }: Holdings, { membership, idle }: Assessment): string[] {
  const { stake } = standing
  const expired = sumAmounts(positions.filter(({ lockEnd }) => lockEnd <= block.timestamp))
  const hasSkill = membership?.worknet?.skillsUri && !membership.problem
  return [
    membership?.problem,
    stake.free > 0n && `${formatAmount(stake.free)} AWP is staked but not allocated.`,
    describeIdleStake(idle),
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
