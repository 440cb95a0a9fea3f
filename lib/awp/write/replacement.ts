// A transaction at the nonce of another plan's stuck step. It joins that step's record, which stays the only account of the nonce.
import { type Address, keccak256 } from 'viem'
import * as z from 'zod'
import { toJson } from '../../core/json.ts'
import { planError } from '../../plan/errors.ts'
import type { PlanRecord, Review, Step } from '../../plan/format.ts'
import { settleStep, writeEntry } from '../../plan/journal.ts'
import { currentStep, type Progress, progressOf } from '../../plan/plan.ts'
import { loadRecord } from '../../plan/store.ts'
import type { Carrier, Settlement, Sighting } from '../../plan/types.ts'
import type { Call } from '../chain/call.ts'
import { hex } from '../chain/quantities.ts'
import { createReader } from '../chain/reader.ts'
import { readReceipts } from '../chain/receipt.ts'
import * as views from '../chain/views.ts'
import type { Signer } from '../wallet/signer.ts'
import { broadcast } from './broadcast.ts'
import { carrierError } from './errors.ts'
import { lacksGas, outbid, readDataFee, showFee, showPrice, withHeadroom } from './fees.ts'
import { toOperation } from './operation.ts'
import { readAttempt } from './proof.ts'
import type { Account } from './review.ts'
import { newestOf, type TransactionAttempt, transactionAttempt, transactionTerms } from './transaction-attempt.ts'
import { countTransactions } from './transaction-count.ts'
import { replacementOptions, settleTransaction } from './transaction-settle.ts'

export const replacementIntent = z.object({
  kind: z.enum(['speed-up', 'cancel']),
  plan: z.string(),
  step: z.number(),
  ...transactionTerms.shape,
})
const signedReplacement = z.object({ raw: hex })

type Intent = z.output<typeof replacementIntent>

interface Target {
  record: PlanRecord
  progress: Progress
  attempt: TransactionAttempt
}

/** A cancellation sends nothing to the signer itself. */
export function callOf(account: Account, kind: Intent['kind'], stuck: Step): Call {
  return kind === 'cancel' ? emptyTransfer(account.signer) : toOperation(account, stuck).call
}

export async function reviewReplacement(account: Account, step: Step): Promise<Review> {
  const { context, signer } = account
  const intent = replacementIntent.parse(step.intent)
  const { kind, plan, nonce, gas, maxFeePerGas, maxPriorityFeePerGas } = intent
  const { progress, attempt } = loadTarget(account, intent)
  const { title, terms } = progress.step.review
  const call = callOf(account, kind, progress.step)
  context.net.renewDeadline()
  const reader = createReader(context)
  const [mined, balance, dataFee] = await Promise.all([
    countTransactions(account, 'latest'),
    reader.read(views.gasBalance(signer)),
    readDataFee(context, reader, call),
  ])
  const isOutbid =
    maxFeePerGas < outbid(attempt.maxFeePerGas) || (kind !== 'cancel' && attempt.cancellations.length > 0)
  if (
    mined > nonce ||
    attempt.nonce !== nonce ||
    isOutbid ||
    (kind !== 'cancel' && progress.entry.state !== 'signed')
  ) {
    const next = { command: 'plans', flags: { plan } }
    throw planError('PLAN_VOID', `The transaction of plan ${plan} is no longer the one that waits.`, { next })
  }
  const { value = 0n } = call
  if (balance - value < gas * maxFeePerGas + dataFee)
    throw lacksGas(context, signer, balance, gas * maxFeePerGas + dataFee, value)
  const fee = gas * maxFeePerGas + withHeadroom(dataFee)
  const ahead = `It cannot land until the account's earlier transaction, with nonce ${mined}, has.`
  return {
    tier: 2,
    title: `${kind === 'cancel' ? 'Cancel' : 'Speed up'} step ${progress.index + 1} of plan ${plan}: ${title}`,
    terms: [
      ['Nonce', String(nonce)],
      ...(kind === 'cancel' ? [cancellationTerm] : terms),
      ['Gas price', `at most ${showPrice(maxFeePerGas)}, with a tip of ${showPrice(maxPriorityFeePerGas)}`],
    ],
    estimates: [
      ['Replaces', keccak256(newestOf(attempt))],
      ['Gas', `at most ${showFee(context, fee)}, in place of the earlier transaction's`],
    ],
    reversibility: kind === 'cancel' ? 'The step can be planned again.' : progress.step.review.reversibility,
    worstCase:
      kind === 'cancel' ? 'The step lands first all the same, and is not undone.' : progress.step.review.worstCase,
    checks: ['the nonce is still unused, and only one transaction can use it'],
    warnings: mined < nonce ? [ahead] : [],
    exposure: { fee },
    repetition: 'repeatable',
  }
}

