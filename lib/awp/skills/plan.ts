import { join } from 'node:path'
import { inert } from '../../core/text.ts'
import type { Draft } from '../../plan/types.ts'
import { createReader } from '../chain/reader.ts'
import type { Context } from '../context.ts'
import { readWorknet } from '../reads/chain-worknet.ts'
import { expandWorknetId, printWorknetId } from '../worknet-id.ts'
import { skillError } from './errors.ts'

/** Pins the URI that the chain has now, and the folder. The source is not contacted until the plan runs. */
export async function planInstallSkill(context: Context, request: { worknet: bigint; dir: string }): Promise<Draft> {
  const worknet = expandWorknetId(context.chain, request.worknet)
  const { skillsUri: uri } = await readWorknet(context, createReader(context), worknet)
  if (uri.trim() === '') {
    throw skillError('NO_SKILL', `Worknet ${worknet} names no skill.`, { next: { command: 'query-worknets' } })
  }
  const path = join(request.dir, `awp-worknet-${worknet}`)
  return {
    steps: [{ carrier: 'local', intent: { kind: 'install-skill', worknet, uri, path } }],
    ending: {
      message: `The skill of worknet ${worknet} is installed, and nothing in it was run. Its SKILL.md says how to work there.`,
      nextAction: 'info_only',
      fields: { status: 'installed', worknetId: printWorknetId(worknet), skillsURI: inert(uri, 500), path },
    },
  }
}
