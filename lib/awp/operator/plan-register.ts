import { type Hex, zeroHash } from 'viem'
import type { Draft } from '../../plan/types.ts'
import { requireRegistryOpen } from '../account/payee.ts'
import { unlessZero } from '../chain/address.ts'
import { approveSpender } from '../staking/actions/allowance.ts'
import { toStep, twinOf, type Via } from '../write/action.ts'
import type { WriteContext } from '../write/context.ts'
import { thenCheckStatus } from '../write/endings.ts'
import { type Application, readCost, registerWorknet, requireCost } from './register.ts'
import { needsSalt } from './salt.ts'
import { takeSalt } from './vanity.ts'

export async function planRegisterWorknet(
  context: WriteContext,
  { via, ...request }: Omit<Application, 'cost'> & { via: Via },
): Promise<Draft> {
  const { state, host } = context
  const [cost, hasRule] = await Promise.all([readCost(state), needsSalt(state), requireRegistryOpen(state)])
  // The pool gives each salt once, so the likely refusals come first.
  await requireCost(context, cost)
  const mustFetch = hasRule && request.salt === zeroHash && !host.dryRun
  const salt: Hex = mustFetch ? `0x${(await takeSalt(context)).salt.slice(2).toLowerCase()}` : request.salt
  const flags = {
    ...request,
    skillsUri: request.skillsUri || undefined,
    salt: salt === zeroHash ? undefined : salt,
    worknetManager: unlessZero(request.worknetManager),
  }
  const twin = twinOf(via, { command: 'relay-register-worknet', flags }, { command: 'onchain-register-worknet', flags })
  return {
    steps: [
      ...(via === 'transaction' ? [toStep(approveSpender, { spender: 'awpRegistry', amount: cost }, via, twin)] : []),
      toStep(registerWorknet, { ...request, salt, cost }, via, twin),
    ],
    ending: thenCheckStatus('The worknet is registered, and is pending until the guardian activates it.'),
  }
}
