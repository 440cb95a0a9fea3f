import type { Address } from 'viem'
import { unlessZero } from '../../chain/address.ts'
import { call } from '../../chain/call.ts'
import { contracts } from '../../chain/contracts.ts'
import type { Reader } from '../../chain/reader.ts'
import type { KeptLog } from '../../rewards/earnings/kept-logs.ts'
import type { Payer } from '../../rewards/earnings/payers.ts'
import { addressAt, isEvent, sourceOf } from '../../rewards/earnings/streams.ts'
import { spenders } from '../../staking/actions/allowance.ts'

export interface Allowance {
  token: Address
  /** Undefined for AWP. */
  payer: Payer | undefined
  spender: Address
  amount: bigint
}

export interface NftApproval {
  collection: 'veAWP' | 'awpWorkNet'
  /** Undefined where the operator may move every one. */
  tokenId: bigint | undefined
  operator: Address
}

export const protocolSpenders: Address[] = spenders.map((name) => contracts[name])

/** Logs name the spenders. The protocol's own are always asked about, since a gasless stake may leave them an allowance. */
export async function readAllowances(
  reader: Reader,
  owner: Address,
  payers: readonly Payer[],
  logs: readonly KeptLog[],
): Promise<Allowance[]> {
  const approvals = logs.filter((log) => isEvent(log, 'Approval'))
  const candidates = [undefined, ...payers].flatMap((payer) => {
    const token = payer?.token ?? contracts.awpToken
    const named = approvals.filter((log) => sourceOf(log) === token).map((log) => addressAt(log, 2))
    return [...new Set([...(payer ? [] : protocolSpenders), ...named])].map((spender) => ({ token, payer, spender }))
  })
  const read = async (it: Omit<Allowance, 'amount'>): Promise<Allowance> => {
    const view = call(it.token, 'function allowance(address, address) view returns (uint256)', owner, it.spender)
    return { ...it, amount: await reader.read(view) }
  }
  return (await Promise.all(candidates.map(read))).filter(({ amount }) => amount > 0n)
}

/** Who may move the owner's NFTs of one collection. `known` are ids to ask about besides those in the logs. */
export async function readNftApprovals(
  reader: Reader,
  owner: Address,
  collection: NftApproval['collection'],
  { logs, known }: { logs: readonly KeptLog[]; known: readonly bigint[] },
): Promise<NftApproval[]> {
  const nft = contracts[collection]
  const own = logs.filter((log) => sourceOf(log) === nft)
  const operators = own.filter((log) => isEvent(log, 'ApprovalForAll')).map((log) => addressAt(log, 2))
  const ids = own.filter((log) => isEvent(log, 'Approval')).map((log) => BigInt(log.topics[3] ?? 0))
  const forAll = async (operator: Address): Promise<NftApproval[]> => {
    const view = call(nft, 'function isApprovedForAll(address, address) view returns (bool)', owner, operator)
    return (await reader.read(view)) ? [{ collection, tokenId: undefined, operator }] : []
  }
  const forOne = async (tokenId: bigint): Promise<NftApproval[]> => {
    const [holder, approved] = await Promise.all([
      reader.tryRead(call(nft, 'function ownerOf(uint256) view returns (address)', tokenId)),
      reader.tryRead(call(nft, 'function getApproved(uint256) view returns (address)', tokenId)),
    ])
    const operator = approved && unlessZero(approved)
    return holder === owner && operator ? [{ collection, tokenId, operator }] : []
  }
  const found = [...[...new Set(operators)].map(forAll), ...[...new Set([...known, ...ids])].map(forOne)]
  return (await Promise.all(found)).flat()
}
