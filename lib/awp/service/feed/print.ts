import { amountFields } from '../../../core/amount.ts'
import type { Host } from '../../../core/host.ts'
import { inert, inertDeep } from '../../../core/text.ts'
import { findChainName, getChain, toExplorerUrl } from '../../chain/chains.ts'
import { printProposalId } from '../../chain/proposal-id.ts'
import { printWorknetId } from '../../chain/worknet-id.ts'
import { type PresetName, presetOf } from './catalog.ts'
import { type FeedEvent, integerAt } from './event.ts'
import { proposalIdAt, summarise } from './summary.ts'

const marks: Partial<Record<PresetName, string>> = {
  staking: '$',
  worknets: '#',
  emission: '~',
  users: '@',
  governance: '🗳',
}
const amountKeys = /^(amount|\w+Amount|totalEmission|minStake|newPrice)$/
/** An epoch's weights name every worknet, and one line should stay readable. */
const mostItems = 20

/** An event as one line of output, in both formats. */
export function printEvent(host: Host, event: FeedEvent): { line: Record<string, unknown>; text: string } {
  const { type, chainId, blockNumber = null, txHash = null } = event
  const chain = findChainName(chainId)
  const explorerUrl = chain && chain !== 'sandbox' ? toExplorerUrl(getChain(host, chain), txHash) : null
  const summary = summarise(event)
  const data = Object.assign({}, ...Object.keys(event.data).map((key) => printField(event, key)))
  const mark = marks[presetOf(type) ?? 'protocol'] ?? '*'
  return {
    line: { type, chainId, blockNumber, txHash, explorerUrl, data, summary },
    text: [`${mark} ${type.padEnd(20)}`, summary, explorerUrl ?? txHash].filter(Boolean).join(' | '),
  }
}

function printField(event: FeedEvent, key: string): Record<string, unknown> {
  const [name, value, integer] = [inert(key, 40), event.data[key], integerAt(event, key)]
  if (integer !== undefined && amountKeys.test(key)) return amountFields(name, integer)
  if (integer !== undefined && /worknetId$/i.test(key)) return { [name]: printWorknetId(integer) }
  const proposal = key === 'proposalId' ? proposalIdAt(event, key) : undefined
  if (proposal !== undefined) return { proposalId: printProposalId(proposal) }
  if (!Array.isArray(value) || value.length <= mostItems) return { [name]: inertDeep(value, 200) }
  return { [name]: inertDeep(value.slice(0, mostItems), 200), [`${name}Omitted`]: value.length - mostItems }
}
