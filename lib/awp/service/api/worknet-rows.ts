import * as z from 'zod'
import { wireAddress, wireInteger } from '../../chain/reply.ts'
import { row, unset } from './wire.ts'

const identity = { worknetId: wireInteger, name: z.string(), symbol: z.string(), status: z.string() }

export const worknetRow = z.lazy(() =>
  row({
    ...identity,
    owner: unset(wireAddress),
    minStake: unset(wireInteger),
    skillsUri: unset(z.string()),
    worknetToken: unset(wireAddress),
  }),
)

/** Name, symbol, status and URI are a stranger's text. */
export type WorknetRow = z.output<typeof worknetRow>

export const rankedRow = z.lazy(() => row({ ...identity, totalStake: wireInteger, agentCount: unset(wireInteger) }))

export const worknetAgentRow = row({ agent: wireAddress, totalStake: wireInteger })

/** What everyone together has allocated to an agent on one worknet. */
export const backingRow = row({ worknetId: wireInteger, amount: wireInteger })

export const earningRow = row({ epochId: wireInteger, awpAmount: wireInteger })
