import type * as z from 'zod'
import { coreError } from './errors.ts'
import { textFlag } from './flags.ts'
import type { Host } from './host.ts'
import { closest } from './spelling.ts'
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

/** The same command as another wallet. A session token opens only the profile that it was made for. */
export function asProfile(host: Host, profile: string): Host {
  return { ...host, profile, token: profile === host.profile ? host.token : undefined }
}

export type ProfileChoice = 'all' | string[]

/** `all`, or names with commas between them. */
export const profileChoice: z.ZodType<ProfileChoice, string> = textFlag((text, refuse) => {
  const names = text.split(/[\s,]+/).filter(Boolean)
  if (names.length === 0) refuse('is empty; give all, or names with commas between them')
  const twice = names.find((name, index) => names.indexOf(name) < index)
  if (twice) refuse(`names ${quote(twice, 40)} twice`)
  return text.toLowerCase() === 'all' ? 'all' : names
})

/** The chosen profiles. A name that is not among the `known` is refused, so that a typing error leaves nobody out. */
export function chooseProfiles(choice: ProfileChoice, known: string[]): string[] {
  const chosen = choice === 'all' ? known : choice
  const unknown = chosen.find((name) => !known.includes(name))
  if (unknown === undefined && chosen.length > 0) return chosen
  const guess = unknown && closest(unknown, known)
  const problem = unknown === undefined ? 'finds no wallet' : `names ${quote(unknown, 40)}, which has no wallet`
  throw coreError('BAD_FLAGS', `--profiles ${problem}${guess ? `; did you mean ${guess}?` : '.'}`, {
    remedy: 'See the profiles with fleet, or make one with wallet-init --profile NAME.',
  })
}
