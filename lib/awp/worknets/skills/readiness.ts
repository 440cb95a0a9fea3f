import { join } from 'node:path'
import type { Host } from '../../../core/host.ts'
import type { Invocation } from '../../../core/result.ts'
import { printWorknetId } from '../../chain/worknet-id.ts'
import { findInstalledSkill } from './installed.ts'
import { findSourceProblem } from './source.ts'

/** Whether the agent has what it needs to do a worknet's work. */
export interface SkillReadiness {
  /** One sentence. */
  summary: string
  /** Set while there is a skill to fetch. It runs nothing, and asks first unless the source is official. */
  install: Invocation | undefined
  fields: { worknetId: number | string; installed: boolean; skillFile: string | null }
}

export function judgeSkill(host: Host, worknet: bigint, uri: string): SkillReadiness {
  const found = findInstalledSkill(host, worknet)
  const fields = { worknetId: printWorknetId(worknet), installed: Boolean(found), skillFile: found?.skillFile ?? null }
  const say = (summary: string, install?: Invocation): SkillReadiness => ({ summary, install, fields })
  if (found?.skillsURI && uri && found.skillsURI !== uri)
    return say("The worknet now names another source than its installed skill's; worknet-install-skill updates it.")
  if (found?.skillFile) return say("The worknet's skill is installed, and skill.skillFile says how to work.")
  if (found) return say("The worknet's skill has no SKILL.md, so there is nothing to run yet.")
  if (uri.trim() === '') return say('The worknet has no skill, so its owner must say how its work is done.')
  const problem = findSourceProblem(host, uri)
  if (problem) return say(`The worknet's skill cannot be installed. ${problem}`)
  return say("The worknet's skill is not installed yet.", installCommand(host, worknet))
}

/** Names the folder, so that it does the same from anywhere. A rehearsal stays out of the user's own skills. */
export function installCommand(host: Host, worknet: bigint): Invocation {
  const dir = join(host.chain === 'sandbox' ? host.stateDir : host.cwd, 'skills')
  return { command: 'worknet-install-skill', flags: { worknet, dir } }
}