const cancellationTerm: [string, string] = ['Sends', 'nothing, to the signer itself']

/** Its methods change the stuck plan's journal, so they need the signer's lock. */
export function replacementCarrier(account: Account, step: Step, signer: () => Promise<Signer>): Carrier {
  const { context } = account
  const { host, chain } = context
  const intent = replacementIntent.parse(step.intent)
  const terms = transactionTerms.parse(intent)
  const list = intent.kind === 'cancel' ? 'cancellations' : 'versions'
  return {
    canResend: true,
    hashOf: (own) => keccak256(readAttempt(signedReplacement, own).raw),
    spaces: () => [],
    async prepare({ review }) {
      const { to, data, value = 0n } = callOf(account, intent.kind, loadTarget(account, intent).progress.step)
      const transaction = { ...terms, chainId: chain.id, to, data, value }
      return { attempt: { raw: await (await signer()).signTransaction(transaction, review.exposure.fee ?? 0n) } }
    },
    async send(_, own) {
      const { raw } = readAttempt(signedReplacement, own)
      const { record, progress, attempt } = loadTarget(account, intent)
      // Bytes that were journalled before a crash may since have been outbid, and then are never sent.
      if (!attempt[list].includes(raw)) {
        if (terms.maxFeePerGas <= attempt.maxFeePerGas) return { status: 'accepted', attempt: own }
        const joined = { ...attempt, ...terms, [list]: [...attempt[list], raw] }
        writeEntry(host, record, progress, { attempt: JSON.parse(toJson(joined)), txHash: keccak256(raw) })
      }
      const { status, error } = await broadcast(context, raw)
      // The stuck plan's `resume` would now deliver these bytes too, so they must not be declared dead.
      return { status: status === 'unsent' ? 'unknown' : status, error, attempt: own }
    },
    async settle(_step, _own, wait) {
      const { record, progress, attempt } = loadTarget(account, intent)
      const settlement = await settleTransaction(
        account,
        toOperation(account, progress.step),
        { ...attempt, raiseAt: 0 },
        wait,
      )
      const isFollowed = record.journal.status === 'running' && currentStep(record)?.index === progress.index
      if (settlement.state !== 'live' && isFollowed) settleStep(host, record, progress, settlement)
      return judge(intent, settlement)
    },
  }
}

/** A used nonce is not enough: after a reorganisation, the transaction that was outbid may be the one that used it. */
export async function recheckReplacement(account: Account, { step, entry }: Progress): Promise<Sighting> {
  const intent = replacementIntent.parse(step.intent)
  const { versions, cancellations } = loadTarget(account, intent).attempt
  const hashes = [...versions, ...cancellations].map((raw) => keccak256(raw))
  const [mined, { receipts }] = await Promise.all([
    countTransactions(account, 'latest'),
    readReceipts(account.context, hashes),
  ])
  const present: Sighting = { state: 'present', effects: [] }
  if (!receipts.some(Boolean)) return mined > intent.nonce ? present : { state: 'absent', attempt: entry.attempt ?? {} }
  const hasStepLanded = receipts.slice(0, versions.length).some((receipt) => receipt?.status === 1n)
  return hasStepLanded === (intent.kind === 'speed-up') ? present : { state: 'displaced' }
}

/** What the fate of the stuck step means for its replacement. */
function judge({ kind, plan, nonce }: Intent, settlement: Settlement): Settlement {
  if (settlement.state === 'live')
    return { ...settlement, attempt: undefined, options: replacementOptions({ plan, again: true }) }
  if (kind === 'speed-up') return settlement
  if (settlement.state === 'landed') {
    const message = `The step of plan ${plan} landed before it could be cancelled.`
    const next = { command: 'plans', flags: { plan } }
    return { state: 'dead', error: carrierError('CANCELLED_TOO_LATE', message, { next }) }
  }
  const actual = 'used, with no effect of the step'
  const effects = [{ description: `nonce ${nonce}`, expected: actual, actual, ok: true }]
  return { state: 'landed', proof: { txHash: null, explorerUrl: null, fields: {}, ...settlement.proof, effects } }
}

function loadTarget({ context }: Account, { plan, step }: Intent): Target {
  const record = loadRecord(context.host, plan)
  const progress = progressOf(record)[step]
  if (!progress) throw planError('PLAN_TAMPERED', `Plan ${plan} has no step ${step + 1}.`)
  return { record, progress, attempt: readAttempt(transactionAttempt, progress.entry.attempt ?? {}) }
}

function emptyTransfer(to: Address): Call {
  return { to, data: '0x' }
}
