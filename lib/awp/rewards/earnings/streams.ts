import { type Address, checksumAddress, type Hex, toEventSelector } from 'viem'
import { contracts } from '../../chain/contracts.ts'
import type { KeptLog, Stream } from './kept-logs.ts'
import type { Payer } from './payers.ts'

const signatures = {
  Transfer: 'Transfer(address,address,uint256)',
  Approval: 'Approval(address,address,uint256)',
  ApprovalForAll: 'ApprovalForAll(address,address,bool)',
  UserRegistered: 'UserRegistered(address)',
  Bound: 'Bound(address,address)',
  Unbound: 'Unbound(address)',
  RecipientSet: 'RecipientSet(address,address)',
  DelegateGranted: 'DelegateGranted(address,address)',
  DelegateRevoked: 'DelegateRevoked(address,address)',
  MerkleRootSet: 'MerkleRootSet(uint32,bytes32)',
}
type EventName = keyof typeof signatures

const selectors = new Map<EventName, Hex>()

function selectorOf(name: EventName): Hex {
  const selector = selectors.get(name) ?? toEventSelector(signatures[name])
  selectors.set(name, selector)
  return selector
}

export function isEvent(log: KeptLog, ...names: EventName[]): boolean {
  return names.some((name) => log.topics[0] === selectorOf(name))
}

/** The contract that wrote a log. */
export function sourceOf(log: KeptLog): Address {
  return checksumAddress(log.address)
}

export function addressAt(log: KeptLog, argument: 1 | 2): Address {
  return checksumAddress(`0x${(log.topics[argument] ?? '').slice(-40).padStart(40, '0')}`)
}

/** Tokens that reached these accounts, and agents that bound themselves to them. */
export function received(payers: readonly Payer[], accounts: readonly Address[]): Stream {
  return {
    name: 'received',
    contracts: [contracts.awpToken, contracts.awpRegistry, ...payers.map(({ token }) => token)],
    events: [selectorOf('Transfer'), selectorOf('Bound')],
    about: { argument: 2, accounts },
    isTimed: true,
  }
}

/** What these accounts sent, approved and changed in the registry. One search serves earnings, statements and permissions. */
export function acts(payers: readonly Payer[], accounts: readonly Address[]): Stream {
  const { awpToken, awpRegistry, veAWP, awpWorkNet } = contracts
  const ofTokens = ['Transfer', 'Approval', 'ApprovalForAll'] as const
  const ofRegistry = [
    'UserRegistered',
    'Bound',
    'Unbound',
    'RecipientSet',
    'DelegateGranted',
    'DelegateRevoked',
  ] as const
  return {
    name: 'acts',
    contracts: [awpToken, awpRegistry, veAWP, awpWorkNet, ...payers.map(({ token }) => token)],
    events: [...ofTokens, ...ofRegistry].map(selectorOf),
    about: { argument: 1, accounts },
  }
}

/** A filter with no contract would match all of them, so the registry, which has no such event, is always listed. */
export function roots(payers: readonly Payer[]): Stream {
  const managers = new Set(payers.map(({ manager }) => manager))
  return { name: 'roots', contracts: [contracts.awpRegistry, ...managers], events: [selectorOf('MerkleRootSet')] }
}
