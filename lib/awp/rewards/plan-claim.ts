import { type Hex, maxUint256 } from 'viem'
import type * as z from 'zod'
import { amountFields, tokenAmount } from '../../core/amount.ts'
import { coreError } from '../../core/errors.ts'
import { integer, listOf, several, textFlag } from '../../core/flags.ts'
import type { Result } from '../../core/result.ts'
import { pinnedFile } from '../../core/user-file.ts'
import type { Draft } from '../../plan/types.ts'
import { readPayee } from '../account/payee.ts'
import { address } from '../chain/address.ts'
import { hexBytes } from '../chain/quantities.ts'
import { printWorknetId } from '../chain/worknet-id.ts'
import { toStep } from '../write/action.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus } from '../write/endings.ts'
import { type Claim, claim } from './claim.ts'
import { findWorknetOf } from './find-worknet.ts'
import { planClaims } from './plan-claims.ts'
import { mostProofsBytes } from './proofs-file.ts'
import { isClaimed } from './views.ts'

/** Operators publish proofs as JSON lists, so brackets and quotes are let through. */
const proofFlag: z.ZodType<Hex[], string> = textFlag((text) => text.replace(/[[\]"']/g, '')).pipe(listOf(hexBytes(32)))

export const claimFlags = {
  proofs: several(pinnedFile(mostProofsBytes), "One or more of operators' proofs files, in place of the other flags"),
  manager: address.optional().describe("The worknet's manager contract"),
  epoch: integer(0, 2 ** 32 - 1)
    .optional()
    .describe('The epoch of the reward'),
  amount: tokenAmount({ symbol: 'TOKENS' })
    .refine((wei) => wei <= maxUint256, 'is more than any token can hold')
    .optional()
    .describe('The reward, in whole tokens of the worknet'),
  proof: proofFlag.default([]).describe('Hashes from the operator, with commas; none for a tree of one leaf'),
}

export async function planClaim(
  context: WriteContext,
  { proofs, manager, epoch, amount, proof }: z.output<z.ZodObject<typeof claimFlags>>,
): Promise<Draft | Result> {
  if (proofs) return planClaims(context, proofs)
  if (manager && epoch !== undefined && amount) return planOne(context, { manager, epoch, amount, proof })
  const missing = Object.entries({ manager, epoch, amount }).filter(([, value]) => value === undefined)
  throw coreError(
    'BAD_FLAGS',
    `${missing.map(([key]) => `--${key} is required`).join('; ')}, unless --proofs is given.`,
  )
}

async function planOne(
  context: WriteContext,
  request: Pick<Claim, 'manager' | 'epoch' | 'amount' | 'proof'>,
): Promise<Draft | Result> {
  const { state, signer } = context
  const { manager, epoch, amount } = request
  const [{ worknet, token }, payee] = await Promise.all([findWorknetOf(context, manager), readPayee(state, signer)])
  const fields = { worknetId: printWorknetId(worknet), epoch }
  if (await state.tryRead(isClaimed(manager, epoch, signer)))
    return thenCheckStatus(`Epoch ${epoch} is already claimed.`, { status: 'already_claimed', ...fields })
  const paid = { ...fields, ...amountFields('amount', amount), worknetToken: token, recipient: payee }
  return {
    steps: [toStep(claim, { ...request, worknet, token, payee }, 'transaction')],
    ending: thenCheckStatus(`The reward is paid to ${payee}.`, paid),
  }
}
