import * as z from 'zod'
import { writeAtomically } from '../../core/files.ts'
import type { Host } from '../../core/host.ts'
import { pathOf, readOwnFile, toLocalTime } from './files.ts'

const statusFile = z.object({
  phase: z.enum(['wallet_not_installed', 'wallet_not_initialized', 'not_registered', 'ready']),
  wallet_installed: z.boolean(),
  wallet_address: z.string().nullable(),
  /** Null while it has never been learnt. */
  registered: z.boolean().nullable(),
  active_worknets: z.number(),
  next_step: z.string(),
  last_check: z.string(),
})

export type Status = z.output<typeof statusFile>
type Facts = Pick<Status, 'wallet_installed' | 'wallet_address' | 'registered' | 'active_worknets'>

export const nextSteps: Record<Status['phase'], string> = {
  wallet_not_installed: 'Run awp preflight, which offers to install awp-wallet.',
  wallet_not_initialized: 'Run awp wallet-init. It asks for no password or key.',
  not_registered: 'Run awp start to register, which is free.',
  ready: 'Run awp worknets to choose one, or awp status to see where you stand.',
}

export function readStatus(host: Host): Status | undefined {
  return readOwnFile(host, 'status', statusFile)
}

export function writeStatus(host: Host, facts: Facts): Status {
  const phase = phaseOf(facts)
  const isUnknown = phase === 'not_registered' && facts.registered === null
  const next_step = isUnknown ? 'The registration could not be read yet; run awp preflight.' : nextSteps[phase]
  const status = { phase, ...facts, next_step, last_check: toLocalTime(host.now()) }
  writeAtomically(pathOf(host, 'status'), JSON.stringify(status, undefined, 2), { durable: false })
  return status
}

function phaseOf({ wallet_installed, wallet_address, registered }: Facts): Status['phase'] {
  if (wallet_address) return registered ? 'ready' : 'not_registered'
  return wallet_installed ? 'wallet_not_initialized' : 'wallet_not_installed'
}
