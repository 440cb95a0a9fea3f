import { keccak256 } from 'viem'
import * as z from 'zod'
import { ToolkitError } from '../../core/errors.ts'
import type { Dead, Live, Settlement } from '../../plan/types.ts'
import { awpError } from '../chain/errors.ts'
import { raiseMinBlock } from '../chain/min-block.ts'
import { isUnknownBlock } from '../chain/multicall.ts'
import { hex, quantity, toQuantity } from '../chain/quantities.ts'
import { createReader } from '../chain/reader.ts'
import { type Receipt, readReceipts } from '../chain/receipt.ts'
import { parseReply, wireInteger } from '../chain/reply.ts'
import { measure } from './change.ts'
import { carrierError } from './errors.ts'
import type { Operation } from './operation.ts'
import { type Observe, poll } from './poll.ts'
import { baseline, describeReceipt, proveByReceipt, proveByState, rebase, withheldOutlook } from './proof.ts'
import { explainRevert } from './revert.ts'
import type { Account } from './review.ts'
import { tryCall } from './simulate.ts'

export const transactionAttempt = baseline.extend({
  nonce: z.number(),
  gas: wireInteger,
  maxFeePerGas: wireInteger,
  maxPriorityFeePerGas: wireInteger,
  /** Signed bytes, oldest first. All have the same nonce, so at most one can land. */
  versions: z.array(hex).min(1),
})

type TransactionAttempt = z.output<typeof transactionAttempt>

/** How many looks in a row must agree before a missing receipt, or a missing transaction, is believed. */
const agreeingPolls = 3

export async function countTransactions({ context, signer }: Account, block: string): Promise<number> {
  const reply = await context.rpc.call('eth_getTransactionCount', [signer, block])
  return Number(parseReply(quantity, reply, 'eth_getTransactionCount'))
}

/** The same in a block that a read has come from, waiting for a node that trails it. */
export async function countTransactionsAt(account: Account, block: bigint): Promise<number> {
  const { host, chain, net } = account.context
  for (const giveUpAt = host.now() + chain.patienceMs; host.now() < giveUpAt; await host.sleep(chain.pollMs)) {
    net.renewDeadline()
    try {
      return await countTransactions(account, toQuantity(block))
    } catch (error) {
      if (!isUnknownBlock(error)) throw error
    }
  }
  throw awpError('NODE_BEHIND', `The ${chain.label} RPC has not reached block ${block}.`)
}

/** Follows a transaction to its receipt, or to the news that its nonce went to another. */
export function settleTransaction(
  account: Account,
  operation: Operation,
  attempt: TransactionAttempt,
  wait: boolean,
): Promise<Settlement> {
  const { context, signer } = account
  const hashes = attempt.versions.map((raw) => keccak256(raw))
  const live: Live = {
    state: 'live',
    outlook: `Transaction ${hashes.at(-1)} can land until nonce ${attempt.nonce} is used.`,
  }
  const noteSpent = (block: bigint): void => {
    raiseMinBlock(context, block, { [signer]: attempt.nonce + 1 })
  }
  const streak = { spent: 0, unknown: 0 }

  const observe: Observe = async (isLast) => {
    const reader = createReader(context)
    const [{ receipts, isWithheld }, count, known, block, state] = await Promise.all([
      readReceipts(context, hashes),
      countTransactions(account, 'latest'),
      context.rpc.call('eth_getTransactionByHash', [hashes.at(-1)]),
      reader.block(),
      measure(reader, operation.changes),
    ])
    const receipt = receipts.find((found) => found !== undefined)
    if (receipt) {
      noteSpent(receipt.blockNumber)
      return receipt.status === 1n
        ? proveByReceipt(account, operation, attempt, receipt, reader)
        : explainFailure(account, operation, receipt)
    }
    streak.spent = count > attempt.nonce ? streak.spent + 1 : 0
    streak.unknown = known === null && streak.spent === 0 ? streak.unknown + 1 : 0
    if (streak.spent === 0) {
      const rebased = rebase(attempt, { block, before: state })
      const isUnspent = rebased && (await isSpentAt(account, attempt, block.number)) === false
      const isFinal = streak.unknown >= agreeingPolls
      return { ...live, attempt: isUnspent ? rebased : undefined, isLost: known === null, isFinal }
    }
    // The nonce and the effect must be read in one block, or a trailing node would make a landed step look replaced.
    const isSure = (streak.spent >= agreeingPolls || isLast) && (await isSpentAt(account, attempt, block.number))
    if (!isSure) return live
    noteSpent(block.number)
    // The node knows our transaction, so only its receipt can say that it failed.
    if (isWithheld && known !== null)
      return (await proveByState(account, operation, attempt, reader)) ?? { ...live, outlook: withheldOutlook }
    const message = `Another transaction took nonce ${attempt.nonce}, and the ${operation.action.kind} step had no effect.`
    return (
      (await proveByState(account, operation, attempt, reader)) ?? {
        state: 'dead',
        error: carrierError('TRANSACTION_REPLACED', message),
      }
    )
  }
  return poll(context, wait ? context.chain.patienceMs : 0, observe)
}

/** Undefined if the node does not have that block. */
function isSpentAt(account: Account, attempt: TransactionAttempt, block: bigint): Promise<boolean | undefined> {
  return countTransactions(account, toQuantity(block)).then(
    (count) => count > attempt.nonce,
    (error: unknown) => (isUnknownBlock(error) ? undefined : Promise.reject(error)),
  )
}

/** A receipt does not hold the reason, so the call is run again in its block. */
async function explainFailure(
  { context, signer, catalog }: Account,
  operation: Operation,
  receipt: Receipt,
): Promise<Dead> {
  const replay = await tryCall(context, signer, operation.call, receipt.blockNumber).catch((error: unknown) =>
    error instanceof ToolkitError ? undefined : Promise.reject(error),
  )
  await context.net.invalidate(operation.touches)
  const data = replay && 'reverted' in replay ? replay.reverted : '0x'
  const error = explainRevert(
    catalog.refusals,
    data,
    operation.action.kind,
    'The transaction was mined, and the contract',
  )
  return { state: 'dead', error, proof: { ...describeReceipt(context, receipt), effects: [] } }
}
