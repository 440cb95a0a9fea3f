import type { Address } from 'viem'
import { formatAmount, formatExact } from '../../core/amount.ts'
import { coreError } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import type { Draft } from '../../plan/types.ts'
import { planRegister } from '../account/plan-account.ts'
import type { AmountOrAll } from '../chain/amount.ts'
import { formatDays } from '../chain/time.ts'
import { expandWorknetId, printWorknetId } from '../chain/worknet-id.ts'
import type { Via } from '../write/action.ts'
import { twinOf } from '../write/action.ts'
import type { WriteContext } from '../write/context.ts'
import { thenPickWorknet } from '../write/endings.ts'
import { thenAllocate, thenEarn } from './endings.ts'
import type { LockRequest } from './lock-end.ts'
import { resolveStake, stakeSteps } from './plan-stake.ts'

export interface OnboardRequest extends LockRequest {
  via: Via
  target?: Address | undefined
  amount?: AmountOrAll | undefined
  worknet?: bigint | undefined
  belowMinimum: boolean
}

/** Registers if need be, then stakes and allocates as far as the flags go. As in the Python tool, a target is also the agent. */
export async function planOnboard(context: WriteContext, request: OnboardRequest): Promise<Draft | Result> {
  const { via, target, worknet, belowMinimum } = request
  const address = context.signer
  if (request.amount === undefined) {
    if (request.lockDays ?? request.until ?? worknet)
      throw coreError(
        'BAD_FLAGS',
        '--lock-days, --until and --worknet need --amount. A free worknet is joined with worknet-join.',
      )
    // Registering alone stays free whichever command is used.
    const registration = await planRegister(context, { via: 'relay', target })
    const ending = thenPickWorknet('The account is registered.', { status: 'registered', address })
    return 'steps' in registration ? { ...registration, ending } : ending
  }
  const [registration, resolved] = await Promise.all([
    planRegister(context, { via, target }),
    resolveStake(context, { ...request, amount: request.amount }),
  ])
  const { amount, lockDays } = resolved
  const agent = target ?? address
  const flags = { target, amount: formatExact(amount), lockDays: formatDays(lockDays), worknet, belowMinimum }
  const twin = twinOf(via, { command: 'relay-onboard', flags }, { command: 'onchain-onboard', flags })
  const steps = [
    ...('steps' in registration ? registration.steps.map((step) => ({ ...step, twin })) : []),
    ...stakeSteps(context, { via, ...resolved, agent: worknet ? agent : undefined, worknet, belowMinimum }),
  ]
  const shown = { address, amount: formatAmount(amount), amount_wei: amount }
  if (!worknet) return { steps, ending: thenAllocate(via, agent, flags.amount, { status: 'deposited', ...shown }) }
  const allocatedTo = { agent, worknet: printWorknetId(expandWorknetId(context.chain, worknet)) }
  return {
    steps,
    ending: await thenEarn(
      context,
      { agent, worknet },
      { status: 'onboarded', ...shown, deposited: shown.amount, deposited_wei: amount, allocatedTo },
    ),
  }
}
