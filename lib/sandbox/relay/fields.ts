import { type Address, type Hex, keccak256, maxUint256, stringToBytes } from 'viem'
import * as z from 'zod'
import { toLowerAddress } from '../api/params.ts'
import { Refusal } from '../http.ts'
import { hex, sandboxChainId } from '../protocol.ts'

const number = z.int().nonnegative().nullish()
const text = z.string().nullish()
const list = z.array(z.string()).nullish()

/** Every field that is not a string. One of the wrong JSON type spoils the whole body. */
const typedFields = z.looseObject({
  chainId: z.int().nullish(),
  deadline: number,
  lockDuration: number,
  support: z.int().min(0).max(255).nullish(),
  tokenIds: list,
  targets: list,
  values: list,
  calldatas: list,
})

/** A relay request's body. Each reader refuses in the real service's words. */
export interface Fields {
  /** The service looks at the chain last. */
  requireChain(ifMissing?: string): void
  has(name: string): boolean
  text(name: string, byteLimit?: number): string
  list(name: 'targets' | 'values' | 'calldatas' | 'tokenIds'): string[]
  address(name: string, refusal?: string): Address
  /** Above zero. */
  integer(name: string): bigint
  deadline(): bigint
  lockDuration(): bigint
  support(): number
  proposalId(): bigint
  tokenIds(): bigint[]
  signature(name?: string): Hex
  /** The signature as the contracts take it. */
  vrs(name?: string): [number, Hex, Hex]
}

/** `now` is the chain's time. */
export function readFields(raw: unknown, now: number): Fields {
  const body = typedFields.safeParse(raw).data ?? refuse('invalid request body')
  const fields: Fields = {
    requireChain(ifMissing = 'chain not supported') {
      if (body.chainId !== sandboxChainId) refuse((body.chainId ?? 0) > 0 ? 'chain not supported' : ifMissing)
    },
    has: (name) => fields.text(name) !== '',
    text(name, byteLimit = Infinity) {
      const { success, data } = text.safeParse(body[name])
      if (!success) refuse('invalid request body')
      return Buffer.byteLength(data ?? '') > byteLimit ? refuse(`${name} exceeds ${byteLimit} bytes`) : (data ?? '')
    },
    list: (name) => body[name] ?? [],
    address: (name, refusal = `invalid ${name} address`) =>
      toLowerAddress(withPrefix(fields.text(name))) ?? refuse(refusal),
    integer: (name) => toInteger(fields.text(name) || refuse(`${name} is required`)) || refuse(`invalid ${name}`),
    deadline: () =>
      body.deadline && body.deadline > now ? BigInt(body.deadline) : refuse('deadline is missing or expired'),
    lockDuration: () =>
      body.lockDuration && body.lockDuration >= 86_400
        ? BigInt(body.lockDuration)
        : refuse('lockDuration must be at least 86400 seconds (1 day)'),
    support: () =>
      (body.support ?? 0) <= 2 ? (body.support ?? 0) : refuse('support must be 0 (Against), 1 (For), or 2 (Abstain)'),
    proposalId() {
      const id = fields.text('proposalId')
      return /^0x[0-9a-f]{1,64}$/i.test(id) ? BigInt(id) : fields.integer('proposalId')
    },
    tokenIds: () => fields.list('tokenIds').map((id) => toInteger(id) ?? refuse(`invalid tokenId: ${id}`)),
    signature: (name = 'signature') =>
      hex(65).safeParse(withPrefix(fields.text(name) || refuse('missing signature'))).data ??
      refuse(`${name === 'signature' ? '' : `invalid ${name}: `}invalid signature: expected 65 bytes hex`),
    vrs(name) {
      const signature = fields.signature(name)
      const v = Number(`0x${signature.slice(130)}`)
      return [v < 27 ? v + 27 : v, `0x${signature.slice(2, 66)}`, `0x${signature.slice(66, 130)}`]
    },
  }
  return fields
}

/** The calls and text of a proposal. */
export function readProposal(fields: Fields): {
  targets: Address[]
  values: bigint[]
  calldatas: Hex[]
  description: string
} {
  return {
    targets: fields.list('targets').map((target) => toLowerAddress(target) ?? refuse('invalid target address')),
    values: fields.list('values').map((value) => toInteger(value) ?? refuse('invalid request body')),
    calldatas: fields.list('calldatas').map((data) => hex().safeParse(data).data ?? refuse('invalid request body')),
    description: fields.text('description'),
  }
}

/** A signal proposal's text, of which only `description` goes on the chain. */
export interface Signal {
  title: string
  body: string
  url: string | undefined
  contentHash: Hex
  description: string
}

export function toSignal(title: string, body: string, url?: string): Signal {
  const contentHash = keccak256(stringToBytes(body))
  return { title, body, url, contentHash, description: `${title}\n\ncontent_hash:${contentHash}` }
}

export function readSignal(fields: Fields): Signal {
  if (!fields.has('title') || !fields.has('body')) refuse('title and body are required')
  const url = fields.text('url', 2048) || undefined
  if (url && !/^https?:\/\//.test(url)) refuse('url must be http or https')
  return toSignal(fields.text('title'), fields.text('body'), url)
}

export function refuse(message: string): never {
  throw new Refusal(message)
}

function withPrefix(digits: string): string {
  return digits.startsWith('0x') ? digits : `0x${digits}`
}

export function toInteger(digits: string): bigint | undefined {
  return /^\d{1,78}$/.test(digits) && BigInt(digits) <= maxUint256 ? BigInt(digits) : undefined
}
