import { type Hex, zeroHash } from 'viem'
import type { Draft } from '../../plan/types.ts'
import { approveSpender, requireBalance } from '../actions/allowance.ts'
import { requireRegistryOpen } from '../actions/payee.ts'
import { unlessZero } from '../address.ts'
import { twinOf } from '../planners/account.ts'
import { thenCheckStatus } from '../planners/endings.ts'
import { takeSalt } from '../reads/service/vanity.ts'
import { toStep, type Via } from '../write/action.ts'
import type { Scene } from '../write/world.ts'
import { type Application, readCost, registerWorknet } from './register.ts'
import { needsSalt } from './salt.ts'

export async function planRegisterWorknet(
  scene: Scene,
  { via, ...request }: Omit<Application, 'cost'> & { via: Via },
): Promise<Draft> {
  const { world, host } = scene
  const [cost, hasRule] = await Promise.all([readCost(world), needsSalt(world), requireRegistryOpen(world)])
  // The pool gives each salt once, so the likely refusals come first.
  await requireBalance(scene, cost)
  const mustFetch = hasRule && request.salt === zeroHash && !host.dryRun
  const salt: Hex = mustFetch ? `0x${(await takeSalt(scene)).salt.slice(2).toLowerCase()}` : request.salt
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
