import {
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionReturnType,
  concatHex,
  decodeAbiParameters,
  encodeAbiParameters,
  type Hex,
  type ParseAbiItem,
} from 'viem'
import { parseSignature } from './parse-signature.ts'
import { signatureTable } from './signature-table.ts'

export interface Call {
  to: Address
  data: Hex
  /** The chain's own coin, in wei, that goes with the call. */
  value?: bigint | undefined
}

/** A read that knows how to decode its answer. */
export interface View<T> extends Call {
  /** Equal for views of the same value. */
  key: string
  decode(result: Hex): T
}

type AbiOf<Signature extends string> = readonly [ParseAbiItem<Signature>]
type ArgsOf<Signature extends string> = Extract<ContractFunctionArgs<AbiOf<Signature>>, readonly unknown[]>

/** A call of the function with this Solidity signature, which is parsed only when used, to spare start-up. */
export function call<const Signature extends `function ${string}`>(
  to: Address,
  signature: Signature,
  ...args: ArgsOf<Signature>
): View<ContractFunctionReturnType<AbiOf<Signature>>> {
  signatureTable[signature] ??= parseSignature(signature)
  const { selector, inputs, outputs } = signatureTable[signature]
  const data = concatHex([selector, encodeAbiParameters(inputs, args)])
  const decode = (result: Hex): ContractFunctionReturnType<AbiOf<Signature>> => {
    const values = decodeAbiParameters(outputs, result)
    // viem derives this type from a literal signature, which it cannot do inside a generic function.
    return (values.length === 1 ? values[0] : values) as ContractFunctionReturnType<AbiOf<Signature>>
  }
  return { to, data, key: to + data, decode }
}

/** A view of one part of another's answer. Parts of one view share one call. */
export function part<Whole, T>(view: View<Whole>, name: string, select: (whole: Whole) => T): View<T> {
  return { ...view, key: `${view.key}#${name}`, decode: (result) => select(view.decode(result)) }
}
