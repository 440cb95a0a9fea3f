import type { Context } from '../context.ts'
import type { Ledger } from '../ledger/ledger.ts'
import type { Node } from '../node/node.ts'
import type { Params } from './params.ts'

/** One JSON-RPC call as a method sees it. */
export interface Query {
  context: Context
  params: Params
  /** The chain that was asked for, or else Ethereum. */
  chainId: number
  /** The rows of that chain. Only the sandbox has any. */
  ledger: Ledger
  /** The rows of every chain. */
  everywhere: Ledger
  /** The rows of the chain that was asked for, or else of every chain. */
  anywhere: Ledger
  /** The contracts of `chainId`. Throws for a chain that the service cannot read, with `suffix` ending the error. */
  views(suffix?: string): Node['views']
}

export interface Method {
  description: string
  /** Names, each ending in `?` if it is optional. */
  params: string[]
  run(query: Query): unknown
}

export type Methods = Record<string, Method>

/** `params` is a list of names separated by spaces; `paged` stands for `page? limit?`. */
export function method(description: string, params: string, run: Method['run']): Method {
  return { description, params: params.replace('paged', 'page? limit?').split(' ').filter(Boolean), run }
}

/** A bigint's digits without trailing zeros: the real service's slip when it does arithmetic on a database number. */
export function stripZeros(amount: bigint): bigint {
  return BigInt(String(amount).replace(/(?<=.)0+$/, ''))
}

/** Sorts largest first. */
export function byDescending<Row>(size: (row: Row) => bigint): (a: Row, b: Row) => number {
  return (a, b) => Number(size(b) - size(a))
}
