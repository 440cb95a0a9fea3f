import { join } from 'node:path'
import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import { count, quote } from '../../core/text.ts'
import { planError } from '../../plan/errors.ts'
import type { Effect, Review, Step } from '../../plan/format.ts'
import { localCarrier } from '../../plan/local-carrier.ts'
import type { Carrier, Protocol } from '../../plan/types.ts'
import { createReader } from '../chain/reader.ts'
import { type Context, openAwp } from '../context.ts'
import { readWorknet, requireActive } from '../reads/chain-worknet.ts'
import { fetchSkill } from './fetch.ts'
import { isPresent, readOrigin, replaceFolder } from './folder.ts'
import { parseSource, type Source } from './source.ts'

const intent = z.object({
  kind: z.literal('install-skill'),
  worknet: z.coerce.bigint(),
  uri: z.string(),
  path: z.string(),
})

/** Installs worknet skills. It reads the chain and needs no wallet. */
export const skills: Protocol<Context> = {
  name: 'skills',
  async open(host) {
    const context = openAwp(host)
    return {
      chain: context.chain.name,
      chainLabel: context.chain.label,
      signer: 'nobody',
      context: async () => context,
      review: (steps) => Promise.all(steps.map((step) => review(context, step))),
      carrier: () => createCarrier(host),
    }
  },
}

async function review(context: Context, step: Step): Promise<Review> {
  const { worknet: id, uri, path } = intent.parse(step.intent)
  const worknet = await readWorknet(context, createReader(context), id)
  if (worknet.skillsUri !== uri)
    throw planError('PLAN_VOID', `The plan is void: worknet ${id} now names another skill.`)
  if (worknet.status === 'Banned') requireActive(worknet)
  const { isOfficial, repository, branch, folder } = sourceOf(context.host, uri)
  const place = [quote(repository, 2048), branch && `branch ${branch}`, folder && `folder ${folder}`]
  return {
    tier: isOfficial ? 0 : 2,
    title: `Install the skill of worknet ${id}`,
    terms: [
      ['Worknet', `${id} ${quote(worknet.name, 64)}`],
      ['Source', quote(uri, 2048)],
      ['Fetched from', place.filter(Boolean).join(', ')],
      ['Folder', quote(path, 1024)],
    ],
    estimates: isPresent(path) ? [['Replaces', 'all that the folder holds now']] : [],
    reversibility: 'Delete the folder. Installing runs nothing in it.',
    worstCase: 'An agent that follows the skill does what its author wrote, with your files and your wallet.',
    checks: [`The chain names this source for worknet ${id}`],
    warnings: [
      ...(isOfficial ? [] : ['This is a third-party source, which awp-worknet does not maintain.']),
      ...(worknet.status === 'Active' ? [] : [`Worknet ${id} is ${worknet.status.toLowerCase()}, not active.`]),
    ],
    exposure: {},
    repetition: 'repeatable',
  }
}

function createCarrier(host: Host): Carrier {
  let fetched: string | undefined
  const carrier = localCarrier({
    async perform(step) {
      const { uri, path } = intent.parse(step.intent)
      const { commit, files, skipped } = await fetchSkill(host, sourceOf(host, uri))
      replaceFolder(path, files, { version: 1, skillsURI: uri, commit })
      fetched = commit
      if (skipped > 0)
        host.warn(`Symbolic links and submodules are not installed, so the skill lacks ${count(skipped, 'path')}.`)
      if (!isPresent(join(path, 'SKILL.md'))) host.warn('The skill has no SKILL.md at its top.')
    },
    async inspect(step): Promise<Effect[]> {
      const actual = readOrigin(intent.parse(step.intent).path)?.commit ?? 'none'
      return [{ description: 'the installed commit', expected: String(fetched), actual, ok: actual === fetched }]
    },
  })
  return {
    ...carrier,
    async prepare(step) {
      const done = await carrier.prepare(step)
      return 'proof' in done ? { ...done, proof: { ...done.proof, fields: { commit: fetched } } } : done
    },
  }
}

function sourceOf(host: Host, uri: string): Source {
  return parseSource(uri, { isSandbox: host.chain === 'sandbox' })
}
