import type { Option } from '../../../core/result.ts'

/** The outcome of one of doctor's checks. `unknown` means that another failure kept it from running. */
export interface Checkup {
  name: string
  status: 'ok' | 'problem' | 'unknown'
  detail: string
  /** The ways to mend a problem, where a command can. */
  options?: Record<string, Option> | undefined
}
