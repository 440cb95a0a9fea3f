import type { Address } from 'viem'
import type { Caching } from '../../net/types.ts'
import type { Context } from '../chain/context.ts'
import { agentInfo } from '../chain/protocol-views.ts'
import type { Reader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'
import { callApi } from '../service/api/call.ts'
import { rows } from '../service/api/wire.ts'
import { backingRow } from '../service/api/worknet-rows.ts'

/** What all stakers on all chains have allocated to an agent, by worknet. Only the service can list this. */
export async function readReportedBacking(
  context: Context,
  agent: Address,
  cache?: Caching,
): Promise<Map<bigint, bigint>> {
  const list = await callApi(context, 'staking.getAgentWorknets', { agent }, rows(backingRow), { cache })
  const totals = new Map<bigint, bigint>()
  for (const { worknetId, amount } of list) totals.set(worknetId, (totals.get(worknetId) ?? 0n) + amount)
  return totals
}

/** The stake behind an agent that the chain shows without being told who the stakers are. */
export interface ProvenBacking {
  own: bigint
  /** With that of the account at the top of the agent's binding chain. */
  total: bigint
}

export async function readProvenBacking(reader: Reader, agent: Address, worknet: bigint): Promise<ProvenBacking> {
  const [own, info] = await Promise.all([
    reader.read(views.allocation(agent, agent, worknet)),
    reader.tryRead(agentInfo(agent, worknet)),
  ])
  return { own, total: info && info.root !== agent ? own + info.stake : own }
}

/** The service's total, less any of the agent's own stake that it lists and the chain no longer has. */
export function reconcileBacking(proven: ProvenBacking, reported = 0n, reportedOwn = 0n): bigint {
  const withdrawn = reportedOwn > proven.own ? reportedOwn - proven.own : 0n
  const fromOthers = reported - withdrawn - proven.total
  return fromOthers > 0n ? proven.total + fromOthers : proven.total
}
