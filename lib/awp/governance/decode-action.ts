import {
  type AbiFunction,
  type AbiParameter,
  type Address,
  decodeAbiParameters,
  encodeAbiParameters,
  type Hex,
  isAddress,
  keccak256,
  parseAbiItem,
  toFunctionSelector,
} from 'viem'
import { formatInFull } from '../../core/amount.ts'
import { isRecord } from '../../core/json.ts'
import { quote } from '../../core/text.ts'
import { type ContractName, contractLabels, describeAddress, findContract } from '../chain/contracts.ts'
import { foreignFunctions, knownFunctions } from './known-functions.ts'

/** One call that the Treasury makes if a proposal passes. */
export interface ProposedCall {
  target: Address
  /** Wei of the chain's coin. */
  value: bigint
  calldata: Hex
}

export interface DecodedAction {
  /** The name of the protocol contract at the target. */
  contract: string | null
  /** False when the bytes are no known function's, or not exactly what encoding its arguments gives. */
  decoded: boolean
  /** Null when not decoded, and for a call with no data. */
  function: string | null
  /** Each as one line of inert text. */
  args: Record<string, string>
  /** The Treasury is refused unless it is the guardian. */
  needsGuardian: boolean
  /** The whole call on one inert line. */
  summary: string
}

/** Longer lists and bytes are shown in part, and say so. */
const shown = { items: 20, bytes: 68, letters: 200 }

/** Says what a proposed call does from its bytes alone, whatever its description claims. */
export function decodeAction({ target, value, calldata }: ProposedCall): DecodedAction {
  const name = findContract(target)
  const where = name ? describeAddress(target) : `${target} (not an AWP contract)`
  const sending = value > 0n ? `, sending ${formatInFull(value)} of the chain's coin` : ''
  const bare = { contract: name ? contractLabels[name] : null, function: null, args: {}, needsGuardian: false }
  if (calldata === '0x') return { ...bare, decoded: true, summary: `call ${where} with no data${sending}` }

  const match = findFunction(name, calldata)
  const values = match && decodeExactly(match.item, calldata)
  if (!match || !values) {
    const reason = match ? `its bytes are not a plain call of ${match.item.name}` : 'unknown function'
    return { ...bare, decoded: false, summary: `NOT DECODED (${reason}): ${showBytes(calldata)} on ${where}${sending}` }
  }
  const { item, needsGuardian } = match
  const args = Object.fromEntries(item.inputs.map((input, at) => [input.name, showValue(input, values[at], name)]))
  const summary = `${item.name}(${showPairs(args)}) on ${where}${sending}`
  return { ...bare, decoded: true, function: item.name, args, needsGuardian, summary }
}

/** Who gains by a call. */
export interface Beneficiaries {
  /** Sent coins or tokens, or named to receive the Treasury's rewards. */
  paid: Address[]
  /** Given an allowance, a role or allocated stake. */
  empowered: Address[]
  /** False when the call is not decoded, so that it may favour others too. */
  isComplete: boolean
}

/** Reads the beneficiaries from the call's bytes, by the names of the known functions' parameters. */
export function findBeneficiaries({ target, value, calldata }: ProposedCall): Beneficiaries {
  const item = findFunction(findContract(target), calldata)?.item
  const values = item && decodeExactly(item, calldata)
  const inputs = item && values && !/^(revoke|deallocate|batchDeallocate)/.test(item.name) ? item.inputs : []
  const named = (names: RegExp): Address[] =>
    inputs
      .flatMap((input, at) => (names.test(input.name ?? '') ? values?.[at] : []))
      .filter((it): it is Address => typeof it === 'string' && isAddress(it))
  return {
    paid: [...(value > 0n ? [target] : []), ...named(/^(to|recipient|target)$/)],
    empowered: named(/^(spender|operator|delegate|account|guardian|agents?|toAgent)$/),
    isComplete: calldata === '0x' || values !== undefined,
  }
}

function findFunction(
  contract: ContractName | undefined,
  calldata: Hex,
): { item: AbiFunction; needsGuardian: boolean } | undefined {
  const { open = [], guardian = [] } = (contract ? knownFunctions[contract] : { open: foreignFunctions }) ?? {}
  for (const signature of [...open, ...guardian]) {
    const item = parseAbiItem<string>(`function ${signature}`)
    if (item.type === 'function' && calldata.toLowerCase().startsWith(toFunctionSelector(item)))
      return { item, needsGuardian: guardian.includes(signature) }
  }
  return undefined
}

/** A decoder skips trailing bytes and dirty padding, in which a call could hide what a reader should see. */
function decodeExactly({ inputs }: AbiFunction, calldata: Hex): readonly unknown[] | undefined {
  const data: Hex = `0x${calldata.slice(10).toLowerCase()}`
  try {
    const values = inputs.length > 0 ? decodeAbiParameters(inputs, data) : []
    return encodeAbiParameters(inputs, values).toLowerCase() === data ? values : undefined
  } catch {
    return undefined
  }
}

function showValue(input: AbiParameter, value: unknown, contract: ContractName | undefined): string {
  if (Array.isArray(value)) {
    const element = { ...input, type: input.type.replace(/\[\d*\]$/, '') }
    const items = value.slice(0, shown.items).map((item) => showValue(element, item, contract))
    return `[${[...items, ...(value.length > shown.items ? [`and ${value.length - shown.items} more`] : [])].join(', ')}]`
  }
  if ('components' in input && isRecord(value)) {
    const fields = input.components.map((field) => [field.name, showValue(field, value[field.name ?? ''], contract)])
    return `{${showPairs(Object.fromEntries(fields))}}`
  }
  if (input.type === 'string') return quote(String(value), shown.letters)
  if (input.type === 'bytes') return showBytes(`0x${String(value).slice(2)}`)
  if (input.type === 'address') return describeAddress(`0x${String(value).slice(2)}`)
  const isAwp = contract !== undefined && /^(amounts?|minStake|threshold)$/.test(input.name ?? '')
  return isAwp && typeof value === 'bigint' ? `${formatInFull(value)} AWP` : String(value)
}

function showPairs(pairs: Record<string, string>): string {
  return Object.entries(pairs)
    .map(([name, value]) => `${name}: ${value}`)
    .join(', ')
}

function showBytes(bytes: Hex): string {
  const size = (bytes.length - 2) / 2
  return size <= shown.bytes
    ? bytes
    : `${bytes.slice(0, 2 + shown.bytes * 2)}… (${size} bytes, keccak256 ${keccak256(bytes)})`
}
