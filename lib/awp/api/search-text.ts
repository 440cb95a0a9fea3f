import type * as z from 'zod'
import { textFlag } from '../../core/flags.ts'

/** The query of `worknets.search`, within the service's limit. */
export const searchText: z.ZodType<string, string> = textFlag((text, refuse) =>
  text !== '' && Buffer.byteLength(text) <= 100 ? text : refuse('must be 1 to 100 bytes long'),
)
