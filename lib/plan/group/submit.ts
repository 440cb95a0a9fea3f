import { ToolkitError } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import { asProfile } from '../../core/profile.ts'
import type { Result } from '../../core/result.ts'
import { readPolicy } from '../policy.ts'
import { propose, standingApproval, type WriteRequest } from '../submit.ts'
import type { Protocol } from '../types.ts'
import { askGroupApproval, formGroup, renderGroupBlock, type Seat } from './ask.ts'
import { accountsAtOnce, forEachProfile } from './each-profile.ts'
import { reportGroup, type Told } from './report.ts'
import { admitGroup, runGroup } from './run.ts'
import type { Bystander } from './store.ts'

/** Plans one write as each profile, and asks once for all of them. An account that is refused stops no other. */
export async function submitGroup(
  host: Host,
  profiles: string[],
  protocol: Protocol,
  requestOf: (host: Host) => Promise<WriteRequest<unknown>>,
): Promise<Result> {
  const accounts = profiles.map((profile) => ({ profile }))
  const proposals = await forEachProfile(host, accounts, accountsAtOnce, async (own) =>
    propose(own, await requestOf(own)),
  )
  const seats: Seat[] = []
  const others: Told[] = []
  for (const { profile, outcome } of proposals) {
    if (outcome instanceof ToolkitError || !('record' in outcome)) others.push({ profile, outcome })
    // Two profiles that hold one key get the same plan.
    else if (!seats.some(({ planId }) => planId === outcome.record.id))
      seats.push({ profile, planId: outcome.record.id, record: outcome.record })
  }
  const [first] = seats
  if (!first) return reportGroup(host, undefined, others)

  const session = await protocol.open(asProfile(host, first.profile), first.record.plan.settings)
  const group = await formGroup(host, session, seats, others.map(toBystander))
  if (host.dryRun) return askGroupApproval(host, group, seats)
  const policy = readPolicy(host)
  const approvals = seats.map(({ record }) => standingApproval(policy, record.plan))
  if (approvals.includes(undefined)) return askGroupApproval(host, group, seats)

  const approvedBy = approvals.includes('policy') ? 'policy' : 'tier-0'
  await admitGroup(host, group, approvedBy)
  const isShown = approvedBy === 'policy' && policy.autonomy === 'report'
  const shown = isShown ? { approvalBlock: renderGroupBlock(host, group, seats) } : {}
  return runGroup(host, async () => protocol, group, shown)
}

function toBystander({ profile, outcome }: Told): Bystander {
  return outcome instanceof ToolkitError
    ? { profile, status: 'left_out', message: outcome.message, code: outcome.code }
    : { profile, status: 'nothing_to_do', message: outcome.message }
}
