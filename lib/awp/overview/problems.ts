import type { Address } from 'viem'
import { formatAmount, formatInFull } from '../../core/amount.ts'
import type { Option } from '../../core/result.ts'
import { registrationOptions } from '../account/registration.ts'
import { sumAmounts } from '../chain/stake-totals.ts'
import type { Holdings } from '../staking/holdings.ts'
import { allocateOption, browseOption, shortfallOptions } from '../worknets/options.ts'
import { type Assessment, rescueOptions } from './assess.ts'
import { describeIdleStake } from './idle-stake.ts'

/** Something that keeps an account or its stake from work, and the ways to mend it. */
export interface Problem {
  text: string
  options: Record<string, Option>
}

export const unstakeOption: Option = {
  label: 'Withdraw what has expired, freeing the allocations in its way. Needs gas',
  run: { command: 'onchain-unstake' },
}

/** The gravest comes first. `lookedUp` is set for an account that was named, whose wallet this may not be. */
export function listProblems(holdings: Holdings, verdict: Assessment, lookedUp: Address | undefined): Problem[] {
  const { standing, positions, block } = holdings
  const { stake, registration, paidTo } = standing
  const { membership, idle } = verdict
  const agent = lookedUp ? undefined : standing.address
  const expired = sumAmounts(positions.filter(({ lockEnd }) => lockEnd <= block.timestamp))
  const free = {
    label: 'Deallocate the excess. Needs gas',
    run: { command: 'onchain-deallocate', flags: { staker: lookedUp } },
  }
  const found: [text: string | false | undefined, options: Problem['options']][] = [
    [!registration.registered && 'This account is not registered.', registrationOptions],
    [
      !paidTo && 'Nobody is paid for this agent: its chain of bindings is too long.',
      lookedUp ? {} : { unbind: { label: 'End the binding. Needs no gas', run: { command: 'relay-unbind' } } },
    ],
    [
      stake.allocated > stake.staked &&
        `${formatInFull(stake.allocated - stake.staked)} AWP more is allocated than staked.`,
      { deallocate: { ...free, needs: ['--agent', '--worknet', '--amount'] } },
    ],
    [describeIdleStake(idle), rescueOptions(verdict, lookedUp)],
    [
      membership?.problem,
      membership?.shortfall
        ? shortfallOptions({ agent, worknet: membership.id }, stake.free)
        : { browse: browseOption },
    ],
    [
      expired > 0n && `The locks on ${formatAmount(expired)} AWP have ended; onchain-unstake withdraws it.`,
      lookedUp ? {} : { unstake: unstakeOption },
    ],
    [
      stake.free > 0n && `${formatAmount(stake.free)} AWP is staked but not allocated.`,
      lookedUp
        ? {}
        : {
            allocate: allocateOption({
              agent,
              worknet: membership?.worknet?.status === 'Active' ? membership.id : undefined,
            }),
          },
    ],
  ]
  return found.flatMap(([text, options]) => (text ? [{ text, options }] : []))
}
