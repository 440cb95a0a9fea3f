import { formatAmount } from '../../../core/amount.ts'
import { count, quote } from '../../../core/text.ts'
import { shortAddress } from '../../chain/address.ts'
import { printProposalId, proposalId } from '../../chain/proposal-id.ts'
import { wireAddress } from '../../chain/reply.ts'
import { formatTime } from '../../chain/time.ts'
import type { EventName } from './catalog.ts'
import { type FeedEvent, integerAt } from './event.ts'

/** Each reads one field of an event for a person, giving `?` for one that is absent or malformed. */
type Fields = Record<'who' | 'awp' | 'id' | 'time' | 'text' | 'proposal' | 'size', (key: string) => string>

const votes: Record<string, string> = { 0: 'against', 1: 'for', 2: 'to abstain on' }

const wordings: Record<EventName, (it: Fields, data: FeedEvent['data']) => string> = {
  StakePositionCreated: (it, { owner }) =>
    `${it.who(owner ? 'owner' : 'user')} staked ${it.awp('amount')} | lock ends ${it.time('lockEndTime')}`,
  StakePositionIncreased: (it) =>
    `position #${it.id('tokenId')} grew by ${it.awp('addedAmount')} | lock ends ${it.time('newLockEndTime')}`,
  StakePositionClosed: (it) => `${it.who('user')} withdrew ${it.awp('amount')} from position #${it.id('tokenId')}`,
  PositionDecreased: (it) => `position #${it.id('tokenId')} shrank by ${it.awp('withdrawnAmount')}`,
  VeAWPTransfer: (it) => `position #${it.id('tokenId')} went from ${it.who('from')} to ${it.who('to')}`,
  Allocated: (it) => `${it.who('staker')} put ${it.awp('amount')} behind ${it.who('agent')} on #${it.id('worknetId')}`,
  Deallocated: (it) => `${it.who('staker')} took ${it.awp('amount')} from ${it.who('agent')} on #${it.id('worknetId')}`,
  Reallocated: (it) =>
    `${it.who('staker')} moved ${it.awp('amount')} from ${it.who('fromAgent')} on #${it.id('fromWorknetId')} to ${it.who('toAgent')} on #${it.id('toWorknetId')}`,
  WorknetRegistered: (it) => `#${it.id('worknetId')} ${it.text('name')} by ${it.who('owner')}`,
  WorknetActivated: (it) => `#${it.id('worknetId')} is active`,
  WorknetPaused: (it) => `#${it.id('worknetId')} is paused`,
  WorknetResumed: (it) => `#${it.id('worknetId')} is active again`,
  WorknetBanned: (it) => `#${it.id('worknetId')} is banned`,
  WorknetUnbanned: (it) => `#${it.id('worknetId')} is no longer banned`,
  WorknetRejected: (it) => `#${it.id('worknetId')} was rejected`,
  WorknetCancelled: (it) => `#${it.id('worknetId')} was cancelled`,
  WorknetNFTTransfer: (it) => `#${it.id('worknetId')} went from ${it.who('from')} to ${it.who('to')}`,
  SkillsURIUpdated: (it) => `#${it.id('worknetId')} has its skill at ${it.text('skillsURI')}`,
  MetadataURIUpdated: (it) => `#${it.id('worknetId')} has its metadata at ${it.text('metadataURI')}`,
  MinStakeUpdated: (it) => `#${it.id('worknetId')} asks for at least ${it.awp('minStake')}`,
  LPCreated: (it) => `#${it.id('worknetId')} has a pool with ${it.awp('awpAmount')}`,
  EpochSettled: (it) => `Epoch ${it.id('epoch')} | ${it.awp('totalEmission')} to ${it.id('recipientCount')} recipients`,
  AllocationsSubmitted: (it) =>
    `Epoch ${it.id('epoch')} | total weight ${it.id('totalWeight')} over ${it.size('recipients')}`,
  RecipientAWPDistributed: (it) => `Epoch ${it.id('epoch')} | ${it.awp('awpAmount')} to ${it.who('recipient')}`,
  UserRegistered: (it) => `${it.who('user')} registered`,
  Bound: (it) => `${it.who('addr')} bound to ${it.who('target')}`,
  Unbound: (it) => `${it.who('addr')} unbound`,
  RecipientSet: (it) => `${it.who('addr')} sends rewards to ${it.who('recipient')}`,
  DelegateGranted: (it) => `${it.who('staker')} made ${it.who('delegate')} a delegate`,
  DelegateRevoked: (it) => `${it.who('staker')} revoked the delegate ${it.who('delegate')}`,
  ProposalCreated: (it) => `${it.who('proposer')} proposed ${it.proposal('proposalId')} ${it.text('description')}`,
  VoteCast: (it) => `${it.who('voter')} voted ${votes[it.id('support')] ?? 'on'} ${it.proposal('proposalId')}`,
  ProposalQueued: (it) => `${it.proposal('proposalId')} can be executed from ${it.time('etaSeconds')}`,
  ProposalExecuted: (it) => `${it.proposal('proposalId')} was executed`,
  ProposalCanceled: (it) => `${it.proposal('proposalId')} was cancelled`,
  ApprovedProposerSet: (it, { approved }) =>
    `${it.who('proposer')} is ${approved === true ? 'now' : 'no longer'} an approved proposer`,
  GuardianUpdated: (it) => `the guardian is ${it.who('newGuardian')}`,
  InitialAlphaPriceUpdated: (it) => `a new worknet's token starts at ${it.awp('newPrice')}`,
  WorknetTokenFactoryUpdated: (it) => `the token factory is ${it.who('newFactory')}`,
}

/** One line that says what happened. A stranger's text is in quotes that it cannot close. */
export function summarise(event: FeedEvent): string {
  const { data } = event
  const show = <T>(value: T | undefined, print: (value: T) => string): string =>
    value === undefined ? '?' : print(value)
  const fields: Fields = {
    who: (key) => show(wireAddress.safeParse(data[key]).data, shortAddress),
    awp: (key) => `${show(integerAt(event, key), formatAmount)} AWP`,
    id: (key) => show(integerAt(event, key), String),
    time: (key) => show(integerAt(event, key), formatTime),
    text: (key) => (typeof data[key] === 'string' ? quote(data[key], 80) : '?'),
    proposal: (key) => show(proposalIdAt(event, key), (id) => shortAddress(printProposalId(id))),
    size: (key) => (Array.isArray(data[key]) ? count(data[key].length, 'recipient') : '?'),
  }
  return wordings[event.type](fields, data)
}

/** The service gives a proposal id in decimal or in hex. */
export function proposalIdAt(event: FeedEvent, key: string): bigint | undefined {
  return integerAt(event, key) ?? proposalId.safeParse(event.data[key]).data
}
