import type { Address } from 'viem'
import type { Call } from '../chain/call.ts'
import { printProposalId } from '../proposal-id.ts'
import { formatTime } from '../time.ts'
import { tryCall } from '../write/simulate.ts'
import type { Scene } from '../write/world.ts'
import { daoError } from './errors.ts'
import * as dao from './views.ts'

/** A proposal as the chain has it now. Times are the chain's. */
export interface Phase {
  id: bigint
  state: dao.ProposalState
  proposer: Address
  createdAt: bigint
  opensAfter: bigint
  deadline: bigint
  eta: bigint
  now: bigint
}

export async function readPhase({ world, chain }: Scene, id: bigint): Promise<Phase> {
  const [state, proposer, createdAt, opensAfter, deadline, eta, { timestamp: now }] = await Promise.all([
    world.tryRead(dao.proposalState(id)),
    world.read(dao.proposalProposer(id)),
    world.read(dao.proposalCreatedAt(id)),
    world.read(dao.proposalSnapshot(id)),
    world.read(dao.proposalDeadline(id)),
    world.read(dao.proposalEta(id)),
    world.block(),
  ])
  if (!state) throw daoError('UNKNOWN_PROPOSAL', `${chain.label} has no proposal ${printProposalId(id)}.`)
  return { id, state, proposer, createdAt, opensAfter, deadline, eta, now }
}

/** `verb` completes "It must be Active to be …". */
export function requireState(phase: Phase, needed: dao.ProposalState, verb: string): void {
  const { state } = phase
  if (state === needed) return
  const until = { Pending: phase.opensAfter, Active: phase.deadline }
  const timing = state === 'Pending' || state === 'Active' ? ` until ${formatTime(until[state])}` : ''
  const course: dao.ProposalState[] = ['Pending', 'Active', 'Succeeded', 'Queued']
  const isAhead = course.includes(state) && course.indexOf(state) < course.indexOf(needed)
  throw daoError('WRONG_PROPOSAL_STATE', `The proposal is ${state}${timing}, and must be ${needed} to be ${verb}.`, {
    nextAction: isAhead ? 'wait' : 'tell_user',
    fields: { proposalState: state },
  })
}

/**
 * Throws `objection` unless the DAO takes the call all the same. The live DAO is newer than any published source and
 * admits more, such as approved proposers, so our rules explain a refusal but never overrule a simulation.
 */
export async function refuseUnlessAccepted(scene: Scene, call: Call, objection: Error): Promise<void> {
  const { world, signer } = scene
  const outcome = world.earlier.length === 0 && (await tryCall(scene, signer, call, (await world.block()).number))
  if (!outcome || 'reverted' in outcome) throw objection
}
