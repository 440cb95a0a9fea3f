import { coreError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { chainNames } from '../core/networks.ts'
import { planError } from './errors.ts'
import type { PlanRecord } from './format.ts'
import { loadRecord } from './store.ts'
import type { LoadProtocol, Session } from './types.ts'
import { isSameAccount } from './unsettled.ts'

/** Loads a plan and moves the command to its chain, unless `--chain` names another. */
export function loadForCommand(host: Host, id: string): PlanRecord {
  const record = loadRecord(host, id)
  const chain = chainNames.find((name) => name === record.plan.chain)
  if (!chain || chain === host.chain) return record
  if (host.chainIsExplicit || [chain, host.chain].includes('sandbox')) {
    throw coreError('BAD_FLAGS', `Plan ${id} is for ${chain}, not ${host.chain}.`)
  }
  host.chain = chain
  return record
}

/** Opens the session that a stored plan was made in. */
export async function reopen(host: Host, load: LoadProtocol, { id, plan }: PlanRecord): Promise<Session> {
  const session = await (await load(plan.protocol)).open(host, plan.settings)
  if (isSameAccount(plan, session)) return session
  const [made, now] = [plan, session].map(({ signer, chain }) => `${signer} on ${chain}`)
  throw planError('PLAN_VOID', `Plan ${id} is for ${made}, and the signer is now ${now}.`, {
    remedy: 'Give the --profile that the plan was made with, or run the original command again.',
  })
}
