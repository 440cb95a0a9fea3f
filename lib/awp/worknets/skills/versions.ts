import { hasCode, toToolkitError } from '../../../core/errors.ts'
import type { Host } from '../../../core/host.ts'
import { toWritten } from './compare.ts'
import { type FetchedSkill, fetchSkill } from './fetch.ts'
import type { Origin, WrittenFile } from './origin.ts'
import { parseSource, type Source } from './source.ts'

/** One command plans, reviews and writes from a single download. */
const downloads = new WeakMap<Host, Map<string, Promise<FetchedSkill>>>()

export function sourceOf(host: Host, uri: string): Source {
  return parseSource(uri, { isSandbox: host.chain === 'sandbox' })
}

/** The newest commit of a skill, unless one is named. */
export function fetchVersion(host: Host, uri: string, commit?: string): Promise<FetchedSkill> {
  const known = downloads.get(host) ?? new Map<string, Promise<FetchedSkill>>()
  const key = `${commit} ${uri}`
  const download = known.get(key) ?? fetchSkill(host, { ...sourceOf(host, uri), commit })
  downloads.set(host, known.set(key, download))
  return download
}

/**
 * The files that the toolkit wrote into a folder. Release 0.1.0 recorded only the commit, so they are read from its
 * source. Undefined if that commit is gone, and then every file counts as the user's.
 */
export async function readWritten(host: Host, origin: Origin | undefined): Promise<WrittenFile[] | undefined> {
  if (!origin) return []
  if (origin.files) return origin.files
  try {
    return toWritten((await fetchVersion(host, origin.skillsURI, origin.commit)).files)
  } catch (error) {
    const isGone = hasCode(
      toToolkitError(error),
      'SKILL_FETCH_FAILED',
      'SKILL_SOURCE_NOT_LOCAL',
      'UNSUPPORTED_SKILL_SOURCE',
    )
    if (isGone) return undefined
    throw error
  }
}
