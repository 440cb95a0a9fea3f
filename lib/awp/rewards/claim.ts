import { zeroHash } from 'viem'
import * as z from 'zod'
import { formatExact, formatInFull, wholeUnit } from '../../core/amount.ts'
import { quote } from '../../core/text.ts'
import { planError } from '../../plan/errors.ts'
import { describePayee, othersThan, readPayee } from '../account/payee.ts'
import { reviewPayee } from '../account/payee-risk.ts'
import { call } from '../chain/call.ts'
import { hex } from '../chain/quantities.ts'
import { wireAddress, wireInteger } from '../chain/reply.ts'
import * as views from '../chain/views.ts'
import { findBurntWorknet } from '../worknets/burnt.ts'
import { worknetManager } from '../worknets/views.ts'
import { readWorknet } from '../worknets/worknet.ts'
import { defineAction } from '../write/action.ts'
import { atLeast, becomes, moves, type Value } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { claimError } from './errors.ts'
import { provesReward } from './proof.ts'
import { isClaimed, rewardRoot } from './views.ts'

const schema = z.object({
  worknet: wireInteger,
  manager: wireAddress,
  token: wireAddress,
  epoch: z.int(),
  amount: wireInteger,
  proof: z.array(hex),
  payee: wireAddress,
})

export type Claim = z.output<typeof schema>

const showTokens = (value: Value): string => `${formatInFull(BigInt(value))} tokens`

/** Has a worknet's manager mint one epoch's reward. */
export const claim = defineAction({
  kind: 'claim',
  schema,
  repetition: 'once',
  async review(context, intent) {
    const { state, signer } = context
    const { worknet, manager, token, epoch, amount, payee } = intent
    const isBurnt = (await state.tryRead(worknetManager(worknet))) === undefined
    const [record, payeeNow, isPaid] = await Promise.all([
      isBurnt ? undefined : readWorknet(context, state, worknet),
      readPayee(state, signer),
      state.tryRead(isClaimed(manager, epoch, signer)),
      requireProof(context, intent),
    ])
    if (isPaid) throw claimError('ALREADY_CLAIMED', `${signer} has claimed epoch ${epoch} of worknet ${worknet}.`)
    if (payeeNow !== payee) throw planError('PLAN_VOID', `The plan is void: the reward would now go to ${payeeNow}.`)
    const risks = await reviewPayee(
      context,
      payee,
      "This account's rewards go there. Unbind or set another recipient, then claim.",
    )
    const isOwn = payee === signer
    return {
      tier: 1,
      title: `Claim ${showTokens(amount)} of worknet ${worknet} for epoch ${epoch}`,
      quantity: { amount, unit: `tokens of worknet ${worknet}` },
      terms: [
        ['Paid to', describePayee(payee, signer)],
        ['Token', `${token} (the worknet's own, not AWP)`],
      ],
      estimates: [
        [
          'Worknet name',
          record
            ? `${quote(record.name, 64)}, symbol ${quote(record.symbol, 16)}`
            : 'none, since its owner burnt its NFT',
        ],
      ],
      reversibility: 'None: an epoch is claimed once.',
      worstCase: 'The reward goes elsewhere, if an account that this one is bound to redirects it before this lands.',
      checks: [`the chain names this manager for worknet ${worknet}`, "the proof leads to the epoch's root"],
      warnings: isOwn
        ? []
        : [`The reward goes to ${payee}, not to this account, because of a binding or a recipient.`, ...risks],
      exposure: { recipients: othersThan(signer, payee) },
      clashesWith: ['bind', 'unbind', 'set-recipient'],
    }
  },
  changes: ({ manager, token, epoch, amount, payee }, signer) => [
    becomes(`epoch ${epoch} being claimed`, isClaimed(manager, epoch, signer), true),
    atLeast(moves(`the balance of ${payee}`, views.balance(payee, token), amount, showTokens)),
  ],
  call: ({ manager, epoch, amount, proof }) =>
    call(manager, 'function claim(uint32, uint256, bytes32[])', epoch, amount, proof),
  vouchesForTarget: async ({ state }, { worknet, manager }) =>
    (await state.tryRead(worknetManager(worknet))) === manager ||
    (await findBurntWorknet(state, manager))?.worknet === worknet,
})

async function requireProof(
  { state, signer }: WriteContext,
  { worknet, manager, epoch, amount, proof }: Claim,
): Promise<void> {
  const root = (await state.tryRead(rewardRoot(manager, epoch))) ?? zeroHash
  if (root === zeroHash) throw claimError('NO_REWARD_ROOT', `Worknet ${worknet} has no rewards for epoch ${epoch}.`)
  if (provesReward(root, signer, amount, proof)) return
  // Operators usually publish amounts in the token's smallest unit.
  const asWei = amount / wholeUnit
  throw claimError(
    'INVALID_PROOF',
    provesReward(root, signer, asWei, proof)
      ? `--amount is in whole tokens, and the proof is for ${formatExact(asWei)} of them (${asWei} wei).`
      : `The proof does not show a reward of ${showTokens(amount)} for ${signer} in epoch ${epoch}.`,
  )
}
