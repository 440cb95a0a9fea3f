// Flags that twins share, so that they read and are described alike.
import * as z from 'zod'
import { toggle, type Unused } from '../../core/flags.ts'
import { account, anyAddress } from '../address.ts'
import { awpAmountOrAll, positionId } from '../flags.ts'
import { days } from '../time.ts'
import { worknetId } from '../worknet-id.ts'

export const amount = awpAmountOrAll.describe('AWP, or all')
export const lockDays = days(1n).describe('Days until it can be withdrawn')
export const agent = account.describe('The agent that the stake backs; your own address for solo work')
/** The allocator takes any address as an agent, so stake may have to be recovered from any. */
export const sourceAgent = anyAddress.describe('The agent that the stake backs now')
export const worknet = worknetId.describe('Short or full id')
export const position = positionId.describe('Its token id, from query-status')
export const target = account.describe("The owner's address, which then decides where rewards go")
export const recipient = account.describe('The address that rewards are paid to')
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

export const delegation = {
  mode: z.enum(['grant', 'revoke']).describe('What to do'),
  delegate: account.describe('The address that may manage your allocations'),
}
