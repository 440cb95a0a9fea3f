import type { Address } from 'viem'
import { count } from '../../core/text.ts'
import { readPolicy } from '../../plan/policy.ts'
import { findPayeeRisk } from '../account/payee-risk.ts'
import { contracts } from '../chain/contracts.ts'
import type { WriteContext } from '../write/context.ts'
import { findBeneficiaries, type ProposedCall } from './decode-action.ts'

/** Anyone can propose, so the warnings and the reads behind them are bounded. */
const mostNamed = 50

/**
 * Warns of each address that the calls favour and the policy does not list, and of each payee with code. The money is
 * the Treasury's and the voters decide, so neither is refused.
 */
export async function warnOfBeneficiaries(context: WriteContext, calls: readonly ProposedCall[]): Promise<string[]> {
  const found = calls.map(findBeneficiaries)
  if (found.every((it) => it.isComplete && it.paid.length + it.empowered.length === 0)) return []
  const others = (addresses: Address[]): Address[] =>
    [...new Set(addresses)].filter((address) => address !== context.signer && address !== contracts.treasury)
  const paid = others(found.flatMap((it) => it.paid))
  const risks = await Promise.all(
    paid.slice(0, mostNamed).map(async (payee) => {
      const risk = await findPayeeRisk(context, payee)
      return risk ? [`The Treasury would pay ${payee}, which is ${risk.what}.`] : []
    }),
  )
  const { allowedRecipients } = readPolicy(context.host)
  if (!allowedRecipients) return risks.flat()
  const list = "the policy's list of recipients (allowedRecipients)"
  const unlisted = others([...paid, ...found.flatMap((it) => it.empowered)]).filter(
    (address) => !allowedRecipients.includes(address.toLowerCase()),
  )
  const unnamed = unlisted.length - mostNamed
  return [
    ...unlisted
      .slice(0, mostNamed)
      .map(
        (it) => `The Treasury would ${paid.includes(it) ? 'pay' : 'give rights to'} ${it}, which is not on ${list}.`,
      ),
    ...(unnamed > 0 ? [`The calls favour ${count(unnamed, 'more account')} not on ${list}.`] : []),
    ...(found.every((it) => it.isComplete) ? [] : [`A call that is not decoded may pay an address not on ${list}.`]),
    ...risks.flat(),
  ]
}
