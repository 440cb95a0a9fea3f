import { createHash } from 'node:crypto'
import { type Hex, keccak256, stringToBytes } from 'viem'
import * as z from 'zod'
import { isRecord } from '../../core/json.ts'
import { tags } from '../chain/cache-tags.ts'
import { type Call, call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import { hex, hexBytes } from '../chain/quantities.ts'
import { wireInteger } from '../chain/reply.ts'
import { nonce } from '../chain/views.ts'
import { defineAction } from '../write/action.ts'
import type { WriteContext } from '../write/context.ts'
import { showText } from '../write/own-text.ts'
import { askToPrepare, type Checked, checkPrepared, mismatch } from '../write/relay-prepare.ts'
import { signalCalls, toContent } from './content.ts'
import { isProposedBy, reviewProposal } from './propose.ts'

const postSchema = z.object({ title: z.string(), body: z.string(), url: z.string().optional() })

/** The text of a gasless signal. Only the title and a hash go on the chain; the service keeps the rest. */
export type Post = z.output<typeof postSchema>

const schema = z.object({
  description: z.string(),
  positions: z.array(wireInteger),
  /** Present when the relay carries it. */
  post: postSchema.extend({ contentHash: hex }).optional(),
})

const unproved =
  "The service's content hash is neither keccak256 nor SHA-256 of the body. It will be signed, and nothing shows that it stands for your text."

/** Proposes an opinion, with no calls. */
export const signal = defineAction({
  kind: 'signal',
  schema,
  repetition: 'once',
  touches: [tags.dao],
  async review(context, { description, positions, post }) {
    const content = toContent(signalCalls, description)
    const common = await reviewProposal(context, content, positions, signalCall(description, positions))
    const finding = { ...common, worstCase: 'It is defeated in public. A signal moves nothing.' }
    if (!post) return finding
    const method = findHashMethod(post.body, post.contentHash)
    return {
      ...finding,
      terms: [
        ...finding.terms,
        ['Body', showText(post.body)],
        ['Content hash', `${post.contentHash} (${method ? `${method} of the body` : 'NOT VERIFIED'})`],
        ['Link', post.url ? `${showText(post.url)}, which the signature does not cover` : 'none'],
      ],
      warnings: method ? [] : [unproved],
    }
  },
  changes: ({ description }, signer) => [isProposedBy(signer, toContent(signalCalls, description))],
  call: ({ description, positions }) => signalCall(description, positions),
  relay: {
    route: 'signal-propose',
    spaces: ['dao'],
    requests: 2,
    async sign({ context, nonces, sign }, intent) {
      const { positions, post } = schema.required().parse(intent)
      const { contentHash, ...text } = post
      const { message, body } = await prepareSignal(context, text, positions, nonces.dao, contentHash)
      return { body: { ...body, signature: await sign('SignalPropose', message) }, deadline: message.deadline }
    },
  },
})

/** The service's hash of a post. How it is computed is not published, so it has to be asked for. */
export async function fetchContentHash(context: WriteContext, post: Post, positions: readonly bigint[]): Promise<Hex> {
  const current = await context.state.actual.read(nonce(contracts.dao, context.signer))
  return (await prepareSignal(context, post, positions, current)).contentHash
}

export function describeSignal(title: string, contentHash: Hex): string {
  return `${title}\n\ncontent_hash:${contentHash}`
}

export function signalCall(description: string, positions: readonly bigint[]): Call {
  return call(contracts.dao, 'function signalPropose(string, uint256[])', description, positions)
}

async function prepareSignal(
  context: WriteContext,
  post: Post,
  tokenIds: readonly bigint[],
  nonce: bigint,
  pinned?: Hex,
): Promise<Checked<'SignalPropose'> & { contentHash: Hex }> {
  const { signer: proposer } = context
  const fields = { proposer, title: post.title, body: post.body, url: post.url, tokenIds }
  const reply = await askToPrepare(context, 'signal-propose', fields)
  const contentHash = hexBytes(32).safeParse(isRecord(reply) && reply.contentHash).data
  if (!contentHash || contentHash !== (pinned ?? contentHash)) throw mismatch('content hash')
  const message = { proposer, description: describeSignal(post.title, contentHash), tokenIds, nonce }
  return { ...(await checkPrepared(context, reply, 'SignalPropose', message, fields, { contentHash })), contentHash }
}

function findHashMethod(body: string, hash: Hex): string | undefined {
  if (hash === keccak256(stringToBytes(body))) return 'keccak256'
  return hash === `0x${createHash('sha256').update(body).digest('hex')}` ? 'SHA-256' : undefined
}
