import { optional } from '../../core/optional.ts'
import { inert } from '../../core/text.ts'
import type { Caching } from '../../net/types.ts'
import { unlessZero } from '../chain/address.ts'
import { chainLabels } from '../chain/chains.ts'
import { type Context, openAwp } from '../chain/context.ts'
import { createReader, type Reader } from '../chain/reader.ts'
import { worknetRecord } from '../chain/views.ts'
import { expandWorknetId, homeChainOf, isShortId, localNumberOf, printWorknetId } from '../chain/worknet-id.ts'
import { listAll } from '../service/api/list.ts'
import { type WorknetRow, worknetRow } from '../service/api/worknet-rows.ts'
import { minimumFields } from './minimum.ts'

/** Ids count up from 1, so reading these while the service answers usually saves a round trip. */
const idsReadAhead = 32n

type ListMethod = 'worknets.list' | 'worknets.search' | 'worknets.getByOwner'

/** The worknets that one of the service's lists holds: those with a skill first, then by lowest minimum. */
export async function listWorknets(
  context: Context,
  method: ListMethod,
  params: Record<string, unknown>,
  cache?: Caching,
): Promise<WorknetRow[]> {
  const reader = createReader(context, { cache })
  for (let number = 1n; number <= idsReadAhead; number++)
    reader.tryRead(worknetRecord(expandWorknetId(context.chain, number))).catch(() => {})
  const rows = await listAll(context, method, params, { row: worknetRow, keyOf: (it) => `${it.worknetId}`, cache })
  const checked = await optional(
    context,
    "the worknets' minimums, skills and tokens from the chain, so they may be missing",
    withChainFacts(reader, rows),
  )
  return (checked ?? rows).sort(bySkillThenMinimum)
}

/** As `listWorknets`, with Base's as well: stake on any chain can back a worknet there, and every known one is there. */
export async function listJoinable(
  context: Context,
  method: ListMethod,
  params: Record<string, unknown>,
  cache?: Caching,
): Promise<WorknetRow[]> {
  if (['base', 'sandbox'].includes(context.chain.name)) return listWorknets(context, method, params, cache)
  const [own, onBase = []] = await Promise.all([
    listWorknets(context, method, params, cache),
    optional(context, "Base's worknets", listWorknets(openAwp(context.host, 'base'), method, params, cache)),
  ])
  const byId = new Map([...own, ...onBase].map((row) => [row.worknetId, row]))
  return [...byId.values()].sort(bySkillThenMinimum)
}

/** The indexer reads a worknet's NFT before it exists, so its rows may lack the minimum, the skill and the token. */
function withChainFacts(reader: Reader, rows: WorknetRow[]): Promise<WorknetRow[]> {
  return Promise.all(
    rows.map(async (row) => {
      const record = await reader.tryRead(worknetRecord(row.worknetId))
      if (!record) return row
      const { minStake, skillsUri, token } = record
      return { ...row, minStake, skillsUri: skillsUri || undefined, worknetToken: unlessZero(token) }
    }),
  )
}

function bySkillThenMinimum(a: WorknetRow, b: WorknetRow): number {
  return (
    Number(!a.skillsUri) - Number(!b.skillsUri) ||
    Number((a.minStake ?? 0n) - (b.minStake ?? 0n)) ||
    Number(a.worknetId - b.worknetId)
  )
}

export function printWorknetRow(row: WorknetRow): Record<string, unknown> {
  return {
    worknetId: printWorknetId(row.worknetId),
    name: inert(row.name, 64),
    symbol: inert(row.symbol, 16),
    status: inert(row.status, 16),
    ...minimumFields(row.minStake ?? 0n),
    hasSkill: row.skillsUri !== undefined,
  }
}

/** The chain that holds a worknet's record, where this command may read it. Otherwise the command's own. */
export function openHomeOf(context: Context, id: bigint): Context {
  const home = homeChainOf(id)
  const isAbroad = home && home !== context.chain.name && ![home, context.chain.name].includes('sandbox')
  return isAbroad ? openAwp(context.host, home) : context
}

/** The name of a worknet's chain, or `?` for an id that names none. */
export function labelChainOf(id: bigint): string {
  const home = homeChainOf(id)
  return home ? chainLabels[home] : '?'
}

/** For panels: `#2` on the command's chain, and otherwise a form that cannot be taken for it. */
export function labelWorknet({ chain }: Context, id: bigint): string {
  if (isShortId(id)) return `${id} (a short id)`
  return homeChainOf(id) === chain.name ? `#${localNumberOf(id)}` : String(id)
}
