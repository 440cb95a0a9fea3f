import { type AbiEvent, checksumAddress, decodeEventLog, parseAbiItem, toEventSelector } from 'viem'
import { amountFields } from '../../../core/amount.ts'
import { isRecord } from '../../../core/json.ts'
import { contractLabels, findContract } from '../../chain/contracts.ts'
import type { Log } from '../../chain/logs.ts'
import { passThrough } from '../../service/api/pass-through.ts'

/** What the protocol's contracts emit when users act. An argument named `amount` is in wei. */
const signatures = [
  'Transfer(address indexed from, address indexed to, uint256 amount)',
  'Transfer(address indexed from, address indexed to, uint256 indexed tokenId)',
  'Approval(address indexed owner, address indexed spender, uint256 amount)',
  'UserRegistered(address indexed user)',
  'RecipientSet(address indexed account, address recipient)',
  'Bound(address indexed account, address indexed target)',
  'Unbound(address indexed account)',
  'DelegateGranted(address indexed staker, address indexed delegate)',
  'DelegateRevoked(address indexed staker, address indexed delegate)',
  'Deposited(address indexed user, uint256 indexed tokenId, uint256 amount, uint64 lockEnd)',
  'PositionIncreased(uint256 indexed tokenId, uint256 amount, uint64 lockEnd)',
  'PositionDecreased(uint256 indexed tokenId, uint128 amount, uint128 remaining_wei)',
  'Withdrawn(address indexed user, uint256 indexed tokenId, uint256 amount)',
  'Allocated(address indexed staker, address indexed agent, uint256 worknetId, uint256 amount, address operator)',
  'Deallocated(address indexed staker, address indexed agent, uint256 worknetId, uint256 amount, address operator)',
  'Reallocated(address indexed staker, address fromAgent, uint256 fromWorknetId, address toAgent, uint256 toWorknetId, uint256 amount, address operator)',
  'WorknetRegistered(uint256 indexed worknetId, address indexed owner, string name, string symbol)',
  'WorknetActivated(uint256 indexed worknetId)',
  'WorknetPaused(uint256 indexed worknetId)',
  'WorknetResumed(uint256 indexed worknetId)',
  'WorknetCancelled(uint256 indexed worknetId)',
  'VoteCastWithParams(address indexed voter, uint256 proposalId, uint8 support, uint256 weight, string reason, bytes params)',
  'ProposalCreated(uint256 proposalId, address proposer, address[] targets, uint256[] values, string[] signatures, bytes[] calldatas, uint256 voteStart, uint256 voteEnd, string description)',
  'ProposalQueued(uint256 proposalId, uint256 eta)',
  'ProposalExecuted(uint256 proposalId)',
  'ProposalCanceled(uint256 proposalId)',
  'Claimed(uint32 indexed epoch, address indexed account, uint256 amount)',
]

export interface DecodedEvent {
  /** A protocol contract's name. Any other contract is its address, and can emit what it likes. */
  contract: string
  /** Null for an event that is not in our list. */
  event: string | null
  args: unknown
}

export function decodeEvents(logs: readonly Log[]): DecodedEvent[] {
  const items = signatures.map((signature) => parseAbiItem<string>(`event ${signature}`))
  const events = items.filter((item): item is AbiEvent => item?.type === 'event')
  const known = new Map(events.map((event) => [keyOf(toEventSelector(event), countTopics(event)), event]))
  return logs.map((log) => {
    const name = findContract(log.address)
    const event = known.get(keyOf(log.topics[0], log.topics.length))
    const args = event && decodeArguments(event, log)
    return {
      contract: name ? contractLabels[name] : checksumAddress(log.address),
      event: event && args ? event.name : null,
      args: passThrough(args ?? {}, 1_500),
    }
  })
}

/** A token's `Transfer` and an NFT's share a selector, and differ in their number of topics. */
function keyOf(selector: string | undefined, topics: number): string {
  return `${selector}:${topics}`
}

function countTopics({ inputs }: AbiEvent): number {
  return 1 + inputs.filter(({ indexed }) => indexed).length
}

function decodeArguments(event: AbiEvent, { data, topics: [selector = '0x', ...rest] }: Log): object | undefined {
  try {
    const args: unknown = decodeEventLog({ abi: [event], data, topics: [selector, ...rest] }).args
    if (!isRecord(args)) return undefined
    return typeof args.amount === 'bigint' ? { ...args, ...amountFields('amount', args.amount) } : args
  } catch {
    return undefined
  }
}
