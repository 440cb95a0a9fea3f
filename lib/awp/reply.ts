import type * as z from 'zod'
import { inert } from '../core/text.ts'
import { awpError } from './errors.ts'

/** Checks what a server sent in answer to `source`, a method or a route. */
export function parseReply<T>(schema: z.ZodType<T>, reply: unknown, source: string): T {
  const parsed = schema.safeParse(reply)
  if (parsed.success) return parsed.data
  const place = inert(parsed.error.issues[0]?.path.join('.') || 'its top level', 60)
  throw awpError('UNEXPECTED_REPLY', `The reply to ${source} has an unexpected form at ${place}.`)
}
