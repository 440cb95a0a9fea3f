import { hasCode } from '../../../core/errors.ts'
import type { Host } from '../../../core/host.ts'
import { isLoopback } from '../../../core/loopback.ts'
import { inert } from '../../../core/text.ts'
import { skillError } from './errors.ts'

/** Where a skill comes from, in a form that is safe to hand to git. */
export interface Source {
  /** A URL as our own parser normalised it, so git cannot read it another way, or an absolute path. */
  repository: string
  /** A branch or tag. Never a commit or another ref: GitHub serves those of any fork under the parent's name. */
  branch?: string | undefined
  /** The skill's folder inside the repository. */
  folder?: string | undefined
  isOfficial: boolean
}

const githubPath = /^\/([\w-]+)\/([\w.-]+)(?:\/(tree|blob)\/(\w[\w.-]*)((?:\/[\w.-]+)*))?\/?$/

/** Reads a worknet's skills URI. Paths, file URLs and plain http to loopback pass only for the sandbox. */
export function parseSource(uri: string, { isSandbox }: { isSandbox: boolean }): Source {
  const unsupported = (problem: string): Error =>
    skillError('UNSUPPORTED_SKILL_SOURCE', `The skill's source ${problem}.`, { fields: { skillsURI: inert(uri, 500) } })
  if (inert(uri, 2048) !== uri) throw unsupported('is too long, or holds hidden characters')
  if (isSandbox && isLocal(uri))
    return { repository: uri.startsWith('/') ? uri : bare(new URL(uri)), isOfficial: false }
  const url = URL.canParse(uri) ? new URL(uri) : undefined
  if (url?.protocol !== 'https:') throw unsupported('is not an https URL, and only git over https is fetched')

  const [, owner, name, view, branch, path = ''] = (url.host === 'github.com' && githubPath.exec(url.pathname)) || []
  if (!owner) return { repository: bare(url), isOfficial: false }
  // A login, a port, a dot segment or an encoding is lost in parsing, so a URL that had one differs from its result.
  const isPlain = bare(url).toLowerCase() === uri.toLowerCase()
  const folder = (view === 'blob' ? path.replace(/\/[^/]*$/, '') : path).slice(1) || undefined
  return {
    repository: `https://github.com/${owner}/${name}`,
    branch,
    folder,
    isOfficial: isPlain && owner === 'awp-worknet',
  }
}

/** Why no agent could install a skill from this URI, as a sentence. Undefined if one could try. */
export function findSourceProblem({ chain }: Pick<Host, 'chain'>, uri: string): string | undefined {
  try {
    parseSource(uri, { isSandbox: chain === 'sandbox' })
    return undefined
  } catch (error) {
    if (hasCode(error, 'UNSUPPORTED_SKILL_SOURCE')) return error.message
    throw error
  }
}

/** For a block that sets a worknet's skills URI. */
export function warnOfSource(host: Pick<Host, 'chain'>, uri: string): string[] {
  const problem = uri && findSourceProblem(host, uri)
  return problem ? [`Nobody can install this skill. ${problem} Write it like https://github.com/owner/repository.`] : []
}

/** Whether git would stay on this machine for this address. */
export function isLocal(address: string): boolean {
  if (/^\/(?![/\\])/.test(address)) return true
  // Spelt out, since git's URL parser and ours could disagree about the host of anything fancier.
  return /^file:\/\/\/(?![/\\])/.test(address) || (/^https?:\/\/[\w.:[\]]+\//.test(address) && isLoopback(address))
}

function bare({ protocol, host, pathname }: URL): string {
  return `${protocol}//${host}${pathname}`
}
