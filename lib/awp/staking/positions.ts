import { type Address, type Hex, toEventSelector } from 'viem'
import type { Context } from '../chain/context.ts'
import { contracts } from '../chain/contracts.ts'
import { type Log, type LogSearch, readLogs, toTopic } from '../chain/logs.ts'
import { findAll } from '../chain/proved-list.ts'
import type { Reader } from '../chain/reader.ts'
import { wireInteger } from '../chain/reply.ts'
import { sumAmounts } from '../chain/stake-totals.ts'
import * as views from '../chain/views.ts'
import { callApi } from '../service/api/call.ts'
import { positionRow } from '../service/api/stake-rows.ts'
import { rows } from '../service/api/wire.ts'

export interface Position {
  id: bigint
  owner: Address
  amount: bigint
  lockEnd: bigint
  createdAt: bigint
}

/** Undefined for a position that never existed or was withdrawn. */
export async function readPosition(reader: Reader, id: bigint): Promise<Position | undefined> {
  const [owner, amount, lockEnd, createdAt] = await Promise.all([
    reader.tryRead(views.positionOwner(id)),
    reader.read(views.positionAmount(id)),
    reader.read(views.positionLockEnd(id)),
    reader.read(views.positionCreatedAt(id)),
  ])
  return owner && amount > 0n ? { id, owner, amount, lockEnd, createdAt } : undefined
}

/** Every position of `owner` by id, proved complete against the chain's count and total. */
export function readPositions(
  context: Context,
  reader: Reader,
  owner: Address,
  hints: { known?: readonly bigint[]; fromBlock?: bigint } = {},
): Promise<Position[]> {
  return findAll<bigint, Position>(context, {
    subject: `positions of ${owner}`,
    known: hints.known ?? [],
    fromApi: async () =>
      (await callApi(context, 'staking.getPositions', { address: owner }, rows(positionRow))).map((it) => it.tokenId),
    fromStep: ({ position }, { tokenId }) => [position, tokenId].flatMap((id) => wireInteger.safeParse(id).data ?? []),
    logs: toSearch(owner, hints.fromBlock),
    fromLogs: (logs) => receivedPositions(logs, owner),
    prove: async (ids) => {
      const [count, total, found] = await Promise.all([
        reader.read(views.positionCount(owner)),
        reader.read(views.totalStaked(owner)),
        Promise.all(ids.sort((a, b) => Number(a - b)).map((id) => readPosition(reader, id))),
      ])
      const owned = found.filter((position): position is Position => position?.owner === owner)
      return BigInt(owned.length) === count && sumAmounts(owned) === total ? owned : undefined
    },
  })
}

/** The logs of positions reaching `owner`, if the node will give them. */
export async function tryPositionLogs(context: Context, owner: Address, fromBlock: bigint): Promise<Log[]> {
  return (await readLogs(context, { ...toSearch(owner, fromBlock), direction: 'forwards' })).logs
}

function toSearch(owner: Address, fromBlock: bigint | undefined): LogSearch {
  return { address: contracts.veAWP, topics: [transferTopic(), null, toTopic(owner)], fromBlock }
}

/** The positions that these logs show being minted or sent to `owner`. A gasless deposit's own event names the helper. */
export function receivedPositions(logs: readonly Log[], owner: Address): bigint[] {
  const transfer = transferTopic()
  return logs.flatMap(({ address, topics: [event, , to, id] }) => {
    const isOurs =
      address.toLowerCase() === contracts.veAWP.toLowerCase() && event === transfer && to === toTopic(owner)
    return isOurs && id ? [BigInt(id)] : []
  })
}

function transferTopic(): Hex {
  return toEventSelector('Transfer(address,address,uint256)')
}
