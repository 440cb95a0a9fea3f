import {
  type AbiFunction,
  BaseError,
  decodeErrorResult,
  decodeEventLog,
  decodeFunctionResult,
  encodeFunctionData,
  type Hex,
  parseAbiItem,
  toEventSelector,
  toFunctionSignature,
} from 'viem'
import * as z from 'zod'
import { isRecord } from '../../lib/core/json.ts'
import { count, inert, quote } from '../../lib/core/text.ts'
import { errorsAbi } from '../../lib/sandbox/chain/abis.ts'
import { hex, type Log, request, simulate, transact } from '../../lib/sandbox/chain/node.ts'
import { abiOf, addressOf, type Names, nameOf, StepError } from './names.ts'
import { toArgument } from './notation.ts'
import type { Invocation } from './scenario-file.ts'

/** Where a scenario stands. Only a warp changes `time`. */
export interface Stage {
  url: string
  names: Names
  time: bigint
}

/** The contract's name, the event's name, then its arguments in the order declared. */
export type Event = [string, string, ...unknown[]]

/** What a step did, in the shape of an expectation, with values as viem decodes them. */
export type Observation = { revert: string | null; args: readonly unknown[] } | { returns: unknown; events: Event[] }

const worknetParts = z.object({ worknetManager: hex, worknetToken: hex })

/** Runs a call or a view. A call is simulated first, because a receipt holds neither a result nor an error. */
export async function observe(stage: Stage, step: Invocation): Promise<Observation> {
  const { url, names } = stage
  const contract = 'call' in step ? step.call : step.view
  const fn = findFunction(contract, step.fn)
  const from = 'call' in step ? addressOf(names, step.from) : undefined
  const transaction = { from, to: addressOf(names, contract), data: encodeCall(names, fn, step.args) }
  const { reverted, data } = await simulate(url, transaction)
  if (reverted) return decodeRevert(data)
  const returns = explaining('the result cannot be decoded', () => decodeFunctionResult({ abi: [fn], data }))
  if (from === undefined) return { returns, events: [] }

  await request(url, 'evm_setNextBlockTimestamp', Number(stage.time))
  const logs = await transact(url, transaction)
  for (const [, event, worknetId] of decodeEvents(names, logs)) {
    if (event === 'WorknetActivated' && typeof worknetId === 'bigint') await nameWorknet(stage, worknetId)
  }
  // Decoded again, since a token created by this call has a name only now.
  return { returns, events: decodeEvents(names, logs) }
}

/** A function that is not on record is built from its signature, so a scenario can show that a contract lacks it. */
function findFunction(contract: string, signature: string): AbiFunction {
  const known = abiOf(contract).find((item) => item.type === 'function' && toFunctionSignature(item) === signature)
  const declaration: string = `function ${signature}`
  const item = known ?? explaining(`${quote(signature)} is not a function signature`, () => parseAbiItem(declaration))
  if (item.type === 'function') return item
  throw new StepError(`${quote(signature)} is not a function`)
}

function encodeCall(names: Names, fn: AbiFunction, values: unknown[]): Hex {
  if (values.length !== fn.inputs.length) {
    throw new StepError(`${fn.name} takes ${count(fn.inputs.length, 'argument')}, not ${values.length}`)
  }
  const args = fn.inputs.map((parameter, index) => toArgument(names, parameter, values[index]))
  return explaining('the arguments do not fit', () => encodeFunctionData({ abi: [fn], args }))
}

/** An error that no contract declares goes by its raw data. */
function decodeRevert(data: Hex): Observation {
  if (data === '0x') return { revert: null, args: [] }
  try {
    const { errorName, args = [] } = decodeErrorResult({ abi: errorsAbi, data })
    return { revert: errorName, args }
  } catch {
    return { revert: data, args: [] }
  }
}

/** Keeps only the events that are on record for the contract that emitted them. */
function decodeEvents(names: Names, logs: Log[]): Event[] {
  return logs.flatMap(({ address, topics: [selector, ...indexed], data }): Event[] => {
    const contract = nameOf(names, address) ?? address
    const event = abiOf(contract).find((item) => item.type === 'event' && toEventSelector(item) === selector)
    if (selector === undefined || event?.type !== 'event') return []
    const { args } = explaining(`${event.name} cannot be decoded`, () =>
      decodeEventLog({ abi: [event], topics: [selector, ...indexed], data }),
    )
    return [[contract, event.name, ...event.inputs.map(({ name = '' }) => (isRecord(args) ? args[name] : undefined))]]
  })
}

/** Asked at once, because `getWorknetFull` stops answering when the NFT is burned. */
async function nameWorknet(stage: Stage, worknetId: bigint): Promise<void> {
  const args = [String(worknetId)]
  const seen = await observe(stage, { view: 'AWPRegistry', fn: 'getWorknetFull(uint256)', args, expect: {} })
  if ('revert' in seen) throw new StepError(`getWorknetFull reverts for worknet ${worknetId}, which was just activated`)
  const { worknetManager, worknetToken } = worknetParts.parse(seen.returns)
  const local = worknetId % 100_000_000n
  stage.names.set(`manager${local}`, worknetManager).set(`token${local}`, worknetToken)
}

function explaining<T>(problem: string, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw new StepError(error instanceof BaseError ? `${problem}: ${inert(error.shortMessage)}` : problem)
  }
}
