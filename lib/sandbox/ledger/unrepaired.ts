import type { Ledger, Proposal, WorknetRow } from './ledger.ts'
import { unsetAddress } from './worknets.ts'

const beforeItsNft = { subnet_contract: unsetAddress, worknet_token: unsetAddress, skills_uri: null, min_stake: 0n }

/**
 * The ledger as the published indexer would have kept it. That reads a worknet's NFT once, before it exists; and
 * does not know the event that votes emit.
 */
export function withIndexerDefects(ledger: Ledger): Ledger {
  const worknets = [...ledger.worknets].map(([id, row]): [bigint, WorknetRow] => [
    id,
    { ...row, ...beforeItsNft, ...ledger.worknetEdits.get(id) },
  ])
  const proposals = [...ledger.proposals].map(([id, row]): [bigint, Proposal] => [id, { ...row, votes: [] }])
  return { ...ledger, worknets: new Map(worknets), proposals: new Map(proposals) }
}
