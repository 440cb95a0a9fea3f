import type { Address } from 'viem'
import { amountFields, formatInFull } from '../../../core/amount.ts'
import { unlessZero } from '../../chain/address.ts'
import type { View } from '../../chain/call.ts'
import type { Context } from '../../chain/context.ts'
import { contracts } from '../../chain/contracts.ts'
import * as views from '../../chain/views.ts'
import { expandWorknetId, printWorknetId } from '../../chain/worknet-id.ts'
import { stakingError } from '../../staking/errors.ts'
import { listWorknetIds } from '../../worknets/list-ids.ts'
import { worknetToken } from '../../worknets/views.ts'
import type { WriteContext } from '../../write/context.ts'
import { sendError } from './errors.ts'
import type { AssetName } from './flags.ts'

/** What can be sent: AWP, a worknet's token, or, with no `token`, the gas coin. */
export interface Asset {
  token?: Address | undefined
  worknet?: bigint | undefined
}

export const gasCoin: Asset = {}
const awpToken: Asset = { token: contracts.awpToken }

/** Refuses a worknet for which this chain names no token. */
export async function findAsset({ state, chain }: WriteContext, name: AssetName): Promise<Asset> {
  if (name === 'awp') return awpToken
  if (name === 'gas') return gasCoin
  const worknet = expandWorknetId(chain, name)
  const token = await state.tryRead(worknetToken(worknet))
  if (token && unlessZero(token)) return { token, worknet }
  throw sendError('UNKNOWN_ASSET', `${chain.label} names no token for worknet ${worknet}.`, {
    next: { command: 'query-worknets' },
  })
}

/** AWP, and then the token of each worknet on this chain. */
export async function listTokens({ state, chain }: WriteContext): Promise<Asset[]> {
  const ids = await listWorknetIds(state, chain)
  const named = await Promise.all(
    ids.map(async (worknet) => ({ worknet, token: await state.tryRead(worknetToken(worknet)) })),
  )
  return [awpToken, ...named.filter(({ token }) => token && unlessZero(token))]
}

export function balanceOf({ token }: Asset, owner: Address): View<bigint> {
  return token ? views.balance(owner, token) : views.gasBalance(owner)
}

export async function requireHeld(context: WriteContext, asset: Asset, amount: bigint): Promise<void> {
  const { state, signer, chain } = context
  const balance = await state.read(balanceOf(asset, signer))
  if (balance >= amount) return
  const [held, needed] = [balance, amount].map((wei) => showAmount(context, asset, wei))
  throw stakingError('INSUFFICIENT_BALANCE', `${signer} holds ${held} on ${chain.label}, and this needs ${needed}.`)
}

/** A worknet's token goes by the worknet's id, since its owner may give it any symbol, even AWP. */
export function unitOf({ chain }: Context, { token, worknet }: Asset): string {
  if (!token) return chain.gasSymbol
  return worknet === undefined ? 'AWP' : `tokens of worknet ${worknet}`
}

export function showAmount(context: Context, asset: Asset, wei: bigint): string {
  return `${formatInFull(wei)} ${unitOf(context, asset)}`
}

/** An amount of an asset as output fields. */
export function printHolding({ token, worknet }: Asset, amount: bigint): Record<string, unknown> {
  const names =
    worknet === undefined ? { asset: token ? 'awp' : 'gas' } : { asset: 'worknet', worknetId: printWorknetId(worknet) }
  return { ...names, token: token ?? null, ...amountFields('amount', amount) }
}
