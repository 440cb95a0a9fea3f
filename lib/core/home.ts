import { existsSync, realpathSync } from 'node:fs'
import { homedir, userInfo } from 'node:os'
import { isAbsolute, resolve } from 'node:path'
import { coreError } from './errors.ts'
import type { Host } from './host.ts'
import { quote } from './text.ts'

/** The folder that `--home` names, or else HOME. A misspelt one would be empty, with none of the user's limits. */
export function chooseHome(flag: string | undefined): string {
  if (flag === undefined) return homedir()
  if (isAbsolute(flag) && existsSync(`${flag}/.`)) return resolve(flag)
  throw coreError('BAD_FLAGS', `--home ${quote(flag, 200)} is not the full path of a folder that exists.`)
}

/**
 * The home that a person's terminal has when they log in as this process's user, if `home` is another folder.
 * Agent hosts often give the agent a HOME of its own.
 */
export function findOtherLoginHome({ home }: Pick<Host, 'home'>): string | undefined {
  try {
    const login = userInfo().homedir
    return login && login !== home && resolveLinks(login) !== resolveLinks(home) ? login : undefined
  } catch {
    // A container's user may have no entry in the system's list, and then nobody logs in as it.
    return undefined
  }
}

function resolveLinks(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return path
  }
}
