import { actors } from '../chain/addresses.ts'
import type { Context } from '../context.ts'
import { sandboxError } from '../errors.ts'
import type { Ledger, WorknetRow } from '../ledger/ledger.ts'
import { call } from '../node/calls.ts'
import { type ControlReply, worknetId } from '../protocol.ts'

const allowedFrom = { activateWorknet: ['Pending'], banWorknet: ['Active', 'Paused'], unbanWorknet: ['Banned'] }

/** Changes a worknet's status as the guardian. */
export async function changeWorknet(
  { node, indexer }: Context,
  id: bigint,
  change: keyof typeof allowedFrom,
): Promise<ControlReply<'activate'>> {
  const { subnet_id, status } = findWorknet(await indexer.catchUp(), id)
  if (!allowedFrom[change].includes(status)) {
    throw sandboxError('SANDBOX_REFUSED', `Worknet ${subnet_id} is ${status}, not ${allowedFrom[change].join(' or ')}.`)
  }
  const { transactionHash } = await node.send(actors.guardian, call('AWPRegistry', change, [subnet_id]))
  return { worknetId: subnet_id, status: findWorknet(await indexer.catchUp(), id).status, txHash: transactionHash }
}

/** The worknet with this full id or local number. */
export function findWorknet({ worknets }: Ledger, id: bigint): WorknetRow {
  const row = worknets.get(id) ?? worknets.get(worknetId(id))
  if (!row || row.burned) throw sandboxError('SANDBOX_REFUSED', `The sandbox has no worknet ${id}.`)
  return row
}
