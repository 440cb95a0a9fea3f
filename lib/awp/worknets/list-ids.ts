import { nextWorknetId } from '../chain/protocol-views.ts'
import type { Reader } from '../chain/reader.ts'
import { expandWorknetId, localNumberOf } from '../chain/worknet-id.ts'

/** Every worknet id that this chain has given out, whatever became of it. */
export async function listWorknetIds(reader: Reader, chain: { id: number }): Promise<bigint[]> {
  const length = Number(localNumberOf(await reader.read(nextWorknetId()))) - 1
  return Array.from({ length }, (_, index) => expandWorknetId(chain, BigInt(index + 1)))
}
