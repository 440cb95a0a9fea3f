import * as z from 'zod'
import { coreError, type ToolkitError } from '../../../core/errors.ts'
import { integer, textFlag } from '../../../core/flags.ts'
import { isRecord } from '../../../core/json.ts'
import { closest } from '../../../core/spelling.ts'
import { inert, quote } from '../../../core/text.ts'
import { tryParseJson } from '../../../net/lossless.ts'
import { anyAddress } from '../../chain/address.ts'
import { printProposalId, proposalId } from '../../chain/proposal-id.ts'
import { expandWorknetId, worknetId } from '../../chain/worknet-id.ts'
import { largestPage, searchText } from './list.ts'
import type { Method } from './methods.ts'

export type Params = Record<string, unknown>

/** The service answers a higher page with the first. */
export const lastPage = 10_000

const worknetStatuses = ['Pending', 'Active', 'Paused', 'Banned']
const proposalStatuses = ['Pending', 'Active', 'Canceled', 'Defeated', 'Succeeded', 'Queued', 'Expired', 'Executed']

/** Sources disagree on what these two methods call the address, so both names are taken and both are sent. */
const addressTwins: Readonly<Record<string, string>> = {
  'governance.getUserVoteHistory': 'voter',
  'governance.getUserProposals': 'proposer',
}

/** A flag that holds a JSON object, read without rounding its numbers. */
export const paramsJson: z.ZodType<Params, string> = textFlag((text, refuse) => {
  const value = tryParseJson(text || '{}')
  return isRecord(value) ? value : refuse(`must be a JSON object, such as '{"worknetId":"2"}'`)
})

/**
 * Checks parameters and puts each in the type that the service wants. It would silently ignore one that is misspelt
 * or of the wrong type, and answer for another chain or page. `chainId: null` asks about all chains.
 */
export function checkParams(method: Method, given: Params, ownChainId: number): Params {
  const twin = addressTwins[method.name]
  const names = [...method.params.map((param) => param.replace('?', '')), 'chainId']
  const stranger = Object.keys(given).find((name) => !names.includes(name) && name !== twin)
  if (stranger !== undefined) {
    const guess = closest(stranger, names)
    throw refuse(
      method,
      `takes no ${quote(stranger, 40)}; ${guess ? `did you mean ${guess}?` : `it takes ${names.join(', ')}.`}`,
    )
  }
  const values = twin ? { address: given[twin], ...given } : given
  const check = <T>(name: string, schema: z.ZodType<T>): T | undefined => {
    if (values[name] === undefined || values[name] === null) {
      if (method.params.includes(name)) throw refuse(method, `needs ${name}.`)
      return undefined
    }
    const parsed = schema.safeParse(values[name])
    if (parsed.success) return parsed.data
    throw refuse(method, `has a bad ${name}: it ${inert(parsed.error.issues[0]?.message ?? '')}.`)
  }
  const chainId = given.chainId === null ? undefined : (check('chainId', scalar(integer(1))) ?? ownChainId)
  const schemas = Object.entries(describeParams(method, chainId ?? ownChainId)).filter(([name]) => names.includes(name))
  const params: Params = Object.fromEntries(schemas.map(([name, schema]) => [name, check(name, schema)]))
  return { ...params, ...(twin && { [twin]: params.address }), chainId }
}

function describeParams(method: Method, chainId: number): Record<string, z.ZodType> {
  const statuses = method.name.startsWith('governance.') ? proposalStatuses : worknetStatuses
  const address = scalar(anyAddress)
  const addresses = (most: number): z.ZodType => {
    const error = `must be a list of 1 to ${most} addresses`
    return z.array(address, { error }).min(1, error).max(most, error)
  }
  return {
    ...{ address, owner: address, agent: address, voter: address, addresses: addresses(500), agents: addresses(100) },
    worknetId: scalar(worknetId).transform((id) => String(expandWorknetId({ id: chainId }, id))),
    proposalId: scalar(proposalId).transform(printProposalId),
    epochId: scalar(integer(0)),
    query: scalar(searchText),
    status: scalar(
      textFlag(
        (text, refuse) =>
          statuses.find((status) => status.toLowerCase() === text.toLowerCase()) ??
          refuse(`must be one of ${statuses.join(', ')}`),
      ),
    ),
    grouped: z.boolean({ error: 'must be true or false' }),
    page: scalar(integer(1, lastPage)),
    limit: scalar(integer(1, largestPage)),
  }
}

/** Lets a flag's schema read a JSON string or number. */
function scalar<T>(schema: z.ZodType<T, string>): z.ZodType<T> {
  const value = z.union([z.string(), z.number(), z.bigint()], { error: 'must be a string or a number' })
  return value.transform((it) => String(it)).pipe(schema)
}

function refuse(method: Method, problem: string): ToolkitError {
  return coreError('BAD_FLAGS', `--params: ${method.name} ${problem}`, {
    remedy: 'Correct --params; api --list shows what each method takes.',
    next: { command: 'api', flags: { list: true } },
  })
}
