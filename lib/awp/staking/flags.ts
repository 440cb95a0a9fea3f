import type * as z from 'zod'
import { bigInteger, textFlag, toggle, type Unused } from '../../core/flags.ts'
import { target } from '../account/flags.ts'
import { account, anyAddress } from '../chain/address.ts'
import { awpAmountOrAll } from '../chain/amount.ts'
import { days } from '../chain/time.ts'
import { worknet } from '../worknets/flags.ts'

/** The token id of a veAWP position. */
export const positionId: z.ZodType<bigint, string> = textFlag((text) => text.replace(/^#/, '')).pipe(
  bigInteger(1n, 2n ** 53n - 1n),
)

export const amount = awpAmountOrAll.describe('AWP, or all')
export const lockDays = days(1n).describe('Days until it can be withdrawn')
export const agent = account.describe('The agent that the stake backs; your own address for solo work')
/** The allocator takes any address as an agent, so stake may have to be recovered from any. */
export const sourceAgent = anyAddress.describe('The agent that the stake backs now')
export const position = positionId.describe('Its token id, from query-status')
export const staker = account.optional().describe('Act for this account, which made you its delegate')
export const belowMinimum = toggle.describe("Allocate even if the agent stays under the worknet's minimum")
export const literalId = toggle.describe(
  'Take a short source id as it is, to recover stake that another tool left there',
)

export const staking = { amount, lockDays, agent: agent.optional(), worknet: worknet.optional(), belowMinimum }

export const onboarding = {
  target: target.optional(),
  amount: amount.optional(),
  lockDays: lockDays.optional(),
  worknet: worknet.optional(),
  belowMinimum,
}

export function unusedWithoutWorknet(flags: { worknet?: bigint | undefined }): Unused | undefined {
  return flags.worknet === undefined ? { mode: 'a command with no --worknet', keys: ['belowMinimum'] } : undefined
}
