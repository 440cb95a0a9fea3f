import { keccak256 } from 'viem'
import type { ToolkitError } from '../../../core/errors.ts'
import type { Host } from '../../../core/host.ts'
import { toJson } from '../../../core/json.ts'
import { requireSameTerms } from '../../../plan/admit.ts'
import { planError } from '../../../plan/errors.ts'
import type { Step } from '../../../plan/format.ts'
import { settleLate, settleStep, writeEntry } from '../../../plan/journal.ts'
import { currentStep } from '../../../plan/plan.ts'
import { journalRevival, wasRevived } from '../../../plan/revival.ts'
import type { Carrier, Dead, Landed, Settlement } from '../../../plan/types.ts'
import type { Signer } from '../../wallet/signer.ts'
import { broadcast } from '../broadcast.ts'
import { carrierError } from '../errors.ts'
import { toOperation } from '../operation.ts'
import { readAttempt } from '../proof.ts'
import type { Account } from '../review.ts'
import { transactionTerms } from '../transaction-attempt.ts'
import { replacementOptions, settleTransaction } from '../transaction-settle.ts'
import { reviewReplacement } from './review.ts'
import {
  callOf,
  type Intent,
  isGivenUp,
  loadTarget,
  replacementIntent,
  signedReplacement,
  type Target,
} from './target.ts'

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
      requireSameTerms(review, await reviewReplacement(account, step))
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
    async settle(_, own, wait) {
      const target = loadTarget(account, intent)
      const { progress, attempt } = target
      const hasLeft = attempt[list].includes(readAttempt(signedReplacement, own).raw)
      if (intent.kind === 'speed-up' && !hasLeft && isGivenUp(target)) {
        const message = `Plan ${intent.plan} was given up on, so its speed-up was not sent.`
        return { state: 'dead', error: planError('PLAN_VOID', message) }
      }
      const settlement = await settleTransaction(
        account,
        toOperation(account, progress.step),
        { ...attempt, raiseAt: 0 },
        wait,
      )
      if (settlement.state !== 'live') settleTarget(host, target, settlement)
      return judge(intent, settlement)
    },
  }
}

/** Journals what became of the stuck step, even if its plan was abandoned or had counted it as cancelled. */
function settleTarget(host: Host, { record, progress }: Target, settlement: Landed | Dead): void {
  const { state } = progress.entry
  if (record.journal.status === 'running') {
    if (currentStep(record)?.index === progress.index) settleStep(host, record, progress, settlement)
  } else if (state === 'abandoned' && wasRevived(record))
    journalRevival(host, record, { ...progress, settlement, isNews: true })
  else if (state === 'abandoned') settleLate(host, record, progress, settlement)
  else if (state === 'dead' && settlement.state === 'landed')
    settleLate(host, record, progress, settlement, tooLate(record.id))
}

/** What the fate of the stuck step means for its replacement. */
function judge({ kind, plan, nonce }: Intent, settlement: Settlement): Settlement {
  if (settlement.state === 'live')
    return { ...settlement, attempt: undefined, options: replacementOptions({ plan, again: true }) }
  if (kind === 'speed-up') return settlement
  if (settlement.state === 'landed') return { state: 'dead', error: tooLate(plan) }
  const actual = 'used, with no effect of the step'
  const effects = [{ description: `nonce ${nonce}`, expected: actual, actual, ok: true }]
  return { state: 'landed', proof: { txHash: null, explorerUrl: null, fields: {}, ...settlement.proof, effects } }
}

function tooLate(plan: string): ToolkitError {
  const next = { command: 'plans', flags: { plan } }
  return carrierError('CANCELLED_TOO_LATE', `The step of plan ${plan} landed before it could be cancelled.`, { next })
}
