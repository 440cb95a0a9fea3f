import { amountFields, formatAmount } from '../../core/amount.ts'
import { choosePage, type PageRequest, withRest } from '../../core/page.ts'
import type { Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import { readBoundAgents } from '../account/bound-agents.ts'
import type { Context } from '../chain/context.ts'
import { readEachChain } from '../chain/each-chain.ts'
import { createReader } from '../chain/reader.ts'
import type { Stake } from '../chain/stake-totals.ts'
import * as views from '../chain/views.ts'
import { accountCaching, readHoldings } from '../staking/holdings.ts'
import * as print from '../staking/print-holdings.ts'
import { type AddressFlag, chooseAddress } from '../wallet/address-flag.ts'

/** Everything an account holds, on one chain or on all. Each chain's lists are checked against that chain. */
export async function queryPortfolio(
  context: Context,
  flags: AddressFlag & PageRequest & { allChains: boolean },
): Promise<Result> {
  const address = await chooseAddress(context, flags)
  const { answers, missing } = await readEachChain(context, flags.allChains, async (it) => {
    const [holdings, awp, agents] = await Promise.all([
      readHoldings(it, address),
      createReader(it, { cache: accountCaching(address) }).read(views.balance(address)),
      readBoundAgents(it, address),
    ])
    return { ...holdings, awp, agents }
  })
  const total = answers.map(({ standing }) => standing.stake).reduce(addStake)
  const awp = answers.reduce((sum, it) => sum + it.awp, 0n)
  const positions = answers.flatMap(({ chain, block, positions }) =>
    positions.map((position) => ({ position, heldOn: chain.label, now: block.timestamp })),
  )
  const allocations = answers.flatMap(({ chain, allocations }) =>
    print.sortAllocations(allocations).map((allocation) => ({ allocation, heldOn: chain.label })),
  )
  const agents = answers.flatMap(({ chain, agents }) => agents.map((agent) => ({ agent, boundOn: chain.label })))
  const positionRows = positions.map(({ position, heldOn, now }) => ({ ...print.printPosition(position, now), heldOn }))
  const allocationRows = allocations.map(({ allocation, heldOn }) => ({ ...print.printAllocation(allocation), heldOn }))
  const page = choosePage(flags, [positionRows, allocationRows, agents], 5_000)
  const own = answers.find(({ chain }) => chain.name === context.chain.name)
  const on = (label: string, [name, value]: [string, string]): [string, string] => [
    flags.allChains ? `${label} ${name}` : name,
    value,
  ]
  const repeat = { command: 'query-portfolio', flags: { address: flags.address, allChains: flags.allChains } }
  return {
    message: `${formatAmount(total.staked)} AWP is staked in ${count(positions.length, 'position')} on ${count(answers.length, 'chain')}.`,
    ...withRest({ nextAction: 'info_only' }, page, repeat),
    fields: {
      address,
      ...(own && print.printRegistration(own.standing.registration)),
      resolvedRecipient: own && (own.standing.paidTo ?? null),
      balance: { ...print.printBalance(total), ...amountFields('inWallet', awp) },
      chains: answers.map(({ chain, standing, awp, indexerTrails }) => ({
        chain: chain.label,
        chainId: chain.id,
        ...print.printRegistration(standing.registration),
        resolvedRecipient: standing.paidTo ?? null,
        ...print.printBalance(standing.stake),
        ...amountFields('inWallet', awp),
        indexerTrails,
      })),
      missingChains: missing,
      positions: page.of(positionRows),
      positionCount: positions.length,
      allocations: page.of(allocationRows),
      allocationCount: allocations.length,
      boundAgents: page.of(agents),
      verified: missing.length === 0 && answers.every(({ verified }) => verified),
    },
    panels: [
      {
        title: 'portfolio',
        rows: [['address', address], ['in the wallet', `${formatAmount(awp)} AWP`], ...print.showBalance(total)],
      },
      {
        title: 'chains',
        rows: answers.map(({ chain, standing }) => [
          chain.label,
          `${formatAmount(standing.stake.staked)} AWP staked; ${print.showRole(standing.registration)}; rewards go to ${print.showPayee(standing)}`,
        ]),
      },
      {
        title: count(positions.length, 'position'),
        rows: page.of(positions).map((it) => on(it.heldOn, print.showPosition(it.position, it.now))),
      },
      {
        title: count(allocations.length, 'allocation'),
        rows: page.of(allocations).map((it) => on(it.heldOn, print.showAllocation(context, it.allocation))),
      },
      { title: 'bound agents', rows: page.of(agents).map(({ agent, boundOn }) => [agent, boundOn]) },
    ],
  }
}

function addStake(a: Stake, b: Stake): Stake {
  return { staked: a.staked + b.staked, allocated: a.allocated + b.allocated, free: a.free + b.free }
}
