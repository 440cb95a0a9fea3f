import type { Address } from 'viem'
import * as z from 'zod'
import { ToolkitError } from '../../core/errors.ts'
import { attempt } from '../../core/optional.ts'
import type { Caching } from '../../net/types.ts'
import { tags } from '../chain/cache-tags.ts'
import type { Context } from '../chain/context.ts'
import { readMinBlock } from '../chain/min-block.ts'
import type { Block } from '../chain/multicall.ts'
import { createReader } from '../chain/reader.ts'
import { sumAmounts } from '../chain/stake-totals.ts'
import * as views from '../chain/views.ts'
import { callApi } from '../service/api/call.ts'
import { missesOurWrite } from '../service/api/health.ts'
import { listAll } from '../service/api/list.ts'
import { allocationRow, positionRow } from '../service/api/stake-rows.ts'
import { row, rows } from '../service/api/wire.ts'
import { type Allocation, readAllocations } from './allocations.ts'
import { type Position, readPositions } from './positions.ts'
import { readStanding, type Standing } from './standing.ts'

/** `staking.getPositions` stops here and has no pages. */
const mostIndexedPositions = 500
/** How far before our last write to look for its logs: within the range that public RPCs allow. */
const recentBlocks = 400n

const addressCheck = row({ isRegistered: z.boolean() })

/** All that an account holds on one chain. The totals in `standing` are always the chain's. */
export interface Holdings {
  standing: Standing
  block: Block
  /** `createdAt` may be the service's, which misses a top-up. */
  positions: Position[]
  allocations: Allocation[]
  /** Whether the lists add up to the chain's totals. */
  verified: boolean
  indexerTrails: boolean
}

interface Indexed {
  registered: boolean
  positions: Position[]
  allocations: Allocation[]
  /** Whether the service has yet to index our own last write, which may have changed no total. */
  isBehind: boolean
}

export function accountCaching(address: Address): Caching {
  return { kind: 'account', tags: [tags.account(address), tags.worknets] }
}

/** Takes the service's lists in one round trip where they agree with the chain, and otherwise proves them there. */
export async function readHoldings(context: Context, address: Address): Promise<Holdings> {
  const cache = accountCaching(address)
  const reader = createReader(context, { cache })
  const [standing, positionCount, ownWorknets, block, indexed] = await Promise.all([
    readStanding(context, reader, address, cache),
    reader.read(views.positionCount(address)),
    reader.read(views.allocatedWorknets(address, address)),
    reader.block(),
    attempt(readIndexed(context, address, cache)),
  ])
  if (indexed instanceof ToolkitError) {
    context.host.warn(`The service did not answer (${indexed.code}), so this comes from the chain alone.`)
    return { ...(await prove(context, address, { positions: [], allocations: [] })), indexerTrails: false }
  }
  const { positions, allocations } = indexed
  const isCut = positions.length === mostIndexedPositions && positionCount > mostIndexedPositions
  const listedOwn = new Set(allocations.flatMap(({ agent, worknet }) => (agent === address ? [worknet] : [])))
  const agrees =
    !indexed.isBehind &&
    // The service counts an account that has unbound as still registered.
    (indexed.registered || !standing.registration.registered) &&
    (isCut || (BigInt(positions.length) === positionCount && sumAmounts(positions) === standing.stake.staked)) &&
    sumAmounts(allocations) === standing.stake.allocated &&
    ownWorknets.length === listedOwn.size &&
    ownWorknets.every((worknet) => listedOwn.has(worknet))
  if (agrees && !isCut)
    return {
      standing,
      block,
      positions,
      allocations,
      verified: true,
      indexerTrails: false,
    }
  if (!agrees)
    context.host.warn(`The service's indexer trails ${context.chain.label}, so the chain's figures are shown.`)
  return { ...(await prove(context, address, indexed)), indexerTrails: !agrees }
}

async function readIndexed(context: Context, address: Address, cache: Caching): Promise<Indexed> {
  const [check, positions, allocations, isBehind] = await Promise.all([
    callApi(context, 'address.check', { address }, addressCheck, { cache }),
    callApi(context, 'staking.getPositions', { address }, rows(positionRow), { cache }),
    listAll(
      context,
      'staking.getAllocations',
      { address },
      { row: allocationRow, keyOf: (it) => `${it.agent}:${it.worknetId}`, cache },
    ),
    missesOurWrite(context, cache),
  ])
  return {
    registered: check.isRegistered,
    positions: positions.map(({ tokenId, lockEndTime, ...rest }) => ({
      ...rest,
      id: tokenId,
      owner: address,
      lockEnd: lockEndTime,
    })),
    allocations: allocations.map(({ worknetId, ...rest }) => ({ ...rest, worknet: worknetId })),
    isBehind,
  }
}

/** Looks again, uncached, with the service's rows as mere candidates. A list that cannot be proved stays as it was. */
async function prove(
  context: Context,
  address: Address,
  hints: Pick<Holdings, 'positions' | 'allocations'>,
): Promise<Omit<Holdings, 'indexerTrails'>> {
  const reader = createReader(context)
  const written = readMinBlock(context).block
  const fromBlock = written > recentBlocks ? written - recentBlocks : 0n
  const [standing, block, positions, allocations] = await Promise.all([
    readStanding(context, reader, address),
    reader.block(),
    attempt(readPositions(context, reader, address, { known: hints.positions.map(({ id }) => id), fromBlock })),
    attempt(
      readAllocations(
        context,
        reader,
        address,
        hints.allocations.map(({ agent }) => agent),
      ),
    ),
  ])
  const failures = [positions, allocations].filter((list) => list instanceof ToolkitError)
  for (const { message } of failures) context.host.warn(`${message} The totals are right, but that list may not be.`)
  return {
    standing,
    block,
    positions: positions instanceof ToolkitError ? hints.positions : positions,
    allocations: allocations instanceof ToolkitError ? hints.allocations : allocations,
    verified: failures.length === 0,
  }
}
