import { zeroAddress } from 'viem'
import * as z from 'zod'
import { inert } from '../../../core/text.ts'
import type { Context } from '../../chain/context.ts'
import type { Reader } from '../../chain/reader.ts'
import { wireAddress, wireInteger } from '../../chain/reply.ts'
import { worknetRecord } from '../../chain/views.ts'
import { listWorknetIds } from '../../worknets/list-ids.ts'
import { keep, readKept } from './kept-file.ts'

const payer = z.object({ worknet: wireInteger, manager: wireAddress, token: wireAddress, symbol: z.string() })
const keptPayers = z.object({ ids: z.array(wireInteger), payers: z.array(payer) })

/** A worknet that was activated, and so can pay. Its symbol is a stranger's text. */
export type Payer = z.output<typeof payer>

/** Every worknet of this chain that has a token, as the chain names it. One whose NFT was burnt since an earlier run stays. */
export async function readPayers(context: Context, reader: Reader): Promise<Payer[]> {
  const kept = readKept(context, 'worknets', keptPayers)
  const read = async (worknet: bigint): Promise<Payer[]> => {
    const record = await reader.tryRead(worknetRecord(worknet))
    if (!record) return kept?.payers.filter((it) => it.worknet === worknet) ?? []
    const { manager, token, symbol } = record
    return token === zeroAddress ? [] : [{ worknet, manager, token, symbol: inert(symbol, 16) }]
  }
  // The known ids are asked for beside the count, which spares a request.
  const [ids] = await Promise.all([listWorknetIds(reader, context.chain), ...(kept?.ids ?? []).map(read)])
  const payers = (await Promise.all(ids.map(read))).flat()
  keep(context, 'worknets', { ids, payers })
  return payers
}
