import type { Address } from 'viem'
import * as z from 'zod'
import { call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import { wireAddress } from '../chain/reply.ts'
import * as views from '../chain/views.ts'
import { defineAction, type RelayForm } from '../write/action.ts'
import { becomes } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { accountError } from './errors.ts'
import { requireRegistryOpen } from './payee.ts'

const schema = z.object({ delegate: wireAddress })

export const grantDelegate = defineAction({
  kind: 'grant-delegate',
  schema,
  repetition: 'repeatable',
  async review({ state, signer }, { delegate }) {
    // The contract accepts it and then refuses to revoke it.
    if (delegate === signer) throw accountError('INVALID_TARGET', 'An account cannot be its own delegate.')
    await requireRegistryOpen(state)
    return {
      tier: 2,
      title: `Make ${delegate} a delegate of this account`,
      reversibility: 'It can be revoked at any time. What the delegate did meanwhile stays.',
      worstCase:
        "The delegate moves all allocations to itself and edits this account's worknets. It cannot withdraw or vote.",
      checks: ['the registry is open'],
      exposure: { recipients: [delegate] },
    }
  },
  changes: ({ delegate }, signer) => [
    becomes(`${delegate} being a delegate`, views.isDelegate(signer, delegate), true),
  ],
  call: ({ delegate }) => call(contracts.awpRegistry, 'function grantDelegate(address)', delegate),
  relay: relayed('grant-delegate', 'GrantDelegate'),
})

export const revokeDelegate = defineAction({
  kind: 'revoke-delegate',
  schema,
  repetition: 'repeatable',
  async review({ state }, { delegate }) {
    await requireRegistryOpen(state)
    return {
      tier: 1,
      title: `Revoke the delegate ${delegate}`,
      reversibility: 'It can be granted again.',
      worstCase: 'The allocations that the delegate made stay as they are.',
      checks: ['the registry is open'],
    }
  },
  changes: ({ delegate }, signer) => [
    becomes(`${delegate} being a delegate`, views.isDelegate(signer, delegate), false),
  ],
  call: ({ delegate }) => call(contracts.awpRegistry, 'function revokeDelegate(address)', delegate),
  relay: relayed('revoke-delegate', 'RevokeDelegate'),
})

/** Refuses to act for an account that has not made the signer its delegate. */
export async function requireAuthority({ state, signer }: WriteContext, owner: Address): Promise<void> {
  if (owner === signer || (await state.read(views.isDelegate(owner, signer)))) return
  throw accountError('NOT_AUTHORIZED', `${signer} is not a delegate of ${owner}.`)
}

function relayed(route: string, type: 'GrantDelegate' | 'RevokeDelegate'): RelayForm<z.output<typeof schema>> {
  return {
    route,
    spaces: ['registry'],
    async sign({ context, nonces, deadline, sign }, { delegate }) {
      const fields = { user: context.signer, delegate }
      const signature = await sign(type, { ...fields, nonce: nonces.registry, deadline })
      return { body: { ...fields, deadline: Number(deadline), signature } }
    },
  }
}
