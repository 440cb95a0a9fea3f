import { actors, addresses } from '../chain/addresses.ts'
import type { Context } from '../context.ts'
import { sandboxError } from '../errors.ts'
import { call } from '../node/calls.ts'
import type { Node } from '../node/node.ts'
import type { ControlReply, ControlRequest } from '../protocol.ts'
import { toSignal } from '../relay/fields.ts'
import { giveAwp, moveClock, moveClockTo } from './money-and-time.ts'

const proposer = actors.bob
const proposerLockSeconds = 365n * 86_400n

export async function announce(
  { memory, options }: Context,
  text: ControlRequest<'announce'>,
): Promise<ControlReply<'announce'>> {
  if (options.api) throw sandboxError('SANDBOX_UNSUPPORTED', 'The service at --api keeps its own announcements.')
  const id = memory.announcements.length + 1
  memory.announcements.push({ id, chainId: 0, ...text, active: true, createdAt: new Date().toISOString() })
  return { id }
}

/** Opens a signal proposal from another account, and moves time until it takes votes. */
export async function propose(
  { node, indexer, memory }: Context,
  { title, content = 'A proposal to rehearse voting on.' }: ControlRequest<'propose'>,
): Promise<ControlReply<'propose'>> {
  const { proposals } = await indexer.catchUp()
  const { description, contentHash } = toSignal(title ?? `Sandbox proposal ${proposals.size + 1}`, content)
  if ([...proposals.values()].some((proposal) => proposal.description === description)) {
    throw sandboxError('SANDBOX_REFUSED', 'A proposal with this title and content exists; change either.')
  }
  await stakeToThreshold(node)
  // Only a position that is older than the proposal may vote, and the user's may be from this very second.
  await moveClock(node, 1)
  await node.send(proposer, call('AWPDAO', 'signalPropose', [description, []]))
  memory.signals.set(contentHash, { body: content, url: undefined })
  const proposal = [...(await indexer.catchUp()).proposals.values()].find((it) => it.description === description)
  if (!proposal) throw sandboxError('SANDBOX_REFUSED', 'The DAO took the proposal but did not announce it.')
  await moveClockTo(node, proposal.voteStart + 1)
  return { proposalId: proposal.id, proposer, deadline: proposal.voteEnd }
}

async function stakeToThreshold(node: Node): Promise<void> {
  const missing = (await node.views.dao.proposalThreshold()) - (await node.views.veAwp.getUserTotalStaked([proposer]))
  if (missing <= 0n) return
  await giveAwp(node, proposer, missing)
  await node.send(proposer, call('AWPToken', 'approve', [addresses.veAWP, missing]))
  await node.send(proposer, call('veAWP', 'deposit', [missing, proposerLockSeconds]))
}
