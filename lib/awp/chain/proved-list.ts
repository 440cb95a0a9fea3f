import { ToolkitError } from '../../core/errors.ts'
import type { Context } from './context.ts'
import { awpError } from './errors.ts'

/** The indexer polls every three seconds at worst. */
const indexerPausesMs = [500, 1_000, 2_000]

export interface Search<Candidate, Item> {
  /** As in "positions of 0x…". */
  subject: string
  /** Likely candidates that need no request. */
  known: readonly Candidate[]
  fromApi(): Promise<Candidate[]>
  fromLogs(): Promise<Candidate[]>
  /** Reads the candidates on the chain. Undefined unless they add up to the chain's totals. */
  prove(candidates: Candidate[]): Promise<Item[] | undefined>
}

/** Contracts cannot enumerate, so candidates come from anywhere and only the chain's totals say when all are found. */
export async function findAll<Candidate, Item>(context: Context, search: Search<Candidate, Item>): Promise<Item[]> {
  const candidates = new Set(search.known)
  let apiFailure: ToolkitError | undefined
  const fromApi = (): Promise<Candidate[]> =>
    search.fromApi().catch((error: unknown) => {
      if (!(error instanceof ToolkitError)) throw error
      apiFailure = error
      return []
    })
  const fromApiLater = (ms: number) => async (): Promise<Candidate[]> => {
    if (apiFailure) return []
    await context.host.sleep(ms)
    return fromApi()
  }
  for (const source of [async () => [], fromApi, search.fromLogs, ...indexerPausesMs.map(fromApiLater)]) {
    for (const candidate of await source()) candidates.add(candidate)
    const items = await search.prove([...candidates])
    if (items) return items
  }
  const why = apiFailure ? 'the service did not answer' : "the service's list does not add up to the chain's totals"
  throw awpError('INCOMPLETE_LIST', `The ${search.subject} could not all be found: ${why}.`, { cause: apiFailure })
}
