import { existsSync } from 'node:fs'
import { join } from 'node:path'
import * as z from 'zod'
import { readIfPresent, writeAtomically } from '../../../core/files.ts'
import type { Host } from '../../../core/host.ts'
import { readOrigin } from './origin.ts'

const placeFile = z.lazy(() => z.object({ version: z.literal(1), path: z.string() }))

export interface InstalledSkill {
  path: string
  /** The path of its SKILL.md. Undefined if it has none. */
  skillFile: string | undefined
  /** Both undefined for a folder that the user made, such as a clone. */
  commit: string | undefined
  skillsURI: string | undefined
}

export function skillPath(dir: string, worknet: bigint): string {
  return join(dir, `awp-worknet-${worknet}`)
}

/**
 * Looks where the skill of a worknet (by full id) was last installed, and then under `skills/` in the working folder.
 * It reads only those folders' records, and an install that was cut short does not count.
 */
export function findInstalledSkill(host: Host, worknet: bigint): InstalledSkill | undefined {
  const places = [recallPlace(host, worknet) ?? [], skillPath(join(host.cwd, 'skills'), worknet)].flat()
  for (const path of places) {
    const [origin, skillFile] = [readOrigin(path), findSkillFile(path)]
    if (origin ? !origin.isUnfinished : skillFile)
      return { path, skillFile, commit: origin?.commit, skillsURI: origin?.skillsURI }
  }
  return undefined
}

/** The `skillFile` of a result, with a warning where there is none. */
export function reportSkillFile(host: Host, path: string): string | null {
  const file = findSkillFile(path)
  if (!file) host.warn('The skill has no SKILL.md at its top, so there is nothing to run yet.')
  return file ?? null
}

function findSkillFile(path: string): string | undefined {
  const file = join(path, 'SKILL.md')
  return existsSync(file) ? file : undefined
}

/** Lets `findInstalledSkill` find the folder from anywhere. */
export function rememberPlace(host: Host, worknet: bigint, path: string): void {
  if (recallPlace(host, worknet) !== path)
    writeAtomically(placePath(host, worknet), JSON.stringify({ version: 1, path }))
}

function recallPlace(host: Host, worknet: bigint): string | undefined {
  try {
    return placeFile.parse(JSON.parse(readIfPresent(placePath(host, worknet)) ?? '')).path
  } catch {
    return undefined
  }
}

function placePath(host: Host, worknet: bigint): string {
  return join(host.stateDir, 'installed-skills', `${worknet}.json`)
}
