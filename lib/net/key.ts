import { createHash } from 'node:crypto'
import { stringifyJson } from './lossless.ts'

/** A name for `parts` that is safe as a file name, and does not depend on the order of any object's keys. */
export function toKey(...parts: unknown[]): string {
  return createHash('sha256')
    .update(toIdentity(...parts))
    .digest('hex')
}

/** The text behind a key. It serves as one in memory, where hashing it would be wasted. */
export function toIdentity(...parts: unknown[]): string {
  return stringifyJson(parts, { sorted: true })
}
