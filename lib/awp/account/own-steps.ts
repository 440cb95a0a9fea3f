import type { Address } from 'viem'
import { type Progress, progressOf } from '../../plan/plan.ts'
import { listRecords } from '../../plan/store.ts'
import type { Context } from '../chain/context.ts'

export interface OwnStep extends Progress {
  planId: string
  isRunning: boolean
}

/** Every step that this home has signed for an account on this chain, whatever became of it. */
export function listOwnSteps({ host, chain }: Context, signer: Address): OwnStep[] {
  const shelves = [listRecords(host), listRecords(host, 'past')]
  for (const error of shelves.flatMap(({ damaged }) => damaged)) host.warn(error.message)
  return shelves
    .flatMap(({ records }) => records)
    .filter(({ plan }) => plan.chain === chain.name && plan.signer === signer)
    .flatMap((record) =>
      progressOf(record).map((it) => ({ ...it, planId: record.id, isRunning: record.journal.status === 'running' })),
    )
    .filter(({ entry }) => entry.attempt !== undefined)
}
