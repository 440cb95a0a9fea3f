import type { Address } from 'viem'
import * as z from 'zod'
import { ToolkitError } from '../../../core/errors.ts'
import { toJson } from '../../../core/json.ts'
import { attempt } from '../../../core/optional.ts'
import { unlessZero } from '../../chain/address.ts'
import type { Context } from '../../chain/context.ts'
import { createReader, type Reader } from '../../chain/reader.ts'
import { wireAddress, wireInteger } from '../../chain/reply.ts'
import * as views from '../../chain/views.ts'
import { keep, readKept } from './kept-file.ts'
import type { KeptLog } from './kept-logs.ts'
import { readOldGasBalance } from './old-state.ts'
import { addressAt, isEvent } from './streams.ts'

/** Who is paid, and the accounts that decide it: the account itself, then each that it is bound to in turn. */
const route = z.object({ payee: wireAddress.nullable(), links: z.array(wireAddress) })
const keptRoutes = z.object({
  last: route.extend({ block: wireInteger }),
  /** By the hash of a block that changed the route, so an entry cannot outlive a reorganisation. */
  before: z.record(z.string(), route),
})

export type Route = z.output<typeof route>

/** A route that held until a change. It is undefined where no provider keeps state that old. */
export interface PastRoute {
  route: Route | undefined
  until: KeptLog
}

export interface PayeeHistory {
  account: Address
  now: Route
  /** Oldest first. Empty until `trace` has run. */
  past: PastRoute[]
  /** Every route that is known to have held, which says whose logs to search. */
  known(): Route[]
  /** Finds the route before each change among the registry's logs. */
  trace(logs: readonly KeptLog[]): Promise<void>
}

/** The registry resolves no longer chain of bindings. */
const mostLinks = 256

export async function openPayeeHistory(context: Context, reader: Reader, account: Address): Promise<PayeeHistory> {
  const name = `payees-${account}`
  const kept = readKept(context, name, keptRoutes)
  const before = { ...kept?.before }
  const unreadable = new Set<string>()
  // The links of the last run are asked for at once, which spares a request for each.
  const prefetched = (kept?.last.links ?? []).map((link) => reader.read(views.boundTo(link)))
  const [now, block] = await Promise.all([readRoute(reader, account), reader.block(), ...prefetched])

  const recall = async (change: KeptLog, logs: readonly KeptLog[], since: bigint): Promise<Route | undefined> => {
    const { blockNumber, blockHash } = change
    if (before[blockHash] || unreadable.has(blockHash)) return before[blockHash]
    const first = logs.find((log) => log.blockHash === blockHash && addressAt(log, 1) === account && isRouting(log))
    const registered = logs.find(
      (log) => log.transactionHash === first?.transactionHash && isEvent(log, 'UserRegistered'),
    )
    const wasUnregistered = registered && addressAt(registered, 1) === account
    const seen = kept && kept.last.block >= since && kept.last.block < blockNumber ? kept.last : undefined
    const found = wasUnregistered
      ? { payee: account, links: [account] }
      : ((await readOldRoute(context, account, blockNumber - 1n)) ?? (seen && route.parse(seen)))
    if (found) before[blockHash] = found
    else unreadable.add(blockHash)
    return found
  }
  const history: PayeeHistory = {
    account,
    now,
    past: [],
    known: () => [now, ...history.past.flatMap((it) => it.route ?? []), ...Object.values(before)],
    async trace(logs) {
      const links = new Set(history.known().flatMap((it) => it.links))
      const changes = logs
        .filter((log) => isRouting(log) && links.has(addressAt(log, 1)))
        .filter((log, index, all) => log.blockHash !== all[index - 1]?.blockHash)
      const routes = await Promise.all(
        changes.map((it, index) => recall(it, logs, changes[index - 1]?.blockNumber ?? 0n)),
      )
      history.past = changes.map((until, index) => ({ route: routes[index], until }))
      const isUnchanged =
        kept &&
        kept.last.block <= block.number &&
        changes.every(({ blockNumber }) => blockNumber <= kept.last.block) &&
        toJson([route.parse(kept.last), kept.before]) === toJson([now, before])
      if (!isUnchanged) keep(context, name, { last: { ...now, block: block.number }, before })
    },
  }
  return history
}

function isRouting(log: KeptLog): boolean {
  return isEvent(log, 'Bound', 'Unbound', 'RecipientSet')
}

export async function readRoute(reader: Reader, account: Address): Promise<Route> {
  const follow = async (links: Address[], link: Address): Promise<Address[]> => {
    const next = links.length < mostLinks && unlessZero(await reader.read(views.boundTo(link)))
    return next ? follow([...links, next], next) : links
  }
  const [payee, links] = await Promise.all([
    reader.tryRead(views.resolvedRecipient(account)),
    follow([account], account),
  ])
  return { payee: payee ?? null, links }
}

async function readOldRoute(context: Context, account: Address, at: bigint): Promise<Route | undefined> {
  // A node that has dropped the block says so here, where a contract read would wait for it.
  if ((await readOldGasBalance(context, account, at)) === undefined) return undefined
  const found = await attempt(readRoute(createReader(context, { at }), account))
  return found instanceof ToolkitError ? undefined : found
}
