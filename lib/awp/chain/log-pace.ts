import { hasCode, type ToolkitError } from '../../core/errors.ts'

/** The caps that providers put on one range. */
const spans = [10_000n, 2_000n, 1_000n, 500n, 100n, 10n, 1n]
const rangesPerRequest = 8
/** A refusal may have been a passing one, so after this many good requests a wider range is tried again. */
const requestsBeforeWidening = 5

export interface Pace {
  next(blocksLeft: bigint): { span: bigint; width: number; isProbe: boolean }
  /** False when nothing is left to try. */
  learn(failure: ToolkitError | undefined): boolean
}

/**
 * Finds the widest range that is served, without reading a provider's words. A span that has not worked yet is given
 * up at its first refusal. One that has worked, and the narrowest, are first tried again with pauses.
 */
export function createPace(): Pace {
  let rung = 0
  let streak = 0
  let isPatient = false
  return {
    next(blocksLeft) {
      while (blocksLeft <= (spans[rung + 1] ?? 0n)) rung++
      return { span: spans[rung] ?? 1n, width: streak > 0 && !isPatient ? rangesPerRequest : 1, isProbe: !isPatient }
    },
    learn(failure) {
      const wasPatient = isPatient
      isPatient = false
      if (!failure) {
        if (++streak > requestsBeforeWidening && rung > 0) [rung, streak] = [rung - 1, 0]
        return true
      }
      const isDown = hasCode(failure, 'NETWORK_UNREACHABLE', 'CIRCUIT_OPEN', 'WRONG_CHAIN')
      isPatient = !wasPatient && (streak > 0 || isDown || rung === spans.length - 1)
      if (isPatient) return true
      streak = 0
      return !isDown && ++rung < spans.length
    },
  }
}
