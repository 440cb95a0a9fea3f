import type { ReviewedStep } from '../../plan/format.ts'

export interface ReadAhead<T> {
  start(step: ReviewedStep): void
  /** The reading that was started, or else a new one. Each is handed out once, so no signature rests on an old one. */
  take(step: ReviewedStep): Promise<T>
}

/** Lets a carrier begin its last look before signing while the executor still makes its own checks. */
export function readingAhead<T>(read: (step: ReviewedStep) => Promise<T>): ReadAhead<T> {
  let started: Promise<T> | undefined
  return {
    start(step) {
      started = read(step)
      // A failure counts only if the executor's checks pass and the reading is taken.
      started.catch(() => {})
    },
    take(step) {
      const reading = started ?? read(step)
      started = undefined
      return reading
    },
  }
}
