import type { Result } from '../../core/result.ts'
import type { Draft } from '../../plan/types.ts'
import { printProposalId } from '../chain/proposal-id.ts'
import { toStep } from '../write/action.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus } from '../write/endings.ts'
import { cancelProposal, executeProposal, queueProposal } from './advance.ts'
import { daoError } from './errors.ts'
import { findContent } from './find-content.ts'
import { readPhase } from './phase.ts'
import { type CallFlags, readCalls } from './plan-propose.ts'

const moves = {
  queue: { step: queueProposal, word: 'queued', metIn: ['Queued', 'Executed'] },
  execute: { step: executeProposal, word: 'executed', metIn: ['Executed'] },
  cancel: { step: cancelProposal, word: 'cancelled', metIn: ['Canceled'] },
}

export interface AdvanceRequest extends CallFlags {
  action: keyof typeof moves
  proposal: bigint
  description?: string | undefined
}

export async function planAdvance(context: WriteContext, request: AdvanceRequest): Promise<Draft | Result> {
  const { action, proposal, description } = request
  const calls = readCalls(request)
  const { step, word, metIn } = moves[action]
  const { state } = await readPhase(context, proposal)
  const fields = { proposalId: printProposalId(proposal) }
  if (metIn.includes(state))
    return thenCheckStatus(`The proposal is already ${state}.`, { status: `already_${word}`, ...fields })
  const content = await findContent(context, proposal, { calls, description })
  if (!content) {
    throw daoError(
      'PROPOSAL_CONTENT_UNKNOWN',
      calls || description !== undefined
        ? "With the flags given, the description and calls do not hash to the proposal's id."
        : "Neither the service, the node's logs nor a stored plan has a description and calls that hash to the proposal's id.",
    )
  }
  return {
    steps: [toStep(step, { content }, 'transaction')],
    ending: thenCheckStatus(`The proposal is ${word}.`, fields),
  }
}
