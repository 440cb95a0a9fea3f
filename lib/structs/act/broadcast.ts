import type * as z from 'zod'
import { hasCode } from '../../core/errors.ts'
import { netError } from '../../net/errors.ts'
import type { Delivery } from '../../plan/types.ts'
import { type Call, pathOf } from '../actions/action.ts'
import { toFlagWords } from '../actions/game-flags.ts'
import type { Node } from '../node.ts'
import { complaintIn, keyringFlags, type Run, runStructsd } from '../structsd.ts'
import { admission } from '../wire/transactions.ts'
import type { Attempt } from './attempt.ts'
import { explainRefusal, unreachable } from './refusals.ts'

/** The SDK's code for a transaction that the node already has. */
const alreadyQueued = 19

/** Has `structsd` simulate, sign and broadcast one call, and says how far that got. */
export async function broadcast(node: Node, key: string, call: Call, attempt: Attempt): Promise<Delivery> {
  const [first, ...fallbacks] = node.settings.rpcUrl
  let delivery = await broadcastTo(node, first, key, call, attempt)
  for (const url of fallbacks) {
    // Another node is tried only when nothing was signed, and no rule of the game was the cause.
    const said = String(delivery.error?.detail.fields?.chainSaid)
    if (delivery.status !== 'unsent' || !unreachable.test(said)) break
    delivery = await broadcastTo(node, url, key, call, attempt)
  }
  return delivery
}

async function broadcastTo(
  { host, settings }: Node,
  url: string,
  key: string,
  call: Call,
  attempt: Attempt,
): Promise<Delivery> {
  const args = [
    ...['tx', ...pathOf(call), '--from', key, '--chain-id', settings.chainId, '--node', url],
    ...['--gas', 'auto', '--gas-adjustment', '1.5', '--output', 'json', '--yes', ...keyringFlags(host, settings)],
    ...['--sequence', `${attempt.sequence}`, '--timeout-height', `${attempt.timeoutHeight}`, '--note', attempt.memo],
    ...toFlagWords(call),
    ...['--', ...call.args],
  ]
  try {
    const run = await runStructsd(host, settings, args)
    // A provider's key may be in the node's URL, and structsd repeats that URL in its errors.
    return interpret({ ...run, stderr: run.stderr.replace(/(\w+:\/\/[^/\s"]+)\/[^\s"]*/g, '$1') }, attempt)
  } catch (error) {
    if (hasCode(error, 'STRUCTS_NO_BINARY')) return { status: 'unsent', attempt, error }
    throw error
  }
}

/** The exit code says little: it is 0 for a transaction that the node refused, and 1 for one whose reply was lost. */
function interpret(run: Run, attempt: Attempt): Delivery {
  const reply = readAdmission(run.stdout)
  if (reply && (reply.code === 0 || (reply.code === alreadyQueued && reply.codespace === 'sdk'))) {
    return { status: 'accepted', attempt: { ...attempt, txHash: reply.txhash } }
  }
  if (reply)
    return { status: 'refused', attempt: { ...attempt, txHash: reply.txhash, refusal: reply.raw_log.slice(0, 600) } }
  if (stoppedBeforeSigning(run))
    return { status: 'unsent', attempt, error: explainRefusal('simulation', complaintIn(run.stderr)) }
  return {
    status: 'unknown',
    attempt,
    error: netError('TIMEOUT', 'structsd ended without saying whether it sent the transaction.'),
  }
}

/** The gas estimate is printed between simulating and signing. Any doubt counts as sent. */
function stoppedBeforeSigning({ exitCode, stderr }: Run): boolean {
  // Above 1 is a crash, or a wrapper's report of a signal.
  if (exitCode !== 1) return false
  const complaint = complaintIn(stderr)
  if (complaint.includes('failed to execute message')) return true
  return (
    complaint !== '' &&
    !stderr.includes('gas estimate') &&
    !/\bEOF\b|timed? ?out|deadline|reset by peer|broadcast/i.test(complaint)
  )
}

function readAdmission(stdout: string): z.output<typeof admission> | undefined {
  try {
    return admission.parse(JSON.parse(stdout.slice(stdout.indexOf('{'), stdout.lastIndexOf('}') + 1)))
  } catch {
    return undefined
  }
}
