import * as z from 'zod'
import type { ToolkitError } from '../../core/errors.ts'
import { inert } from '../../core/text.ts'
import { netError } from '../../net/errors.ts'
import type { NetReply } from '../../net/types.ts'
import { carrierError } from './errors.ts'
import type { Refusal } from './refusals.ts'
import { explainRevert, refusalsFor } from './revert.ts'

export interface RelayRefusal {
  error: ToolkitError
  /** Whether the relay may have broadcast it all the same. */
  mayHaveActed: boolean
}

/** Nearly every failure of the relay is an HTTP 400, passing ones too, so they are told apart by their words. */
export function explainRelayReply(
  refusals: readonly Refusal[],
  reply: Pick<NetReply, 'status' | 'json' | 'headers'>,
  action: string,
): RelayRefusal {
  const text = z.object({ error: z.string() }).safeParse(reply.json).data?.error
  const error = classify(refusals, reply, text, action).with({ fields: { relayError: text && inert(text, 160) } })
  const isForeign = text === undefined && (reply.status >= 500 || reply.status < 400)
  return { error, mayHaveActed: isForeign || /^relay RPC timeout|^transaction already pending/.test(text ?? '') }
}

function classify(
  refusals: readonly Refusal[],
  { status, headers }: Pick<NetReply, 'status' | 'headers'>,
  text: string | undefined,
  action: string,
): ToolkitError {
  if (status === 429) {
    // The relay's window is an hour, and it does not say how much of that is left.
    const retryAfterSeconds = Number(headers['retry-after']) || 3600
    return netError('RATE_LIMITED', 'The relay has had too many requests from this address.', { retryAfterSeconds })
  }
  if (status === 404) return carrierError('RELAY_BAD_REQUEST', `The relay has no route for the ${action} step.`)
  if (text === undefined) return carrierError('RELAY_UNAVAILABLE', `The relay gave no usable answer (HTTP ${status}).`)
  if (/^relayer has insufficient/.test(text)) return carrierError('RELAY_OUT_OF_GAS', 'The relay is out of gas.')
  if (status >= 500 || /^relay (nonce conflict|RPC|failed)|^transaction already pending/.test(text)) {
    return carrierError('RELAY_UNAVAILABLE', 'The relay had a passing fault.')
  }
  const refusal = refusalsFor(refusals, action).find(({ relayText }) => relayText?.test(text))
  if (refusal) return refusal.raise(`The relay refused the ${action} step, for the reason in relayError.`)
  if (/revert|gas estimation failed/.test(text)) {
    return explainRevert(
      refusals,
      /0x[0-9a-f]{8}/.exec(text.toLowerCase())?.[0] ?? '0x',
      action,
      'The contract behind the relay',
    )
  }
  return carrierError('RELAY_BAD_REQUEST', `The relay would not take the ${action} step, for the reason in relayError.`)
}
