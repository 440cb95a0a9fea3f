import * as z from 'zod'
import { tags } from '../chain/cache-tags.ts'
import { call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import { printProposalId } from '../chain/proposal-id.ts'
import { formatTime } from '../chain/time.ts'
import { type Action, type ActionReview, defineAction } from '../write/action.ts'
import { becomes } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { warnOfBeneficiaries } from './beneficiaries.ts'
import { contentSchema, describeContent, proposalIdOf, toColumns } from './content.ts'
import { daoError } from './errors.ts'
import { type Phase, readPhase, requireState } from './phase.ts'
import { isSignalProposal, type ProposalState, proposalState, timelockDelay } from './views.ts'

const schema = z.object({ content: contentSchema })

export const queueProposal = moveTo('Queued', 'queue', async (context, phase) => {
  const [isSignal, delay] = await Promise.all([
    context.state.read(isSignalProposal(phase.id)),
    context.state.read(timelockDelay()),
  ])
  if (isSignal) throw daoError('NOTHING_TO_QUEUE', 'The proposal is a signal, which has nothing to queue.')
  requireState(phase, 'Succeeded', 'queued')
  return {
    tier: 1,
    estimates: [['Executable', `from about ${formatTime(phase.now + delay)}`]],
    reversibility: 'Only the guardian can cancel it from here.',
    worstCase: 'After the delay, anyone can have the Treasury make these calls. Anyone could also have queued it.',
    checks: ['it passed'],
  }
})

export const executeProposal = moveTo('Executed', 'execute', async ({ state }, phase) => {
  const isSignal = await state.read(isSignalProposal(phase.id))
  if (!isSignal && phase.state === 'Succeeded') {
    const flags = { action: 'queue', proposal: printProposalId(phase.id) }
    throw daoError('WRONG_PROPOSAL_STATE', 'The proposal has passed, but must be queued before it is executed.', {
      nextAction: 'queue_proposal',
      options: { queue: { label: 'Queue it, paying gas', run: { command: 'onchain-proposal', flags } } },
    })
  }
  requireState(phase, isSignal ? 'Succeeded' : 'Queued', 'executed')
  if (phase.now < phase.eta) {
    throw daoError('WRONG_PROPOSAL_STATE', `The proposal cannot be executed before ${formatTime(phase.eta)}.`, {
      fields: { proposalState: phase.state, eta: Number(phase.eta) },
    })
  }
  return {
    tier: 2,
    reversibility: 'None.',
    worstCase: 'The Treasury makes these calls for good. This account pays only the gas.',
    checks: [isSignal ? 'it passed' : 'it passed, and its delay is over'],
  }
})

export const cancelProposal = moveTo('Canceled', 'cancel', async ({ signer }, phase) => {
  if (phase.proposer !== signer) throw daoError('NOT_PROPOSER', `The proposal was made by ${phase.proposer}.`)
  requireState(phase, 'Pending', 'cancelled')
  return {
    tier: 2,
    reversibility: 'None: the same calls and description can never be proposed again on this chain.',
    worstCase: 'It has to be proposed anew, in other words.',
    checks: ['this account proposed it', 'voting has not opened'],
  }
})

/** The DAO's three functions take the content and not the id, which is derived here so that the two cannot differ. */
function moveTo(
  state: ProposalState,
  verb: 'queue' | 'execute' | 'cancel',
  check: (context: WriteContext, phase: Phase) => Promise<Omit<ActionReview, 'title'>>,
): Action<z.output<typeof schema>> {
  return defineAction({
    kind: `${verb}-proposal`,
    schema,
    repetition: 'once',
    touches: [tags.dao],
    async review(context, { content }) {
      const phase = await readPhase(context, proposalIdOf(content))
      const { checks, ...finding } = await check(context, phase)
      const { terms, warnings } = describeContent(content)
      return {
        ...finding,
        title: `${verb.replace(/^./, (letter) => letter.toUpperCase())} proposal ${printProposalId(phase.id)}`,
        terms: [['Proposer', phase.proposer], ...terms],
        checks: ["the description and calls hash to the proposal's id", ...checks],
        warnings: [...warnings, ...(verb === 'cancel' ? [] : await warnOfBeneficiaries(context, content.calls))],
      }
    },
    changes: ({ content }) => [becomes('the state of the proposal', proposalState(proposalIdOf(content)), state)],
    call({ content: { calls, descriptionHash } }) {
      const { targets, values, calldatas } = toColumns(calls)
      const signature = `function ${verb}(address[], uint256[], bytes[], bytes32)` as const
      return call(contracts.dao, signature, targets, values, calldatas, descriptionHash)
    },
  })
}
