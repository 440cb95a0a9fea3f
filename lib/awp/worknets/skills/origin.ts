import { createHash } from 'node:crypto'
import { join } from 'node:path'
import * as z from 'zod'
import { readIfPresent } from '../../../core/files.ts'

export const originName = '.awp-origin.json'

const writtenFile = z.lazy(() => z.object({ path: z.string(), sha256: z.string(), isExecutable: z.boolean() }))
const originFile = z.lazy(() =>
  z.object({
    version: z.literal(1),
    skillsURI: z.string(),
    commit: z.string().regex(/^[0-9a-f]{40,64}$/),
    /** Release 0.1.0 kept no list. A path appears more than once while either version may be on disk. */
    files: z.array(writtenFile).optional(),
    /** Set from before the first file changes until after the last. */
    isUnfinished: z.boolean().optional(),
  }),
)

/** A file as this toolkit wrote it. */
export type WrittenFile = z.output<typeof writtenFile>

/** Where an installed skill came from, and which of its files are the toolkit's. */
export type Origin = z.output<typeof originFile>

/** Undefined unless this toolkit installed the folder. */
export function readOrigin(path: string): Origin | undefined {
  try {
    return originFile.parse(JSON.parse(readIfPresent(join(path, originName)) ?? ''))
  } catch {
    return undefined
  }
}

export function sha256(content: Buffer): string {
  return createHash('sha256').update(content).digest('hex')
}
