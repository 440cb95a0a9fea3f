import type { Address } from 'viem'
import { isRecord } from '../../core/json.ts'
import { RpcFailure } from './rpc-failure.ts'

const types: Record<string, string> = {
  chainId: 'integer',
  page: 'integer',
  limit: 'integer',
  offset: 'integer',
  epochId: 'integer',
  addresses: 'array',
  agents: 'array',
  grouped: 'boolean',
}

/** A call's params, read as the real service reads them. Each reader refuses in that service's words. */
export interface Params {
  has(name: string): boolean
  text(name: string): string
  number(name: string): number
  list(name: string, limit: number): string[]
  isTrue(name: string): boolean
  /** In lower case. */
  address(name?: string): Address
  worknetId(): bigint
  proposalId(): bigint
  /** The `status` filter, or undefined when there is none. */
  status(allowed: readonly string[]): string | undefined
  page<Row>(rows: Row[]): Row[]
}

export function paramType(name: string): string {
  return types[name] ?? 'string'
}

export function invalidParams(message = 'invalid params'): RpcFailure {
  return new RpcFailure(-32602, message)
}

/** Undefined unless the text is 0x and 40 hex digits, in any case. */
export function toLowerAddress(text: string): Address | undefined {
  return /^0x[0-9a-f]{40}$/i.test(text) ? `0x${text.slice(2).toLowerCase()}` : undefined
}

export function readParams(method: { params: string[] }, raw: unknown): Params {
  const values = pickDeclared(method, raw)
  const params: Params = {
    has: (name) => Boolean(values.get(name)),
    text: (name) => String(values.get(name) ?? ''),
    number: (name) => Number(values.get(name) ?? 0),
    isTrue: (name) => values.get(name) === true,
    list(name, limit) {
      const items = [values.get(name) ?? []].flat().map(String)
      if (items.length > limit) throw invalidParams(`batch size exceeds limit (${limit})`)
      return items
    },
    address(name = 'address') {
      const address = toLowerAddress(params.text(name))
      if (!address) throw invalidParams('invalid address: must be 0x + 40 hex chars')
      return address
    },
    worknetId() {
      if (!/^-?\d+$/.test(params.text('worknetId'))) throw invalidParams('worknetId must be an integer')
      const id = BigInt(params.text('worknetId'))
      if (id <= 0n) throw invalidParams('worknetId must be a positive integer')
      return id
    },
    proposalId() {
      if (!params.has('proposalId')) throw invalidParams('proposalId is required')
      if (!/^(\d+|0x[0-9a-f]+)$/i.test(params.text('proposalId'))) throw invalidParams()
      return BigInt(params.text('proposalId'))
    },
    status(allowed) {
      if (!params.has('status')) return undefined
      if (allowed.includes(params.text('status'))) return params.text('status')
      throw invalidParams(`invalid status filter: must be one of ${allowed.join(', ')}`)
    },
    page(rows) {
      const limit = params.number('limit') > 0 ? Math.min(params.number('limit'), 100) : 20
      const page = params.number('page') > 0 && params.number('page') <= 10_000 ? params.number('page') : 1
      const start = params.number('offset') > 0 ? params.number('offset') : (page - 1) * limit
      return rows.slice(start, start + limit)
    },
  }
  return params
}

/** Names match in any case. A value of the wrong type is refused only by a method that has a required param. */
function pickDeclared({ params }: { params: string[] }, raw: unknown): Map<string, unknown> {
  const isStrict = params.some((name) => !name.endsWith('?'))
  if (isStrict && raw !== null && !isRecord(raw)) throw invalidParams()
  const given = new Map(Object.entries(isRecord(raw) ? raw : {}).map(([key, value]) => [key.toLowerCase(), value]))
  const values = new Map<string, unknown>()
  for (const name of params.map((name) => name.replace('?', ''))) {
    const value = given.get(name.toLowerCase()) ?? null
    if (typeOf(value) === paramType(name)) values.set(name, value)
    else if (isStrict && value !== null) throw invalidParams()
  }
  if (Number(values.get('chainId')) < 0) values.delete('chainId')
  return values
}

function typeOf(value: unknown): string {
  if (Array.isArray(value)) return value.every((item) => typeof item === 'string') ? 'array' : 'object'
  return Number.isInteger(value) ? 'integer' : typeof value
}
