import { coreError } from './errors.ts'
import type { Host } from './host.ts'
import { quote } from './text.ts'

export const defaultProfile = 'default'

/** The wallet's own rule, which also makes a name safe as part of a path. `source` names where the text came from. */
export function parseProfile(text: string, source: string): string {
  if (/^[\w-]{1,128}$/.test(text)) return text
  const rule = 'use up to 128 letters, digits, hyphens and underscores'
  throw coreError('BAD_FLAGS', `${source} ${quote(text, 40)} is not a wallet profile; ${rule}.`)
}

/** The profile that `--profile` names, or else the one that awp-wallet would choose. */
export function chooseProfile(flag: string | undefined, env: Host['env']): string {
  if (flag !== undefined) return parseProfile(flag, '--profile')
  const variable = ['AWP_SESSION_ID', 'AWP_AGENT_ID'].find((name) => env[name])
  return variable ? parseProfile(env[variable] ?? '', variable) : defaultProfile
}
