import * as z from 'zod'
import { hasCode, toToolkitError } from '../../core/errors.ts'
import { toJson } from '../../core/json.ts'
import { planError } from '../../plan/errors.ts'
import type { Proof } from '../../plan/format.ts'
import { isVerified } from '../../plan/plan.ts'
import type { Attempt, Landed } from '../../plan/types.ts'
import { toExplorerUrl } from '../chain/chains.ts'
import type { Context } from '../chain/context.ts'
import { raiseMinBlock } from '../chain/min-block.ts'
import { createReader, type Reader } from '../chain/reader.ts'
import { type Receipt, requireSealed } from '../chain/receipt.ts'
import { wireInteger } from '../chain/reply.ts'
import { compare, measure } from './change.ts'
import type { Operation } from './operation.ts'
import type { Account } from './review.ts'

/** Nodes that prune keep the state of 128 blocks or more. */
const blocksEveryNodeKeeps = 64n

export const withheldOutlook =
  'Its nonce is used and its effect does not show. No provider gives its receipt, which would say what happened.'

/** The state before a step, which every attempt carries. */
export const baseline = z.object({
  block: z.object({ number: wireInteger, timestamp: wireInteger }),
  before: z.array(z.string()),
})

export type Baseline = z.output<typeof baseline>

/** Reads an attempt back from the journal, which the plan's id does not cover. */
export function readAttempt<T>(schema: z.ZodType<T>, attempt: Attempt): T {
  const { data } = schema.safeParse(attempt)
  if (data === undefined) throw planError('PLAN_TAMPERED', "The journal's record of a signed step is damaged.")
  return data
}

/**
 * Moves the state before a step up to `seen`, a block in which its nonce was still unused. Whatever changed until then
 * was not this step's doing, and would otherwise hide its effect or pass for it. Undefined if nothing changed.
 */
export function rebase(attempt: Baseline, seen: Baseline): Attempt | undefined {
  const isNews = seen.block.number > attempt.block.number && seen.before.join() !== attempt.before.join()
  return isNews ? JSON.parse(toJson({ ...attempt, ...seen })) : undefined
}

/** Proves a step that has a successful receipt. `seen` is a look at the chain that may already be late enough. */
export async function proveByReceipt(
  account: Account,
  operation: Operation,
  start: Baseline,
  receipt: Receipt,
  seen: Reader,
): Promise<Landed> {
  const { context } = account
  const at = receipt.blockNumber
  raiseMinBlock(context, at)
  await context.net.invalidate(operation.touches)
  const reader = (await seen.block()).number >= at ? seen : createReader(context)
  const { proof } = await examine(account, operation, start, reader, receipt)
  if (isVerified(proof)) return { state: 'landed', proof }
  await requireSealed(context, receipt)
  try {
    // Something else may have moved the same values since. The step's own block tells, while the node still has it.
    const before = await measure(createReader(context, { at: at - 1n }), operation.changes)
    const exact = await examine(account, operation, { ...start, before }, createReader(context, { at }), receipt)
    return { state: 'landed', proof: exact.proof }
  } catch (error) {
    const isPruned =
      hasCode(error, 'RPC_ERROR', 'NODE_BEHIND') && (await reader.block()).number - at > blocksEveryNodeKeeps
    if (!isPruned && toToolkitError(error).detail.retryable) throw error
    // We wrote every byte of our own transaction, so its success is proof. A relay's could have done something else.
    if (!isPruned || operation.via === 'relay') return { state: 'landed', proof }
    context.host.warn(
      `The node no longer has block ${at} and the state has moved on, so the receipt alone proves the ${operation.action.kind} step.`,
    )
    const effects = [
      { description: 'the transaction', expected: 'succeeded', actual: 'succeeded', ok: receipt.status === 1n },
    ]
    return { state: 'landed', proof: { ...proof, effects } }
  }
}

/** Judges a step whose nonce has moved and for which there is no receipt. Undefined if it had no effect. */
export async function proveByState(
  account: Account,
  operation: Operation,
  start: Baseline,
  reader: Reader,
): Promise<Landed | undefined> {
  const { proof, hasHappened } = await examine(account, operation, start, reader, undefined)
  raiseMinBlock(account.context, (await reader.block()).number)
  await account.context.net.invalidate(operation.touches)
  return hasHappened ? { state: 'landed', proof } : undefined
}

/** The receipt's fields under the Python tool's names. */
export function describeReceipt({ chain }: Context, receipt: Receipt | undefined): Omit<Proof, 'effects'> {
  const txHash = receipt?.transactionHash ?? null
  const mined = receipt && {
    to: receipt.to,
    gasUsed: receipt.gasUsed.toString(),
    blockNumber: Number(receipt.blockNumber),
  }
  return {
    txHash,
    explorerUrl: toExplorerUrl(chain, txHash),
    fields: { chain: chain.label, chainId: chain.id, ...mined },
  }
}

async function examine(
  { context, signer }: Account,
  { action, intent, changes }: Operation,
  start: Baseline,
  reader: Reader,
  receipt: Receipt | undefined,
): Promise<{ proof: Proof; hasHappened: boolean }> {
  const after = await measure(reader, changes)
  const { effects, hasMoved } = compare(changes, start.before, after)
  const isPlausible = receipt !== undefined || after.join() !== start.before.join() || effects.length === 0
  const confirmed = isPlausible
    ? await action.confirm?.(
        { context, signer, reader, receipt, since: start.block, before: start.before, after },
        intent,
      )
    : undefined
  const missing = {
    description: `the result of the ${action.kind} step`,
    expected: 'present',
    actual: 'absent',
    ok: false,
  }
  const { fields, ...reference } = describeReceipt(context, receipt)
  const proof = {
    ...reference,
    after,
    effects: [...effects, ...(confirmed?.effects ?? (action.confirm ? [missing] : []))],
    fields: { ...fields, ...confirmed?.fields },
  }
  return { proof, hasHappened: action.confirm ? confirmed !== undefined : hasMoved }
}
