import { createHash } from 'node:crypto'
import { stringifyJson } from './lossless.ts'

/** A name for `parts` that is safe as a file name, and does not depend on the order of any object's keys. */
export function toKey(...parts: unknown[]): string {
  return createHash('sha256')
    .update(stringifyJson(parts, { sorted: true }))
    .digest('hex')
}
