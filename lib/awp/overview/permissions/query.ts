import { type Address, maxUint256 } from 'viem'
import { amountFields, formatAmount } from '../../../core/amount.ts'
import { choosePage, type PageRequest, withRest } from '../../../core/page.ts'
import type { Guidance, Option, Result } from '../../../core/result.ts'
import { count } from '../../../core/text.ts'
import type { Context } from '../../chain/context.ts'
import { contractLabels, describeAddress } from '../../chain/contracts.ts'
import { printWorknetId } from '../../chain/worknet-id.ts'
import { explainGap, guideToRest, printRanges } from '../../rewards/earnings/coverage.ts'
import { printTime } from '../../rewards/earnings/totals.ts'
import { printRegistration } from '../../staking/print-holdings.ts'
import { type AddressFlag, chooseAddress } from '../../wallet/address-flag.ts'
import { labelWorknet } from '../../worknets/directory.ts'
import { type Allowance, protocolSpenders } from './approvals.ts'
import { type Permissions, readPermissions } from './permissions.ts'

/** Each delegate also takes an option, which is several times the size of its row. */
const listBytes = 1_200

/** Who is paid for an account's work, who may act for it or move its assets, and how each of those ends. */
export async function queryPermissions(context: Context, flags: AddressFlag & PageRequest): Promise<Result> {
  const address = await chooseAddress(context, flags)
  const found = await readPermissions(context, address)
  // An option acts on the wallet's account, which `--address` need not name.
  const offered = (key: string | false): string | null => (flags.address === undefined && key) || null
  const delegates = found.delegates.map((delegate, index) => ({ delegate, endedBy: offered(`revoke${index + 1}`) }))
  const allowances = found.allowances.map((it) => ({
    token: it.token,
    worknetId: it.payer ? printWorknetId(it.payer.worknet) : null,
    spender: it.spender,
    ...amountFields('amount', it.amount),
    unlimited: isUnlimited(it),
    endedBy: offered(canClear(it) && 'clearAllowance'),
  }))
  const nftApprovals = found.nftApprovals.map(({ collection, tokenId, operator }) => ({
    collection: contractLabels[collection],
    tokenId: tokenId ?? 'all',
    operator,
    endedBy: null,
  }))
  const signatures = found.signatures.map(({ planId, title, deadline }) => ({
    planId,
    title,
    expiresAt: deadline === null ? null : printTime(deadline),
  }))
  const page = choosePage(flags, [delegates, allowances, nftApprovals, signatures], listBytes)
  const repeat = { command: 'query-permissions', flags: { address: flags.address } }
  const rest = guideToRest(found, repeat)
  const onPage = page.of(found.delegates.map((delegate, index) => ({ delegate, key: `revoke${index + 1}` })))
  const options = { ...(flags.address === undefined && listOptions(address, found, onPage)), ...rest?.options }
  const hasOptions = Object.keys(options).length > 0
  const choice: Guidance = { nextAction: rest?.nextAction ?? 'info_only', ...(hasOptions && { options }) }
  const counts = [
    count(delegates.length, 'delegate'),
    count(allowances.length, 'allowance'),
    count(nftApprovals.length, 'NFT approval'),
  ]
  const paid = found.payee === address ? 'this account' : (found.payee ?? 'nobody')
  const gap = rest ? ` There may be more. ${explainGap(context, found)}` : ''
  const isBeyondUs = nftApprovals.length > 0 || !found.allowances.every(canClear)
  if (found.refusal) context.host.warn(found.refusal)
  return {
    message: `Rewards go to ${paid}. Found ${counts.join(', ')} and ${count(signatures.length, 'live signature')}.${gap}`,
    ...(rest?.next ? rest : withRest(choice, page, repeat)),
    fields: {
      address,
      ...printRegistration(found),
      resolvedRecipient: found.payee ?? null,
      delegates: page.of(delegates),
      allowances: page.of(allowances),
      nftApprovals: page.of(nftApprovals),
      signatures: page.of(signatures),
      complete: found.missing.length === 0,
      notSearched: printRanges(found.missing),
      hints: [
        'Signatures that another program made are in no journal here, and cannot be seen until they are used.',
        ...(signatures.length > 0 ? ['A live signature cannot be withdrawn. It ends when it expires or is used.'] : []),
        ...(isBeyondUs
          ? ['Another program gave the NFT approvals and other allowances, and no command here ends them.']
          : []),
        ...(flags.address
          ? ["Run this without --address, as that account's profile, for the options that end these."]
          : []),
      ],
    },
    panels: [
      {
        title: 'permissions',
        rows: [
          ['account', address],
          ['paid to', found.payee ?? 'nobody'],
          ['bound to', found.boundTo ?? 'nobody'],
          ...page.of(found.delegates).map((delegate) => ['delegate', delegate] as const),
          ...page.of(found.allowances).map((it) => ['allowance', describeAllowance(context, it)] as const),
          ...page
            .of(nftApprovals)
            .map((it) => ['NFT approval', `${it.collection} ${it.tokenId} to ${it.operator}`] as const),
          ...page
            .of(signatures)
            .map((it) => ['signature', `${it.title}, until ${it.expiresAt ?? 'the vote ends'}`] as const),
        ],
      },
    ],
  }
}

function listOptions(
  address: Address,
  { boundTo, recipient, allowances, signatures }: Permissions,
  delegates: { delegate: Address; key: string }[],
): Record<string, Option> {
  const options: Record<string, Option> = {}
  if (boundTo) options.unbind = { label: `Unbind from ${boundTo}`, run: { command: 'relay-unbind' } }
  if (recipient && recipient !== address) {
    const run = { command: 'relay-set-recipient', flags: { recipient: address } }
    options.resetRecipient = { label: `Make this account its own recipient, in place of ${recipient}`, run }
  }
  for (const { delegate, key } of delegates) {
    const run = { command: 'relay-delegate', flags: { mode: 'revoke', delegate } }
    options[key] = { label: `Revoke the delegate ${delegate}`, run }
  }
  if (allowances.some(canClear)) {
    const label = "Clear the allowances to AWP's own contracts, paying gas"
    options.clearAllowance = { label, run: { command: 'onchain-clear-allowance' } }
  }
  for (const [index, { planId }] of signatures.filter(({ isRunning }) => isRunning).entries()) {
    const label = `Carry plan ${planId} through, which uses its signature`
    options[`resume${index + 1}`] = { label, run: { command: 'resume', flags: { plan: planId } } }
  }
  return options
}

function canClear({ payer, spender }: Allowance): boolean {
  return !payer && protocolSpenders.includes(spender)
}

function isUnlimited({ amount }: Allowance): boolean {
  return amount > maxUint256 / 2n
}

export function describeAllowance(context: Context, allowance: Allowance): string {
  const { payer, amount, spender } = allowance
  const asset = payer ? `tokens of ${labelWorknet(context, payer.worknet)}` : 'AWP'
  return `${isUnlimited(allowance) ? 'unlimited' : formatAmount(amount)} ${asset} to ${describeAddress(spender)}`
}
