// A used nonce proves no replacement: after a reorganisation, the transaction that was outbid may be the one that used it.
import { keccak256 } from 'viem'
import { type Progress, progressOf } from '../../../plan/plan.ts'
import type { Sighting } from '../../../plan/types.ts'
import { readReceipts } from '../../chain/receipt.ts'
import { readAttempt } from '../proof.ts'
import { recheckSteps } from '../recheck.ts'
import type { Account } from '../review.ts'
import { loadTarget, replacementIntent, signedReplacement, type Target } from './target.ts'

/** One that is not found is called absent, so that its carrier judges it again and corrects the stuck plan's journal. */
export async function recheckReplacement(account: Account, own: Progress): Promise<Sighting> {
  const intent = replacementIntent.parse(own.step.intent)
  const target = loadTarget(account, intent)
  const found = await (intent.kind === 'cancel' ? findCancellation(account, target, own) : findStep(account, target))
  return found?.state === 'present' ? found : { state: 'absent', attempt: own.entry.attempt ?? {} }
}

/** A speed-up stands or falls with its step. The plan's other steps say where they left the values that it moved. */
async function findStep(account: Account, { record, progress }: Target): Promise<Sighting | undefined> {
  const steps = progressOf(record).filter(({ index, entry }) => index === progress.index || entry.state === 'landed')
  const found = (await recheckSteps(account, steps, []))[steps.findIndex(({ index }) => index === progress.index)]
  const hasReceipt = found?.state === 'present' && found.block !== undefined && progress.entry.state !== 'dead'
  return hasReceipt || progress.entry.state === 'landed' ? found : undefined
}

async function findCancellation(
  account: Account,
  { progress, attempt }: Target,
  { entry }: Progress,
): Promise<Sighting | undefined> {
  const { raw } = readAttempt(signedReplacement, entry.attempt ?? {})
  const asStep = { ...entry, attempt: { ...progress.entry.attempt, versions: [...attempt.cancellations, raw] } }
  const [{ receipts }, [found]] = await Promise.all([
    readReceipts(
      account.context,
      attempt.versions.map((version) => keccak256(version)),
    ),
    recheckSteps(account, [{ ...progress, entry: asStep }], []),
  ])
  const mined = receipts.find(Boolean)
  // A step that reverted has used the nonce to no effect, as its cancellation would have.
  if (mined) return mined.status === 0n ? { state: 'present', effects: [] } : undefined
  return found?.state === 'present' ? { state: 'present', block: found.block, effects: [] } : undefined
}
