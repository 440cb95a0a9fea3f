import type { Result } from '../../../core/result.ts'
import { inert } from '../../../core/text.ts'
import type { Draft } from '../../../plan/types.ts'
import type { Context } from '../../chain/context.ts'
import { createReader } from '../../chain/reader.ts'
import { expandWorknetId, printWorknetId } from '../../chain/worknet-id.ts'
import { readWorknet, requireActive } from '../worknet.ts'
import { compareFolder, countChanges, toWritten } from './compare.ts'
import { skillError } from './errors.ts'
import { openFolder } from './folder.ts'
import { rememberPlace, reportSkillFile, skillPath } from './installed.ts'
import { fetchVersion, sourceOf } from './versions.ts'

/**
 * Pins the URI that the chain has now, and the folder. An update also pins the commit, so that its block can name each
 * file, unless the source is a stranger's that was never approved: that one is not contacted until the plan runs.
 */
export async function planInstallSkill(
  context: Context,
  request: { worknet: bigint; dir: string },
): Promise<Draft | Result> {
  const { host } = context
  const worknet = expandWorknetId(context.chain, request.worknet)
  const record = await readWorknet(context, createReader(context), worknet)
  const uri = record.skillsUri
  if (uri.trim() === '') {
    throw skillError('NO_SKILL', `Worknet ${worknet} names no skill.`, { next: { command: 'query-worknets' } })
  }
  if (record.status === 'Banned') requireActive(record)
  const path = skillPath(request.dir, worknet)
  const fields = { status: 'installed', worknetId: printWorknetId(worknet), skillsURI: inert(uri, 500), path }
  const { root, origin } = openFolder(path)
  const isSameSource = origin?.skillsURI === uri
  const skill = origin && (isSameSource || sourceOf(host, uri).isOfficial) ? await fetchVersion(host, uri) : undefined

  if (skill && isSameSource && skill.commit === origin.commit && root === path && !origin.isUnfinished) {
    const incoming = toWritten(skill.files)
    if (countChanges(compareFolder(path, origin.files ?? incoming, incoming)) === 0) {
      if (!host.dryRun) rememberPlace(host, worknet, path)
      const skillFile = reportSkillFile(host, path)
      return {
        message: `The skill of worknet ${worknet} is already installed at its newest commit, so nothing was changed.`,
        nextAction: 'info_only',
        fields: { ...fields, commit: skill.commit, changed: false, skillFile, verified: true },
      }
    }
  }
  return {
    steps: [{ carrier: 'local', intent: { kind: 'install-skill', worknet, uri, path, commit: skill?.commit } }],
    ending: {
      message: `The skill of worknet ${worknet} is installed, and nothing in it was run. If it has instructions, skillFile is their path.`,
      nextAction: 'info_only',
      fields,
    },
  }
}
