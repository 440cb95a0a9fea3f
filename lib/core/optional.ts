import { ToolkitError } from './errors.ts'
import type { Host } from './host.ts'

/** The value, or the named failure in its place. A fault of our own is still thrown. */
export async function attempt<T>(work: Promise<T>): Promise<T | ToolkitError> {
  try {
    return await work
  } catch (error) {
    if (error instanceof ToolkitError) return error
    throw error
  }
}

/** A part of an answer that the rest can do without. `subject` completes "Could not read …". */
export async function optional<T>({ host }: { host: Host }, subject: string, work: Promise<T>): Promise<T | undefined> {
  const outcome = await attempt(work)
  if (!(outcome instanceof ToolkitError)) return outcome
  host.warn(`Could not read ${subject} (${outcome.code}).`)
  return undefined
}
