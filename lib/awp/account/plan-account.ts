import type { Address } from 'viem'
import { coreError } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import type { Draft } from '../../plan/types.ts'
import * as views from '../chain/views.ts'
import { toStep, twinOf, type Via } from '../write/action.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus, thenPickWorknet } from '../write/endings.ts'
import { bind, setRecipient, unbind } from './binding.ts'
import { grantDelegate, revokeDelegate } from './delegate.ts'
import { readRegistration } from './registration.ts'

/** Registers the signer: bound to `target` if there is one, and otherwise as its own recipient. */
export async function planRegister(
  { state, signer }: WriteContext,
  { via, target }: { via: Via; target?: Address | undefined },
): Promise<Draft | Result> {
  const { registered, boundTo, recipient } = await readRegistration(state, signer)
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
  context: WriteContext,
  { mode, target }: { mode: 'principal' | 'agent'; target?: Address | undefined },
): Promise<Draft | Result> {
  if (mode === 'agent' && !target) throw coreError('BAD_FLAGS', '--target is required with --mode agent.')
  if (mode === 'principal' && target) throw coreError('BAD_FLAGS', '--target goes with --mode agent only.')
  return planRegister(context, { via: 'relay', target })
}

export function planBindOrUnbind(
  context: WriteContext,
  flags: { target?: Address | undefined; unbind: boolean },
): Promise<Draft | Result> {
  if (flags.unbind === (flags.target !== undefined)) throw coreError('BAD_FLAGS', 'Give either --target or --unbind.')
  return flags.unbind
    ? planUnbind(context, 'transaction')
    : planRegister(context, { via: 'transaction', target: flags.target })
}

export async function planUnbind({ state, signer }: WriteContext, via: Via): Promise<Draft | Result> {
  const { boundTo } = await readRegistration(state, signer)
  if (!boundTo) return thenCheckStatus('The account is not bound.', { status: 'not_bound', address: signer })
  const twin = twinOf(via, { command: 'relay-unbind' }, { command: 'onchain-bind', flags: { unbind: true } })
  return {
    steps: [toStep(unbind, { from: boundTo }, via, twin)],
    ending: thenCheckStatus('The account is unbound.', { address: signer }),
  }
}

export async function planSetRecipient(
  { state, signer }: WriteContext,
  { via, recipient }: { via: Via; recipient: Address },
): Promise<Draft | Result> {
  const fields = { address: signer, recipient }
  if ((await state.read(views.recipient(signer))) === recipient) {
    return thenCheckStatus('That address is already the recipient.', { status: 'already_set', ...fields })
  }
  const flags = { recipient }
  const twin = twinOf(via, { command: 'relay-set-recipient', flags }, { command: 'onchain-set-recipient', flags })
  return { steps: [toStep(setRecipient, flags, via, twin)], ending: thenCheckStatus('The recipient is set.', fields) }
}

export async function planDelegate(
  { state, signer }: WriteContext,
  { via, ...flags }: { via: Via; mode: 'grant' | 'revoke'; delegate: Address },
): Promise<Draft | Result> {
  const { mode, delegate } = flags
  const isGrant = mode === 'grant'
  const fields = { address: signer, delegate }
  const message = `That address is ${isGrant ? 'a' : 'no'} delegate of this account.`
  if ((await state.read(views.isDelegate(signer, delegate))) === isGrant) {
    return thenCheckStatus(message, { status: isGrant ? 'already_granted' : 'not_granted', ...fields })
  }
  const twin = twinOf(via, { command: 'relay-delegate', flags }, { command: 'onchain-delegate', flags })
  return {
    steps: [toStep(isGrant ? grantDelegate : revokeDelegate, { delegate }, via, twin)],
    ending: thenCheckStatus(message, fields),
  }
}
