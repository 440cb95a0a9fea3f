import { type Address, type Hex, maxUint256 } from 'viem'
import type * as z from 'zod'
import { amountFields, tokenAmount } from '../../core/amount.ts'
import { integer, listOf, textFlag } from '../../core/flags.ts'
import type { Result } from '../../core/result.ts'
import type { Draft } from '../../plan/types.ts'
import { readPayee } from '../account/payee.ts'
import { address } from '../chain/address.ts'
import { hexBytes } from '../chain/quantities.ts'
import { printWorknetId } from '../chain/worknet-id.ts'
import { findBurntWorknet } from '../worknets/burnt.ts'
import { listWorknetIds } from '../worknets/list-ids.ts'
import { managedToken, worknetManager, worknetToken } from '../worknets/views.ts'
import { toStep } from '../write/action.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus } from '../write/endings.ts'
import { carrierError } from '../write/errors.ts'
import { type Claim, claim } from './claim.ts'
import { isClaimed } from './views.ts'

/** Operators publish proofs as JSON lists, so brackets and quotes are let through. */
const proofFlag: z.ZodType<Hex[], string> = textFlag((text) => text.replace(/[[\]"']/g, '')).pipe(listOf(hexBytes(32)))

export const claimFlags = {
  manager: address.describe("The worknet's manager contract"),
  epoch: integer(0, 2 ** 32 - 1).describe('The epoch of the reward'),
  amount: tokenAmount({ symbol: 'TOKENS' })
    .refine((wei) => wei <= maxUint256, 'is more than any token can hold')
    .describe('The reward, in whole tokens of the worknet'),
  proof: proofFlag.default([]).describe('Hashes from the operator, with commas; none for a tree of one leaf'),
}

export async function planClaim(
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

/** Asks the protocol's own contracts about every worknet, since any contract can call itself a manager. */
async function findWorknetOf(
  { state, chain }: WriteContext,
  manager: Address,
): Promise<Pick<Claim, 'worknet' | 'token'>> {
  const ids = await listWorknetIds(state, chain)
  const managers = await Promise.all(ids.map((id) => state.tryRead(worknetManager(id))))
  const [first, ...others] = await Promise.all(
    ids
      .filter((_, index) => managers[index] === manager)
      .map(async (worknet) => ({ worknet, token: await state.read(worknetToken(worknet)) })),
  )
  const burnt = first ? undefined : await findBurntWorknet(state, manager)
  if (burnt) return burnt
  if (!first) throw carrierError('NOT_ALLOWLISTED', `No worknet on ${chain.label} has ${manager} as its manager.`)
  // Several worknets may name one manager, which then says whose token it mints.
  const minted = others.length > 0 ? await state.tryRead(managedToken(manager)) : undefined
  return others.find(({ token }) => token === minted) ?? first
}
