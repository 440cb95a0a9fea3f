import type { Address } from 'viem'
import { amountFields, formatAmount } from '../../core/amount.ts'
import { choosePage, type PageRequest, withRest } from '../../core/page.ts'
import type { Result } from '../../core/result.ts'
import { inert, quote } from '../../core/text.ts'
import { type Registration, readRegistration } from '../account/registration.ts'
import { tags } from '../chain/cache-tags.ts'
import type { Context } from '../chain/context.ts'
import { createReader, type Reader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'
import { printWorknetId } from '../chain/worknet-id.ts'
import type { WorknetRow } from '../service/api/worknet-rows.ts'
import { accountCaching } from '../staking/holdings.ts'
import { printRegistration } from '../staking/print-holdings.ts'
import { type AddressFlag, chooseAddress } from '../wallet/address-flag.ts'
import { labelWorknet, listWorknets } from '../worknets/directory.ts'
import { worknetToken } from '../worknets/views.ts'

interface Holding {
  worknet: WorknetRow
  holder: Address
  amount: bigint
}

/** Who is paid for an account's work, and the worknet tokens that they and the account hold. */
export async function queryRewards(context: Context, flags: AddressFlag & PageRequest): Promise<Result> {
  const address = await chooseAddress(context, flags)
  const reader = createReader(context, { cache: accountCaching(address) })
  const [registration, paidTo, worknets] = await Promise.all([
    readRegistration(reader, address),
    reader.tryRead(views.resolvedRecipient(address)),
    listWorknets(context, 'worknets.list', {}, { kind: 'list', tags: [tags.worknets] }),
  ])
  const holders = [...new Set([paidTo ?? address, address])]
  const balances = createReader(context, { cache: { kind: 'account', tags: holders.map(tags.account) } })
  const found = await Promise.all(holders.flatMap((holder) => worknets.map((it) => readHolding(balances, it, holder))))
  const holdings = found.filter(({ amount }) => amount > 0n)
  const rows = holdings.map(({ worknet, holder, amount }) => ({
    worknetId: printWorknetId(worknet.worknetId),
    symbol: inert(worknet.symbol, 16),
    token: worknet.worknetToken,
    holder,
    ...amountFields('balance', amount),
  }))
  const page = choosePage(flags, [rows])
  return {
    message: explainPayee(address, registration, paidTo),
    ...withRest({ nextAction: 'info_only' }, page, { command: 'query-rewards', flags: { address: flags.address } }),
    fields: {
      address,
      ...printRegistration(registration),
      resolvedRecipient: paidTo ?? null,
      tokens: page.of(rows),
      hints: [
        "Rewards that await a claim are known only to each worknet's operator; onchain-claim takes its proof.",
        'query-earnings shows what was paid and when, and onchain-send or onchain-sweep moves it.',
      ],
    },
    panels: [
      {
        title: 'rewards',
        rows: [
          ['account', address],
          ['paid to', paidTo ?? 'nobody'],
        ],
      },
      ...holders.map((holder) => ({
        title: `held by ${holder}`,
        rows: page
          .of(holdings)
          .filter((it) => it.holder === holder)
          .map(({ worknet, amount }): [string, string] => [
            labelWorknet(context, worknet.worknetId),
            `${formatAmount(amount)} ${quote(worknet.symbol, 16)}`,
          ]),
      })),
    ],
  }
}

/** A token that the chain gives to another worknet, or to none, counts for nothing. */
async function readHolding(reader: Reader, worknet: WorknetRow, holder: Address): Promise<Holding> {
  const token = worknet.worknetToken
  const [real, amount = 0n] = token
    ? await Promise.all([reader.tryRead(worknetToken(worknet.worknetId)), reader.tryRead(views.balance(holder, token))])
    : []
  return { worknet, holder, amount: real === token ? amount : 0n }
}

function explainPayee(address: Address, { boundTo }: Registration, paidTo: Address | undefined): string {
  if (!paidTo) return 'Nobody can be paid: the chain of bindings is too long to follow.'
  if (paidTo === address) return 'Rewards go to this account itself, in full.'
  return `Rewards go in full to ${paidTo}, ${boundTo ? 'as the top of the binding chain decides' : 'the recipient that this account set'}.`
}
