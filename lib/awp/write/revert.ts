import { toFunctionSelector } from 'viem'
import type { ToolkitError } from '../../core/errors.ts'
import { isRecord } from '../../core/json.ts'
import { isRevert, rpcFailure } from '../../net/errors.ts'
import { carrierError } from './errors.ts'
import type { Refusal } from './refusals.ts'

/** The revert data behind a failed call: `0x` if it gave none, and undefined if the failure is no revert. */
export function revertDataOf(error: unknown): string | undefined {
  const failure = rpcFailure(error)
  if (!failure || !isRevert(failure)) return undefined
  const data = isRecord(failure.data) ? failure.data.data : failure.data
  return typeof data === 'string' && /^0x[0-9a-f]*$/i.test(data) ? data.toLowerCase() : '0x'
}

/** Names a revert by its selector. `action` is the kind of step, and `subject` starts the sentence. */
export function explainRevert(
  refusals: readonly Refusal[],
  data: string,
  action: string,
  subject = 'The contract',
): ToolkitError {
  const selector = data.slice(0, 10)
  for (const refusal of refusalsFor(refusals, action)) {
    // An empty signature stands for a revert with no data.
    const signature = refusal.errors.find((error) => (error ? toFunctionSelector(error) : '0x') === selector)
    if (signature === undefined) continue
    const name = signature.replace(/\(.*/, '') || 'no reason'
    return refusal.raise(`${subject} refused the ${action} step with ${name}.`).with({ fields: { revert: name } })
  }
  const reason = selector === '0x' ? 'no reason' : `the error ${selector}`
  return carrierError('REVERTED', `${subject} refused the ${action} step with ${reason}.`, {
    next: { command: 'query-status' },
  })
}

/** The rows that apply to a kind of step, the more particular first. */
export function refusalsFor(refusals: readonly Refusal[], action: string): Refusal[] {
  return [...refusals.filter(({ actions }) => actions?.includes(action)), ...refusals.filter(({ actions }) => !actions)]
}
