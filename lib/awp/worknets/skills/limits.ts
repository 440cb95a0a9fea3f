import type { ToolkitError } from '../../../core/errors.ts'
import { skillError } from './errors.ts'

/** A skill is text and a few scripts. This bounds both the download and what it unpacks to. */
export const mostBytes = 50 * 1024 * 1024
export const mostFiles = 5_000
/** Enough for the largest download on a slow link. */
export const fetchSeconds = 120

export function tooLarge(): ToolkitError {
  return skillError('SKILL_REFUSED', `The skill is over the limit of ${mostBytes / 2 ** 20} MiB or ${mostFiles} files.`)
}
