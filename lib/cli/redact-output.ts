import { redact } from '../core/text.ts'
import type { Envelope } from './envelope.ts'

/**
 * Removes secrets from the printed form of an envelope, as JSON or as text. The block and the printed commands stay
 * whole: a person approves the one and runs the others, so a changed letter would change what is done.
 */
export function redactOutput(printed: string, envelope: Envelope, token: string | undefined): string {
  const commands = Object.values(envelope.options ?? {}).map(({ command }) => command)
  const exact = [envelope.approvalBlock, envelope.nextCommand, ...commands]
    .filter((text) => typeof text === 'string')
    .sort((a, b) => b.length - a.length)
    .flatMap((text) => [JSON.stringify(text), text])
  const around = (text: string, [kept, ...others]: string[]): string =>
    kept
      ? text
          .split(kept)
          .map((part) => around(part, others))
          .join(kept)
      : redact(text, [token])
  return around(printed, exact)
}
