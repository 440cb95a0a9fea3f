import type { Host } from '../../../core/host.ts'
import { quote } from '../../../core/text.ts'
import { planError } from '../../../plan/errors.ts'
import type { Review } from '../../../plan/format.ts'
import type { Context } from '../../chain/context.ts'
import { createReader } from '../../chain/reader.ts'
import { readWorknet, requireActive } from '../worknet.ts'
import { compareFolder, findEdited, toWritten } from './compare.ts'
import type { FetchedSkill } from './fetch.ts'
import { type Folder, openFolder } from './folder.ts'
import type { Install } from './intent.ts'
import { fetchVersion, readWritten, sourceOf } from './versions.ts'

const replacesLabel = 'Replaces'
const mostPathsShown = 25

export async function reviewInstall(context: Context, install: Install): Promise<Review> {
  const { worknet: id, uri, path, commit } = install
  const worknet = await readWorknet(context, createReader(context), id)
  if (worknet.skillsUri !== uri)
    throw planError('PLAN_VOID', `The plan is void: worknet ${id} now names another skill.`)
  if (worknet.status === 'Banned') requireActive(worknet)
  const { isOfficial, repository, branch, folder } = sourceOf(context.host, uri)
  const place = [quote(repository, 2048), branch && `branch ${branch}`, folder && `folder ${folder}`]
  const present = openFolder(path)
  const update = present.origin && (await describeUpdate(context.host, install, present))
  const pinned: Review['terms'] = commit ? [['Commit', commit]] : []
  return {
    tier: isOfficial && !update ? 0 : 2,
    title: `Install the skill of worknet ${id}`,
    terms: [
      ['Worknet', `${id} ${quote(worknet.name, 64)}`],
      ['Source', quote(uri, 2048)],
      ['Fetched from', place.filter(Boolean).join(', ')],
      ['Folder', quote(path, 1024)],
      ...pinned,
    ],
    estimates: update?.estimates ?? [],
    reversibility: update
      ? "The earlier version is not kept, but the user's own files are. Installing runs nothing."
      : 'Delete the folder. Installing runs nothing in it.',
    worstCase: 'An agent that follows the skill does what its author wrote, with your files and your wallet.',
    checks: [`The chain names this source for worknet ${id}`],
    warnings: [
      ...(isOfficial ? [] : ['This is a third-party source, which awp-worknet does not maintain.']),
      ...(worknet.status === 'Active' ? [] : [`Worknet ${id} is ${worknet.status.toLowerCase()}, not active.`]),
      ...(update?.warnings ?? []),
    ],
    exposure: {},
    repetition: 'repeatable',
  }
}

/** Whether a person approved a block that said that files would be replaced. */
export function allowsReplacing({ tier, estimates }: Review): boolean {
  return tier === 2 && estimates.some(([label]) => label === replacesLabel)
}

/** The version that the step installs. */
export async function fetchPlanned(host: Host, { uri, commit }: Install): Promise<FetchedSkill> {
  const skill = await fetchVersion(host, uri)
  if (commit === undefined || commit === skill.commit) return skill
  throw planError('PLAN_VOID', `The plan is void: the skill's newest commit is now ${skill.commit}.`)
}

/** Names of files are a stranger's text. */
function showPaths(paths: readonly string[]): string {
  const more = paths.length > mostPathsShown ? [`and ${paths.length - mostPathsShown} more`] : []
  return [...paths.slice(0, mostPathsShown).map((path) => quote(path, 120)), ...more].join(', ') || 'nothing'
}

async function describeUpdate(
  host: Host,
  install: Install,
  { root, origin }: Folder,
): Promise<Pick<Review, 'estimates' | 'warnings'>> {
  const [written, skill] = await Promise.all([readWritten(host, origin), install.commit && fetchPlanned(host, install)])
  const installed: [string, string] = [
    'Installed',
    `commit ${origin?.commit} of ${quote(origin?.skillsURI ?? '', 500)}`,
  ]
  const untouched: [string, string] = ['Leaves alone', 'every file that the user added, such as .env and .venv']
  const warnings = written
    ? []
    : ["The installed commit can no longer be fetched, so every file in the folder counts as the user's."]
  if (!skill) {
    const edited = showPaths(findEdited(root, written ?? []))
    const replaces = 'only files that this toolkit wrote and nobody has changed'
    return { estimates: [installed, [replacesLabel, replaces], ['Keeps edited', edited], untouched], warnings }
  }
  const { added, replaced, removed, edited, conflicts } = compareFolder(root, written ?? [], toWritten(skill.files))
  const estimates: Review['estimates'] = [
    installed,
    ['Adds', showPaths(added)],
    [replacesLabel, showPaths(replaced)],
    ['Removes', showPaths(removed)],
    ['Keeps edited', showPaths(edited)],
    ['Conflicts', showPaths(conflicts)],
    untouched,
  ]
  return { estimates, warnings: conflicts.length > 0 ? [...warnings, conflictWarning] : warnings }
}

export const conflictWarning =
  "Files in conflict keep the user's content, so the skill may not work as written. To get the skill's version of one, move it away and install again."
