import * as z from 'zod'
import { zeroAddress } from '../address.ts'
import { wireAddress } from '../api/wire.ts'
import { call } from '../chain/call.ts'
import * as views from '../chain/views.ts'
import { contracts } from '../contracts.ts'
import { readRegistration } from '../reads/chain-account.ts'
import { defineAction } from '../write/action.ts'
import { becomes } from '../write/change.ts'
import { ruleError } from './errors.ts'
import { describePayee, othersThan, readPayee, readPayeeThrough, requireRegistryOpen } from './payee.ts'
import { reviewPayee } from './payee-risk.ts'

const { awpRegistry } = contracts

/** Naming oneself is how an account registers. */
export const setRecipient = defineAction({
  kind: 'set-recipient',
  schema: z.object({ recipient: wireAddress }),
  repetition: 'repeatable',
  async review(scene, { recipient }, via) {
    const { world, signer } = scene
    const [{ registered, boundTo }, risks] = await Promise.all([
      readRegistration(world, signer),
      reviewPayee(scene, recipient),
      requireRegistryOpen(world),
    ])
    const payee = boundTo ? await readPayee(world, signer) : recipient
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
    async sign({ scene, nonces, deadline, sign }, { recipient }) {
      const fields = { user: scene.signer, recipient }
      const signature = await sign('SetRecipient', { ...fields, nonce: nonces.registry, deadline })
      return { body: { ...fields, deadline: Number(deadline), signature } }
    },
  },
})

export const bind = defineAction({
  kind: 'bind',
  schema: z.object({ target: wireAddress }),
  repetition: 'repeatable',
  async review(scene, { target }) {
    const { world, signer } = scene
    if (target === signer) throw ruleError('INVALID_TARGET', 'An account cannot bind to itself.')
    const [{ boundTo }, payee] = await Promise.all([
      readRegistration(world, signer),
      readPayeeThrough(world, target),
      requireRegistryOpen(world),
    ])
    const isDirect = payee === target
    const risks = await reviewPayee(
      scene,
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
    async sign({ scene, nonces, deadline, sign }, { target }) {
      const fields = { agent: scene.signer, target }
      const signature = await sign('Bind', { ...fields, nonce: nonces.registry, deadline })
      return { body: { ...fields, deadline: Number(deadline), signature } }
    },
  },
})

export const unbind = defineAction({
  kind: 'unbind',
  schema: z.object({ from: wireAddress }),
  repetition: 'repeatable',
  async review(scene) {
    const { world, signer } = scene
    const [{ boundTo, recipient }] = await Promise.all([readRegistration(world, signer), requireRegistryOpen(world)])
    const payee = recipient ?? signer
    const risks = await reviewPayee(scene, payee, "It is this account's own recipient. Set another, then unbind.")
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
    async sign({ scene, nonces, deadline, sign }) {
      const signature = await sign('Unbind', { user: scene.signer, nonce: nonces.registry, deadline })
      return { body: { user: scene.signer, deadline: Number(deadline), signature } }
    },
  },
})
