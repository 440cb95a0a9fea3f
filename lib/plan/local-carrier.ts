import { toToolkitError } from '../core/errors.ts'
import { planError } from './errors.ts'
import type { Effect, ReviewedStep } from './format.ts'
import type { Carrier } from './types.ts'

export interface LocalAction {
  /** Does the step on this machine. It must be harmless to repeat after a crash. */
  perform(step: ReviewedStep): Promise<void>
  /** Looks at the machine and says whether the step's effects hold. */
  inspect(step: ReviewedStep): Promise<Effect[]>
}

/** Carries a step that needs approval but signs nothing. It is done while being prepared, so it is never in flight. */
export function localCarrier({ perform, inspect }: LocalAction): Carrier {
  const nothingInFlight = (): Promise<never> =>
    Promise.reject(planError('LOCAL_STEP_FAILED', 'A local step is never sent.'))
  return {
    canResend: false,
    spaces: () => [],
    async prepare(step) {
      await perform(step).catch((error: unknown) => Promise.reject(toToolkitError(error).with({ retryable: false })))
      return { state: 'landed', proof: { txHash: null, explorerUrl: null, effects: await inspect(step), fields: {} } }
    },
    send: nothingInFlight,
    settle: nothingInFlight,
  }
}
