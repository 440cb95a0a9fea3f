import * as z from 'zod'
import { zeroAddress } from '../chain/address.ts'
import { call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import { wireAddress } from '../chain/reply.ts'
import * as views from '../chain/views.ts'
import { defineAction } from '../write/action.ts'
import { becomes } from '../write/change.ts'
import { accountError } from './errors.ts'
import { describePayee, othersThan, readPayee, readPayeeThrough, requireRegistryOpen } from './payee.ts'
import { reviewPayee } from './payee-risk.ts'
import { readRegistration } from './registration.ts'

const { awpRegistry } = contracts

/** Naming oneself is how an account registers. */
export const setRecipient = defineAction({
  kind: 'set-recipient',
  schema: z.object({ recipient: wireAddress }),
  repetition: 'repeatable',
  async review(context, { recipient }, via) {
    const { state, signer } = context
    const [{ registered, boundTo }, risks] = await Promise.all([
      readRegistration(state, signer),
      reviewPayee(context, recipient),
      requireRegistryOpen(state),
    ])
    const payee = boundTo ? await readPayee(state, signer) : recipient
    const isSelf = recipient === signer
    const isRegistration = isSelf && !registered
    return {
      tier: !isSelf ? 2 : isRegistration && via === 'relay' ? 0 : 1,
      title: isRegistration
        ? 'Register this account as its own reward recipient'
        : `Set the reward recipient to ${recipient}`,
      terms: [['Rewards go to', describePayee(payee, signer)]],
      reversibility: 'The recipient can be changed at any time. Rewards already paid stay where they went.',
      worstCase: isSelf
        ? 'No AWP moves.'
        : `All rewards of this account, and of agents bound to it, go to ${recipient}.`,
      checks: ['the registry is open'],
      warnings: [
        ...risks,
        ...(boundTo ? [`This account is bound to ${boundTo}, so its own recipient is ignored until it unbinds.`] : []),
      ],
      exposure: { recipients: othersThan(signer, recipient) },
    }
  },
  changes: ({ recipient }, signer) => [becomes('the reward recipient', views.recipient(signer), recipient)],
  call: ({ recipient }) => call(awpRegistry, 'function setRecipient(address)', recipient),
  relay: {
    route: 'set-recipient',
    spaces: ['registry'],
    async sign({ context, nonces, deadline, sign }, { recipient }) {
      const fields = { user: context.signer, recipient }
      const signature = await sign('SetRecipient', { ...fields, nonce: nonces.registry, deadline })
      return { body: { ...fields, deadline: Number(deadline), signature } }
    },
  },
})

export const bind = defineAction({
  kind: 'bind',
  schema: z.object({ target: wireAddress }),
  repetition: 'repeatable',
  async review(context, { target }) {
    const { state, signer } = context
    if (target === signer) throw accountError('INVALID_TARGET', 'An account cannot bind to itself.')
    const [{ boundTo }, payee] = await Promise.all([
      readRegistration(state, signer),
      readPayeeThrough(state, target),
      requireRegistryOpen(state),
    ])
    const isDirect = payee === target
    const risks = await reviewPayee(
      context,
      payee,
      isDirect ? undefined : `${target} passes its rewards on to it. Bind to another address.`,
    )
    return {
      tier: 2,
      title: `Bind this account to ${target}`,
      terms: [
        ['Rewards go to', describePayee(payee, signer)],
        ['Replaces', boundTo ? `the binding to ${boundTo}` : 'no binding'],
      ],
      reversibility: 'It can be unbound at any time. Rewards already paid stay where they went.',
      worstCase: `${target}, or anyone above it, can redirect all rewards of this account without asking.`,
      checks: ['the registry is open'],
      warnings: [
        ...risks,
        ...(isDirect ? [] : [`${target} passes its rewards on, so they go to ${payee} and not to it.`]),
      ],
      exposure: { recipients: othersThan(signer, target, payee) },
    }
  },
  changes: ({ target }, signer) => [becomes('the binding', views.boundTo(signer), target)],
  call: ({ target }) => call(awpRegistry, 'function bind(address)', target),
  relay: {
    route: 'bind',
    spaces: ['registry'],
    async sign({ context, nonces, deadline, sign }, { target }) {
      const fields = { agent: context.signer, target }
      const signature = await sign('Bind', { ...fields, nonce: nonces.registry, deadline })
      return { body: { ...fields, deadline: Number(deadline), signature } }
    },
  },
})

export const unbind = defineAction({
  kind: 'unbind',
  schema: z.object({ from: wireAddress }),
  repetition: 'repeatable',
  async review(context) {
    const { state, signer } = context
    const [{ boundTo, recipient }] = await Promise.all([readRegistration(state, signer), requireRegistryOpen(state)])
    const payee = recipient ?? signer
    const risks = await reviewPayee(context, payee, "It is this account's own recipient. Set another, then unbind.")
    return {
      tier: 1,
      title: `Unbind this account from ${boundTo ?? 'nobody'}`,
      terms: [['Rewards go to', describePayee(payee, signer)]],
      reversibility: 'It can be bound again at any time.',
      worstCase: 'Rewards stop reaching the owner that it was bound to.',
      checks: ['the registry is open'],
      warnings: recipient
        ? risks
        : ['The binding is its only registration, so unbinding will unregister this account.'],
      exposure: { recipients: othersThan(signer, payee) },
    }
  },
  changes: (_, signer) => [becomes('the binding', views.boundTo(signer), zeroAddress)],
  call: () => call(awpRegistry, 'function unbind()'),
  relay: {
    route: 'unbind',
    spaces: ['registry'],
    async sign({ context, nonces, deadline, sign }) {
      const signature = await sign('Unbind', { user: context.signer, nonce: nonces.registry, deadline })
      return { body: { user: context.signer, deadline: Number(deadline), signature } }
    },
  },
})
