import { keccak256, stringToBytes } from 'viem'
import { count, quote } from '../../core/text.ts'

/** The user's text on one line. Where that line is not the whole text, its size and hash follow. */
export function showText(text: string, limit = 300): string {
  const line = quote(text, limit)
  return line === JSON.stringify(text) ? line : `${line} (${fingerprint(text)})`
}

/** Tells two texts apart without showing either. */
export function fingerprint(text: string): string {
  const bytes = stringToBytes(text)
  return `${count(bytes.length, 'byte')}, keccak256 ${keccak256(bytes)}`
}
