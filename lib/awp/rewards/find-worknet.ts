import type { Address } from 'viem'
import { findBurntWorknet } from '../worknets/burnt.ts'
import { listWorknetIds } from '../worknets/list-ids.ts'
import { managedToken, worknetManager, worknetToken } from '../worknets/views.ts'
import type { WriteContext } from '../write/context.ts'
import { carrierError } from '../write/errors.ts'
import type { Claim } from './claim.ts'

/** Asks the protocol's own contracts about every worknet, since any contract can call itself a manager. */
export async function findWorknetOf(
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
