import { ToolkitError } from '../../core/errors.ts'
import { realChainNames } from '../../core/networks.ts'
import { attempt } from '../../core/optional.ts'
import type { Chain } from './chains.ts'
import { type Context, openAwp } from './context.ts'

export interface AcrossChains<T> {
  answers: (T & { chain: Chain })[]
  /** The labels of the chains that did not answer. */
  missing: string[]
}

/** Reads the command's chain, or with `all` the four real ones at once. One that is down does not hide the others. */
export async function readEachChain<T extends object>(
  context: Context,
  all: boolean,
  read: (context: Context) => Promise<T>,
): Promise<AcrossChains<T>> {
  const { host } = context
  const contexts = all && host.chain !== 'sandbox' ? realChainNames.map((name) => openAwp(host, name)) : [context]
  const outcomes = await Promise.all(
    contexts.map(async (it) => ({ chain: it.chain, outcome: await attempt(read(it)) })),
  )
  if (outcomes.every(({ outcome }) => outcome instanceof ToolkitError)) throw outcomes[0]?.outcome
  const result: AcrossChains<T> = { answers: [], missing: [] }
  for (const { chain, outcome } of outcomes) {
    if (outcome instanceof ToolkitError) {
      host.warn(`${chain.label} could not be read (${outcome.code}), so it is left out.`)
      result.missing.push(chain.label)
    } else result.answers.push({ ...outcome, chain })
  }
  return result
}
