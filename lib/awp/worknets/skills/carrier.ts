import type { Host } from '../../../core/host.ts'
import { count, inert } from '../../../core/text.ts'
import { planError } from '../../../plan/errors.ts'
import type { Effect, ReviewedStep } from '../../../plan/format.ts'
import { localCarrier } from '../../../plan/local-carrier.ts'
import type { Progress } from '../../../plan/plan.ts'
import type { Carrier, Sighting } from '../../../plan/types.ts'
import { compareFolder, countChanges, toWritten } from './compare.ts'
import { openFolder } from './folder.ts'
import { rememberPlace, reportSkillFile } from './installed.ts'
import { installIntent } from './intent.ts'
import { readOrigin } from './origin.ts'
import { allowsReplacing, conflictWarning, fetchPlanned } from './review.ts'
import { readWritten } from './versions.ts'
import { writeSkill } from './write.ts'

/** Writes a skill's files, and proves them by reading the folder back. */
export function skillCarrier(host: Host): Carrier {
  let fields: Record<string, unknown> = {}

  async function perform(step: ReviewedStep): Promise<void> {
    const install = installIntent.parse(step.intent)
    const { worknet, uri, path } = install
    const { commit, files, skipped } = await fetchPlanned(host, install)
    const { root, origin } = openFolder(path)
    const written = (await readWritten(host, origin)) ?? []
    const { replaced, removed } = compareFolder(root, written, toWritten(files))
    if (replaced.length + removed.length > 0 && !allowsReplacing(step.review))
      throw planError('PLAN_VOID', 'The plan is void: it would now replace files, which its block did not say.')
    const { conflicts } = writeSkill(path, written, { skillsURI: uri, commit, files })
    rememberPlace(host, worknet, path)
    if (skipped > 0)
      host.warn(`Symbolic links and submodules are not installed, so the skill lacks ${count(skipped, 'path')}.`)
    if (conflicts.length > 0) host.warn(conflictWarning)
    const skillFile = reportSkillFile(host, path)
    fields = { commit, changed: true, skillFile, conflicts: conflicts.map((it) => inert(it)) }
  }

  async function inspect(step: ReviewedStep): Promise<Effect[]> {
    const install = installIntent.parse(step.intent)
    const { commit, files } = await fetchPlanned(host, install)
    const origin = readOrigin(install.path)
    const actual = origin?.commit ?? 'none'
    const left = countChanges(compareFolder(install.path, origin?.files ?? [], toWritten(files)))
    return [
      { description: 'the installed commit', expected: commit, actual, ok: actual === commit },
      { description: 'the files still to write or remove', expected: '0', actual: String(left), ok: left === 0 },
    ]
  }

  const carrier = localCarrier({ perform, inspect })
  return {
    ...carrier,
    async prepare(step) {
      const done = await carrier.prepare(step)
      return 'proof' in done ? { ...done, proof: { ...done.proof, fields } } : done
    },
  }
}

/** Whether the folder still holds the commit that a past step installed. It fetches nothing. */
export function recheckInstall({ step, entry }: Progress): Sighting {
  const expected = String(entry.proof?.fields.commit)
  const actual = readOrigin(installIntent.parse(step.intent).path)?.commit ?? 'none'
  const effect = { description: 'the installed commit', expected, actual, ok: actual === expected }
  return { state: 'present', effects: [effect] }
}
