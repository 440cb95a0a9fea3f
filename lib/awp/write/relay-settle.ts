import type { Address } from 'viem'
import * as z from 'zod'
import { formatInFull } from '../../core/amount.ts'
import type { Dead, Live, Settlement } from '../../plan/types.ts'
import { contracts, describeAddress, findContract } from '../chain/contracts.ts'
import { toTopic } from '../chain/logs.ts'
import { raiseMinBlock } from '../chain/min-block.ts'
import { hex } from '../chain/quantities.ts'
import { createReader } from '../chain/reader.ts'
import { type Receipt, readReceipts } from '../chain/receipt.ts'
import { wireInteger } from '../chain/reply.ts'
import { formatTime } from '../chain/time.ts'
import * as views from '../chain/views.ts'
import { nonceSpaces } from '../wallet/typed-data.ts'
import type { RelayForm } from './action.ts'
import { compare, measure } from './change.ts'
import { carrierError } from './errors.ts'
import type { Operation } from './operation.ts'
import { type Observe, poll } from './poll.ts'
import { baseline, proveByReceipt, proveByState, rebase, withheldOutlook } from './proof.ts'
import type { Account } from './review.ts'

export const relayAttempt = baseline.extend({
  /** The request, signatures included. Resending posts exactly this. */
  body: z.record(z.string(), z.unknown()),
  nonce: wireInteger,
  /** Null for a ballot. */
  deadline: wireInteger.nullable(),
  /** What the relay claimed to have broadcast. */
  txHashes: z.array(hex),
})

type RelayAttempt = z.output<typeof relayAttempt>

/** How many looks a receipt may trail the state that it caused. */
const receiptLag = 3

/** Judges a relayed signature by its nonce and its effect together. The relay's word only says where to look. */
export function settleRelayed(
  account: Account,
  operation: Operation,
  form: RelayForm<unknown>,
  attempt: RelayAttempt,
  wait: boolean,
): Promise<Settlement> {
  const { context, signer } = account
  const { deadline, txHashes } = attempt
  let pollsWithoutReceipt = 0

  const observe: Observe = async (isLast) => {
    const reader = createReader(context)
    const [nonce, allowance, after, block, { receipts, isWithheld }, hasLapsed] = await Promise.all([
      reader.read(views.nonce(nonceSpaces[form.spaces[0]].contract, signer)),
      form.permitSpender ? reader.read(views.allowance(signer, form.permitSpender)) : 0n,
      measure(reader, operation.changes),
      reader.block(),
      readReceipts(context, txHashes),
      form.hasLapsed?.(reader, operation.intent),
    ])
    // An earlier one may have spent only the permit.
    const receipt = receipts.findLast((found) => found && couldBeOurs(found, signer, attempt))
    const live = describeLive(deadline, block.timestamp)
    if (receipt && receipt.blockNumber > block.number) {
      raiseMinBlock(context, receipt.blockNumber)
      return observe(isLast)
    }
    const isSpent = nonce > attempt.nonce
    if (isSpent) {
      const byReceipt = receipt && (await proveByReceipt(account, operation, attempt, receipt, reader))
      if (byReceipt?.proof.effects.some((effect) => effect.ok)) return byReceipt
      if (txHashes.length > 0 && !receipt && !isWithheld && !isLast && ++pollsWithoutReceipt < receiptLag) return live
      const byState = await proveByState(account, operation, attempt, reader)
      if (byState) return byState
    }
    const isExpired = deadline !== null && block.timestamp > deadline
    if (allowance > 0n && (isSpent || isExpired)) {
      return { ...judgeAllowance(form, allowance, isExpired, live), isFinal: receipts.at(-1) !== undefined }
    }
    if (isSpent && isWithheld) return { state: 'live', outlook: withheldOutlook }
    if (isSpent)
      return displaced(`Another signature took the nonce of the ${operation.action.kind} step, which had no effect.`)
    const isDoneOtherwise =
      operation.action.repetition === 'once' && compare(operation.changes, attempt.before, after).hasMoved
    // A node that trails would show the signature as live again.
    if (isDoneOtherwise || isExpired || hasLapsed) raiseMinBlock(context, block.number)
    if (isDoneOtherwise) {
      return displaced(`The ${operation.action.kind} step was done another way, so its signature can no longer land.`)
    }
    if (isExpired) {
      const message = `The signature of the ${operation.action.kind} step expired unused at ${formatTime(deadline)}.`
      return { state: 'dead', error: carrierError('SIGNATURE_EXPIRED', message), offerTwin: true }
    }
    if (hasLapsed) {
      const message = `The time for the ${operation.action.kind} step ended with its signature unused.`
      const error = carrierError('SIGNATURE_EXPIRED', message, {
        nextAction: 'tell_user',
        remedy: 'It is too late for it now.',
      })
      return { state: 'dead', error }
    }
    // A reverted submission uses no nonce, so the signature outlives it.
    const hasReverted = txHashes.length > 0 && receipts.at(-1)?.status === 0n
    return {
      ...live,
      isUnspent: true,
      outlook: hasReverted ? `The relay's transaction ${txHashes.at(-1)} reverted. ${live.outlook}` : live.outlook,
      attempt: rebase(attempt, { block, before: after }),
      isLost: txHashes.length === 0,
      isFinal: hasReverted,
    }
  }

  // With no hash the request was probably lost, and delivering it again is harmless.
  const patienceMs = txHashes.length > 0 ? context.chain.patienceMs : context.chain.patienceMs / 4
  return poll(context, wait ? patienceMs : 0, observe)
}

/** The relay could name any transaction. Ours came after the signing, and a protocol contract logged the signer in it. */
function couldBeOurs({ status, blockNumber, logs }: Receipt, signer: Address, attempt: RelayAttempt): boolean {
  const word = toTopic(signer).slice(2)
  const namesSigner = logs.some(
    ({ address, topics, data }) => findContract(address) && [...topics, data].join().includes(word),
  )
  return status === 1n && blockNumber > attempt.block.number && namesSigner
}

function describeLive(deadline: bigint | null, now: bigint): Live {
  if (deadline === null)
    return {
      state: 'live',
      outlook: 'The signature has no deadline: it can land until its nonce is used or voting ends.',
    }
  return {
    state: 'live',
    expiresInSeconds: Math.max(0, Number(deadline - now)),
    outlook: `The signature can still land until ${formatTime(deadline)}; only then is another way safe.`,
  }
}

/**
 * Anyone can submit a permit alone, which spends its nonce and leaves the allowance. Until the deadline, delivering the
 * same request again finishes the step and uses that allowance up. After it, only the user can clear it.
 */
function judgeAllowance(form: RelayForm<unknown>, allowance: bigint, isExpired: boolean, live: Live): Settlement {
  const spender = form.permitSpender ?? contracts.veAWPHelper
  const problem = `The permit was used without the step, leaving ${describeAddress(spender)} an allowance of ${formatInFull(allowance)} AWP.`
  if (!isExpired) return { ...live, isLost: true, outlook: `${problem} ${live.outlook}` }
  const clear = { label: 'Clear the allowance, paying gas', run: { command: 'onchain-clear-allowance' } }
  const error = carrierError('ALLOWANCE_STANDING', problem, {
    options: { clear },
    fields: { allowance_wei: allowance },
  })
  return { state: 'dead', error, mayStillLand: spender === contracts.veAWPHelper }
}

function displaced(message: string): Dead {
  return { state: 'dead', error: carrierError('SIGNATURE_DISPLACED', message, { next: { command: 'query-status' } }) }
}
