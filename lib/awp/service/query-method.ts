import * as z from 'zod'
import { coreError } from '../../core/errors.ts'
import { isRecord, toCanonicalJson, toJson } from '../../core/json.ts'
import { choosePage, type PageRequest } from '../../core/page.ts'
import type { Invocation, Result } from '../../core/result.ts'
import { count, inertDeep } from '../../core/text.ts'
import type { Context } from '../chain/context.ts'
import { callApi } from './api/call.ts'
import { listAll } from './api/list.ts'
import { chooseCallOptions } from './api/method-options.ts'
import { checkParams, lastPage, type Params } from './api/method-params.ts'
import { findMethod, listMethods } from './api/methods.ts'
import { passThrough } from './api/pass-through.ts'

export interface MethodCall extends PageRequest {
  method?: string | undefined
  params?: Params | undefined
  all: boolean
  list: boolean
}

/** The service's page size when none is asked for. */
const usualPage = 20

/** Calls any read method, and shows the service's own answer. */
export async function callAnyMethod(context: Context, flags: MethodCall): Promise<Result> {
  if (flags.list) return showMethods()
  if (!flags.method) throw coreError('BAD_FLAGS', 'Give --method, or --list to see the methods.')
  const method = findMethod(flags.method)
  const params = checkParams(method, flags.params ?? {}, context.chain.id)
  const options = chooseCallOptions(method.name, params)
  const isPaged = method.params.includes('page?')
  const { page: first = 1, limit: pageSize } = z.object({ page: z.int(), limit: z.int() }).partial().parse(params)
  const answer = await (flags.all && isPaged
    ? listAll(context, method.name, params, { ...options, row: z.unknown(), keyOf: toCanonicalJson, first, pageSize })
    : callApi(context, method.name, params, z.unknown(), options))

  // An answer to a list of addresses is as long as its question, which the next command would have to repeat.
  const isWhole = flags.all || Object.values(params).some(Array.isArray)
  const { result, length, rest } = showPart(answer, {
    ...flags,
    limit: flags.limit ?? (isWhole ? Infinity : undefined),
  })
  const repeat = (changes: Params, page?: PageRequest): Invocation => {
    const text = toJson({ ...params, ...changes, chainId: params.chainId ?? null })
    return { command: 'api', flags: { method: method.name, params: text, all: flags.all, limit: flags.limit, ...page } }
  }
  const mayGoOn = isPaged && !flags.all && length >= (pageSize ?? usualPage) && first < lastPage
  const next = rest ? repeat({}, rest) : mayGoOn ? repeat({ page: first + 1 }) : undefined
  return {
    message: `This is the service's own answer to ${method.name}, not checked against the chain.`,
    nextAction: next ? 'next_page' : 'info_only',
    next,
    fields: { method: method.name, result, count: Array.isArray(answer) ? answer.length : undefined },
    panels: [{ title: method.name, rows: showLines(result) }],
  }
}

/** Pages through an answer that is a list, or through the lists at its top level. */
function showPart(answer: unknown, request: PageRequest): { result: unknown; length: number; rest?: PageRequest } {
  const members = Object.entries(isRecord(answer) ? answer : { answer })
  const lists = members.flatMap(([key, value]) => (Array.isArray(value) ? [{ key, rows: value }] : []))
  const clean = (value: unknown, bytes: number): unknown =>
    request.limit === undefined ? passThrough(value, bytes) : inertDeep(value, 100_000)
  const cleaned = lists.map(({ rows }) => rows.map((row) => clean(row, 4_500 / lists.length)))
  const others = Object.fromEntries(members.filter(([, value]) => !Array.isArray(value)))
  const head = clean(others, lists.length > 0 ? 3_500 : 8_000)
  const page = choosePage(request, cleaned, 8_000 - Buffer.byteLength(toJson(head)))
  const shown = Object.fromEntries(lists.map(({ key }, index) => [inertDeep(key, 80), page.of(cleaned[index] ?? [])]))
  const whole = { ...(isRecord(head) && head), ...shown }
  return {
    result: isRecord(answer) ? whole : whole.answer,
    length: lists[0]?.rows.length ?? 0,
    ...(page.rest && { rest: page.rest }),
  }
}

function showLines(result: unknown): (string | [string, string])[] {
  if (Array.isArray(result)) return result.length > 0 ? result.map((row) => toJson(row)) : ['no rows']
  if (!isRecord(result) || Object.keys(result).length === 0) return [toJson(result ?? null)]
  return Object.entries(result).map(([key, value]) => [key, toJson(value)])
}

function showMethods(): Result {
  const methods = listMethods()
  return {
    message: `${count(methods.length, 'read method')}. A ? marks an optional parameter, and each also takes chainId.`,
    nextAction: 'info_only',
    fields: { methods },
    panels: [{ title: 'methods', rows: methods.map(({ name, params }) => [name, params.join(' ')]) }],
  }
}
