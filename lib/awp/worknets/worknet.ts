import type { Address } from 'viem'
import { type Context, openAwp } from '../chain/context.ts'
import { awpError } from '../chain/errors.ts'
import { createReader, type Reader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'
import { homeChainOf } from '../chain/worknet-id.ts'

export const worknetStatuses = ['None', 'Pending', 'Active', 'Paused', 'Banned'] as const

/** Name, symbol and URI are a stranger's text. */
export interface Worknet extends Omit<views.WorknetRecord, 'registrant'> {
  id: bigint
  status: string
  owner: Address
}

/** A worknet as its own chain has it, which need not be the command's. `id` is a full id. */
export async function readWorknet(context: Context, reader: Reader, id: bigint): Promise<Worknet> {
  const unknown = (problem: string): Error =>
    awpError('UNKNOWN_WORKNET', `Worknet ${id} ${problem}.`, { next: { command: 'query-worknets' } })
  const home = homeChainOf(id)
  if (!home || (home === 'sandbox') !== (context.chain.name === 'sandbox')) {
    throw unknown(`belongs to no chain that can be reached from ${context.chain.label}`)
  }
  const source = home === context.chain.name ? reader : createReader(openAwp(context.host, home))
  const [status, record, minStake = 0n, skillsUri = '', holder] = await Promise.all([
    source.read(views.worknetStatus(id)),
    source.tryRead(views.worknetRecord(id)),
    source.tryRead(views.worknetMinStake(id)),
    source.tryRead(views.worknetSkillsUri(id)),
    source.tryRead(views.worknetOwner(id)),
  ])
  if (status === 0) throw unknown('does not exist')
  if (!record) throw unknown('was burned by its owner')
  const { registrant, ...rest } = record
  return {
    ...rest,
    id,
    minStake,
    skillsUri,
    status: worknetStatuses[status] ?? `Status ${status}`,
    owner: holder ?? registrant,
  }
}

export function requireActive(worknet: Worknet): void {
  if (worknet.status === 'Active') return
  throw awpError('WORKNET_NOT_ACTIVE', `Worknet ${worknet.id} is ${worknet.status.toLowerCase()}, not active.`, {
    next: { command: 'query-worknets' },
  })
}
