import {
  type Abi,
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  decodeErrorResult,
  encodeFunctionData,
  type Hex,
} from 'viem'
import { abis, errorsAbi } from '../chain/abis.ts'
import { addresses } from '../chain/addresses.ts'

type Abis = typeof abis
type Writes = 'nonpayable' | 'payable'

/** A transaction without its sender. */
export interface Call {
  to: Address
  data: Hex
}

/** A write to one of the contracts that have a fixed address. */
export function call<
  Name extends keyof Abis & keyof typeof addresses,
  Fn extends ContractFunctionName<Abis[Name], Writes>,
>(contract: Name, name: Fn, args: ContractFunctionArgs<Abis[Name], Writes, Fn> & readonly unknown[]): Call {
  return { to: addresses[contract], data: encode(abis[contract], name, args) }
}

/** A call that the contracts refused. Nothing was mined. */
export class Revert extends Error {
  /** The first four bytes of the revert data, or just `0x`. */
  readonly selector: string
  /** The error's name, where one of the contracts declares it. */
  readonly errorName: string | undefined

  constructor(data: Hex) {
    const errorName = nameError(data)
    super(errorName ?? 'a revert with no known reason')
    this.selector = data.slice(0, 10)
    this.errorName = errorName
  }
}

function encode(abi: Abi, functionName: string, args: readonly unknown[]): Hex {
  return encodeFunctionData({ abi, functionName, args })
}

function nameError(data: Hex): string | undefined {
  try {
    return decodeErrorResult({ abi: errorsAbi, data }).errorName
  } catch {
    return undefined
  }
}
