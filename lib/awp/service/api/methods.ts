import { coreError } from '../../../core/errors.ts'
import { closest } from '../../../core/spelling.ts'
import { quote } from '../../../core/text.ts'
import { toOldName } from './call.ts'

const paged = 'page? limit?'

/** Each read method under its new name, with its parameters. `?` marks an optional one; all take `chainId`. */
const signatures: Readonly<Record<string, string>> = {
  'stats.global': '',
  'registry.get': '',
  'registry.list': '',
  'health.check': '',
  'health.detailed': '',
  'chains.list': '',
  'rpc.discover': '',
  'users.list': paged,
  'users.listGlobal': paged,
  'users.count': '',
  'users.get': 'address',
  'users.getPortfolio': 'address',
  'users.getDelegates': 'address',
  'address.check': 'address',
  'address.resolveRecipient': 'address',
  'address.batchResolveRecipients': 'addresses',
  'nonce.get': 'address',
  'nonce.getStaking': 'address',
  'agents.getByOwner': 'owner',
  'agents.getDetail': 'agent',
  'agents.lookup': 'agent',
  'agents.batchInfo': 'agents worknetId',
  'staking.getBalance': 'address',
  'staking.getUserBalanceGlobal': 'address',
  'staking.getPositions': 'address',
  'staking.getPositionsGlobal': 'address',
  'staking.getAllocations': `address ${paged}`,
  'staking.getFrozen': 'address',
  'staking.getPending': 'address?',
  'staking.getAgentWorknetStake': 'agent worknetId',
  'staking.getAgentWorknets': 'agent',
  'staking.getWorknetTotalStake': 'worknetId',
  'worknets.list': `status? ${paged}`,
  'worknets.listRanked': paged,
  'worknets.search': `query ${paged}`,
  'worknets.getByOwner': `owner ${paged}`,
  'worknets.get': 'worknetId',
  'worknets.getSkills': 'worknetId',
  'worknets.getEarnings': `worknetId ${paged}`,
  'worknets.getAgentInfo': 'worknetId agent',
  'worknets.listAgents': `worknetId ${paged}`,
  'emission.getCurrent': '',
  'emission.getSchedule': '',
  'emission.getGlobalSchedule': '',
  'emission.listEpochs': paged,
  'emission.getEpochDetail': 'epochId',
  'tokens.getAWP': '',
  'tokens.getAWPGlobal': '',
  'tokens.getWorknetTokenInfo': 'worknetId',
  'tokens.getWorknetTokenPrice': 'worknetId',
  'governance.listProposals': `status? ${paged}`,
  'governance.listAllProposals': `status? ${paged}`,
  'governance.listGrouped': paged,
  'governance.listByStatusGrouped': `status ${paged}`,
  'governance.getActive': paged,
  'governance.getProposal': 'proposalId',
  'governance.decodeProposalActions': 'proposalId',
  'governance.getTimeline': 'proposalId',
  'governance.getQuorumProgress': 'proposalId',
  'governance.getEligibleTokens': 'address proposalId',
  'governance.getVotingPower': 'address proposalId?',
  'governance.getVoterPower': 'proposalId voter',
  'governance.getVoterVotesGlobal': 'proposalId voter',
  'governance.listProposalVotesGlobal': `proposalId grouped? ${paged}`,
  'governance.getUserVoteHistory': `address ${paged}`,
  'governance.getUserProposals': `address ${paged}`,
  'governance.getApprovedProposers': '',
  'governance.isApprovedProposer': 'address',
  'governance.getStats': '',
  'governance.getTreasury': '',
}

export interface Method {
  name: string
  /** Only where it was renamed. */
  oldName: string | undefined
  params: string[]
}

export function listMethods(): Method[] {
  return Object.entries(signatures).map(([name, signature]) => ({
    name,
    oldName: toOldName(name) === name ? undefined : toOldName(name),
    params: signature.split(' ').filter(Boolean),
  }))
}

/** The method with this name, new or old. */
export function findMethod(name: string): Method {
  const methods = listMethods()
  const method = methods.find((it) => it.name === name || it.oldName === name)
  if (method) return method
  const names = methods.flatMap((it) => [it.name, it.oldName ?? []].flat())
  const guess = closest(name, names)
  throw coreError(
    'BAD_FLAGS',
    `No read method is named ${quote(name, 60)}${guess ? `; did you mean ${guess}?` : '.'}`,
    {
      remedy: 'Pick one from api --list.',
      next: { command: 'api', flags: { list: true } },
    },
  )
}
