import type { Address } from 'viem'
import { coreError } from '../../core/errors.ts'
import type { Invocation, Result } from '../../core/result.ts'
import type { Draft } from '../../plan/types.ts'
import { bind, setRecipient, unbind } from '../actions/account.ts'
import { grantDelegate, revokeDelegate } from '../actions/delegate.ts'
import * as views from '../chain/views.ts'
import { readRegistration } from '../reads/chain-account.ts'
import { toStep, type Via } from '../write/action.ts'
import type { Scene } from '../write/world.ts'
import { thenCheckStatus, thenPickWorknet } from './endings.ts'

/** Of a command's two forms, the one that does not use `via`. */
export function twinOf(via: Via, relay: Invocation, onchain: Invocation): Invocation {
  return via === 'relay' ? onchain : relay
}

/** Registers the signer: bound to `target` if there is one, and otherwise as its own recipient. */
export async function planRegister(
  { world, signer }: Scene,
  { via, target }: { via: Via; target?: Address | undefined },
): Promise<Draft | Result> {
  const { registered, boundTo, recipient } = await readRegistration(world, signer)
  if (target) {
    const fields = { address: signer, boundTo: target }
    if (boundTo === target)
      return thenPickWorknet('The account is already bound to that address.', { status: 'already_bound', ...fields })
    const twin = twinOf(
      via,
      { command: 'relay-start', flags: { mode: 'agent', target } },
      { command: 'onchain-bind', flags: { target } },
    )
    return {
      steps: [toStep(bind, { target }, via, twin)],
      ending: thenPickWorknet('The account is registered and bound.', fields),
    }
  }
  if (registered) {
    const fields = { status: 'already_registered', address: signer, recipient: recipient ?? '', boundTo: boundTo ?? '' }
    return thenPickWorknet('The account is already registered.', fields)
  }
  const twin = twinOf(via, { command: 'relay-start', flags: { mode: 'principal' } }, { command: 'onchain-register' })
  const ending = thenPickWorknet('The account is registered.', { address: signer })
  return { steps: [toStep(setRecipient, { recipient: signer }, via, twin)], ending }
}

export function planStart(
  scene: Scene,
  { mode, target }: { mode: 'principal' | 'agent'; target?: Address | undefined },
): Promise<Draft | Result> {
  if (mode === 'agent' && !target) throw coreError('BAD_FLAGS', '--target is required with --mode agent.')
  if (mode === 'principal' && target) throw coreError('BAD_FLAGS', '--target goes with --mode agent only.')
  return planRegister(scene, { via: 'relay', target })
}

export function planBindOrUnbind(
  scene: Scene,
  flags: { target?: Address | undefined; unbind: boolean },
): Promise<Draft | Result> {
  if (flags.unbind === (flags.target !== undefined)) throw coreError('BAD_FLAGS', 'Give either --target or --unbind.')
  return flags.unbind
    ? planUnbind(scene, 'transaction')
    : planRegister(scene, { via: 'transaction', target: flags.target })
}

export async function planUnbind({ world, signer }: Scene, via: Via): Promise<Draft | Result> {
  const { boundTo } = await readRegistration(world, signer)
  if (!boundTo) return thenCheckStatus('The account is not bound.', { status: 'not_bound', address: signer })
  const twin = twinOf(via, { command: 'relay-unbind' }, { command: 'onchain-bind', flags: { unbind: true } })
  return {
    steps: [toStep(unbind, { from: boundTo }, via, twin)],
    ending: thenCheckStatus('The account is unbound.', { address: signer }),
  }
}

export async function planSetRecipient(
  { world, signer }: Scene,
  { via, recipient }: { via: Via; recipient: Address },
): Promise<Draft | Result> {
  const fields = { address: signer, recipient }
  if ((await world.read(views.recipient(signer))) === recipient) {
    return thenCheckStatus('That address is already the recipient.', { status: 'already_set', ...fields })
  }
  const flags = { recipient }
  const twin = twinOf(via, { command: 'relay-set-recipient', flags }, { command: 'onchain-set-recipient', flags })
  return { steps: [toStep(setRecipient, flags, via, twin)], ending: thenCheckStatus('The recipient is set.', fields) }
}

export async function planDelegate(
  { world, signer }: Scene,
  { via, ...flags }: { via: Via; mode: 'grant' | 'revoke'; delegate: Address },
): Promise<Draft | Result> {
  const { mode, delegate } = flags
  const isGrant = mode === 'grant'
  const fields = { address: signer, delegate }
  const message = `That address is ${isGrant ? 'a' : 'no'} delegate of this account.`
  if ((await world.read(views.isDelegate(signer, delegate))) === isGrant) {
    return thenCheckStatus(message, { status: isGrant ? 'already_granted' : 'not_granted', ...fields })
  }
  const twin = twinOf(via, { command: 'relay-delegate', flags }, { command: 'onchain-delegate', flags })
  return {
    steps: [toStep(isGrant ? grantDelegate : revokeDelegate, { delegate }, via, twin)],
    ending: thenCheckStatus(message, fields),
  }
}
