import type { Address } from 'viem'
import * as z from 'zod'
import { zeroAddress } from '../chain/address.ts'
import { tags } from '../chain/cache-tags.ts'
import { type Call, call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import { printProposalId } from '../chain/proposal-id.ts'
import { wireInteger } from '../chain/reply.ts'
import { formatTime } from '../chain/time.ts'
import { totalStaked } from '../chain/views.ts'
import { requireOwnPosition } from '../staking/actions/position.ts'
import { type ActionReview, defineAction } from '../write/action.ts'
import { becomes, type Change, showAwp } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { askToPrepare, checkPrepared } from '../write/relay-prepare.ts'
import { warnOfBeneficiaries } from './beneficiaries.ts'
import { type Content, describeContent, proposalIdOf, proposedCalls, toColumns, toContent } from './content.ts'
import { daoError } from './errors.ts'
import { refuseUnlessAccepted } from './phase.ts'
import { proposalProposer, proposalThreshold, votingDelay, votingPeriod } from './views.ts'

const schema = z.object({ calls: proposedCalls.min(1), description: z.string(), positions: z.array(wireInteger) })
type Proposal = z.output<typeof schema>

/** Proposes calls for the Treasury to make. */
export const propose = defineAction({
  kind: 'propose',
  schema,
  repetition: 'once',
  touches: [tags.dao],
  review: (context, proposal) =>
    reviewProposal(context, toContent(proposal.calls, proposal.description), proposal.positions, proposeCall(proposal)),
  changes: ({ calls, description }, signer) => [isProposedBy(signer, toContent(calls, description))],
  call: proposeCall,
  relay: {
    route: 'propose',
    spaces: ['dao'],
    requests: 2,
    async sign({ context, nonces, sign }, { calls, description, positions }) {
      const fields = { proposer: context.signer, ...toColumns(calls), description, tokenIds: positions }
      const reply = await askToPrepare(context, 'propose', fields)
      const { message, body } = await checkPrepared(context, reply, 'Propose', { ...fields, nonce: nonces.dao }, fields)
      return { body: { ...body, signature: await sign('Propose', message) }, deadline: message.deadline }
    },
  },
})

/** The part of the block that every kind of proposal has. `direct` is the step as a transaction. */
export async function reviewProposal(
  context: WriteContext,
  content: Content,
  positions: readonly bigint[],
  direct: Call,
): Promise<ActionReview & Required<Pick<ActionReview, 'terms' | 'warnings'>>> {
  const { state } = context
  const id = proposalIdOf(content)
  const [proposer, delay, period, { timestamp }] = await Promise.all([
    state.read(proposalProposer(id)),
    state.read(votingDelay()),
    state.read(votingPeriod()),
    state.block(),
    Promise.all(positions.map((position) => requireOwnPosition(context, position))),
  ])
  if (proposer !== zeroAddress) {
    throw daoError('PROPOSAL_EXISTS', `${proposer} has proposed exactly this before.`, {
      fields: { proposalId: printProposalId(id) },
    })
  }
  await requireThreshold(context, direct)
  const { terms, warnings } = describeContent(content)
  return {
    terms,
    warnings: [...warnings, ...(await warnOfBeneficiaries(context, content.calls))],
    tier: 2,
    title: `Make proposal ${printProposalId(id)}`,
    estimates: [['Voting', `from about ${formatTime(timestamp + delay)} to ${formatTime(timestamp + delay + period)}`]],
    reversibility:
      'The proposer can cancel it, paying gas, until voting opens. The text stays public, and can never be proposed again.',
    worstCase: 'It passes, and the Treasury makes the calls exactly as written, mistakes included.',
    checks: ['this account may propose', 'it was not proposed before'],
  }
}

export async function requireThreshold(context: WriteContext, direct: Call): Promise<void> {
  const { state, signer } = context
  const [staked, threshold] = await Promise.all([state.read(totalStaked(signer)), state.read(proposalThreshold())])
  if (staked >= threshold) return
  const figures = `Proposing needs ${showAwp(threshold)} staked, and ${signer} has ${showAwp(staked)}`
  const objection = daoError('BELOW_PROPOSAL_THRESHOLD', `${figures}: ${showAwp(threshold - staked)} too little.`)
  await refuseUnlessAccepted(context, direct, objection)
}

/** The id is the hash of the content, so this proves the whole proposal. */
export function isProposedBy(signer: Address, content: Content): Change {
  const id = proposalIdOf(content)
  return becomes(`the proposer of ${printProposalId(id)}`, proposalProposer(id), signer)
}

function proposeCall({ calls, description, positions }: Proposal): Call {
  const { targets, values, calldatas } = toColumns(calls)
  const signature = 'function proposeWithTokens(address[], uint256[], bytes[], string, uint256[])'
  return call(contracts.dao, signature, targets, values, calldatas, description, positions)
}
