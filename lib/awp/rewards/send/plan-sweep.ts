import type { Address } from 'viem'
import type { Result } from '../../../core/result.ts'
import type { Ending, Step } from '../../../plan/format.ts'
import type { Draft } from '../../../plan/types.ts'
import { batchDeallocate } from '../../staking/actions/allocation.ts'
import { withdraw } from '../../staking/actions/position.ts'
import { planUnstake } from '../../staking/plan-withdraw.ts'
import { type WriteContext, withChanges } from '../../write/context.ts'
import { thenCheckStatus } from '../../write/endings.ts'
import { type Catalog, type Operation, toOperation } from '../../write/operation.ts'
import { balanceOf, gasCoin, listTokens, printHolding, showAmount } from './asset.ts'
import type { Payment } from './confirm.ts'
import type { Destination } from './flags.ts'
import { sendToken, toPaymentStep } from './payment.ts'
import { resolveDestination } from './recipient.ts'
import { splitGas } from './reserve.ts'
import { describeStaying, type Staying, tryPositions } from './staying.ts'

export interface SweepRequest {
  to: Destination
  unstake: boolean
  gas: boolean
}

/** The steps that can come before the last payment. */
const catalog: Catalog = { actions: [batchDeallocate, withdraw, sendToken], refusals: [] }

/** Withdraws if asked, then sends AWP, each worknet's token and, last because it pays for the rest, the gas coin. */
export async function planSweep(context: WriteContext, request: SweepRequest): Promise<Draft | Result> {
  const { signer, state } = context
  const { unstake, gas } = request
  const [to, unstaking, tokens, positions] = await Promise.all([
    resolveDestination(context, request.to, { command: 'onchain-sweep', flags: { unstake, gas } }),
    unstake ? planUnstake(context, undefined) : undefined,
    listTokens(context),
    tryPositions(context),
  ])
  const toOperations = (steps: Step[]): Operation[] => steps.map((step) => toOperation({ catalog, signer }, step))
  const withdrawals = unstaking && 'steps' in unstaking ? unstaking.steps : []
  const after = {
    ...context,
    state: withChanges(
      state,
      toOperations(withdrawals).flatMap(({ changes }) => changes),
    ),
  }
  const [held, staying] = await Promise.all([
    Promise.all(tokens.map(async (it) => ({ ...it, to, amount: await after.state.read(balanceOf(it, signer)) }))),
    describeStaying(after, positions),
  ])
  const payments: Payment[] = held.filter(({ amount }) => amount > 0n)
  const steps = [...withdrawals, ...payments.map((it) => toPaymentStep(it, to, it.amount))]
  const notes = [...staying.sentences]
  if (gas) {
    const { amount, kept } = await splitGas(context, to, toOperations(steps))
    if (amount > 0n) {
      payments.push({ ...gasCoin, to, amount })
      steps.push(toPaymentStep(gasCoin, to, amount, kept))
      if (staying.staked > 0n) notes.push('Withdrawing the stake that stays will need gas again.')
    } else notes.push(`No ${context.chain.gasSymbol} is sent, since fees could use up what there is.`)
  }
  const ending = describeSweep(context, to, payments, notes, staying)
  if (steps.length > 0) return { steps, notes, ending }
  const run = { command: 'onchain-sweep', flags: { to: request.to, unstake: true, gas } }
  const options = { unstake: { label: 'Withdraw the unlocked stake and send it too', run } }
  return { ...ending, ...(staying.withdrawable > 0n && { options }) }
}

function describeSweep(
  context: WriteContext,
  to: Address,
  payments: Payment[],
  notes: string[],
  staying: Staying,
): Ending {
  const amounts = payments.map((it) => showAmount(context, it, it.amount))
  const outcome = payments.length > 0 ? `Sent to ${to}: ${amounts.join('; ')}.` : 'The account holds nothing to send.'
  return thenCheckStatus([outcome, ...notes].join(' '), {
    ...(payments.length === 0 && { status: 'nothing_to_send' }),
    recipient: to,
    swept: payments.map((it) => printHolding(it, it.amount)),
    ...staying.fields,
  })
}
