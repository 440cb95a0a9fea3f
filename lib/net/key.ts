// Loading node:crypto would add a tenth to a command that is answered from the cache.
import { sha256 } from 'viem'
import { stringifyJson } from './lossless.ts'

/** A name for `parts` that is safe as a file name, and does not depend on the order of any object's keys. */
export function toKey(...parts: unknown[]): string {
  return Buffer.from(sha256(Buffer.from(toIdentity(...parts)), 'bytes')).toString('hex')
}

/** The text behind a key. It serves as one in memory, where hashing it would be wasted. */
export function toIdentity(...parts: unknown[]): string {
  return stringifyJson(parts, { sorted: true })
}
