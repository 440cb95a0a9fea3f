import { amountFields, formatAmount, formatInFull } from '../../core/amount.ts'
import { optional } from '../../core/optional.ts'
import type { Result } from '../../core/result.ts'
import { inert, quote } from '../../core/text.ts'
import { tags } from '../chain/cache-tags.ts'
import type { Context } from '../chain/context.ts'
import { createReader } from '../chain/reader.ts'
import { readStake } from '../chain/stake-totals.ts'
import { expandWorknetId, printWorknetId } from '../chain/worknet-id.ts'
import { type AddressFlag, chooseAddress } from '../wallet/address-flag.ts'
import { confirmBacking, readProvenBacking, readReportedBacking } from './backing.ts'
import { labelWorknet } from './directory.ts'
import { readJoined, saveJoined } from './joined-file.ts'
import { minimumFields, noMinimum } from './minimum.ts'
import { shortfallOptions } from './options.ts'
import { judgeSkill } from './skills/readiness.ts'
import { readWorknet, requireActive } from './worknet.ts'

/** Records which worknet an agent works on. Nothing is signed: on the chain, a free worknet has nothing to join. */
export async function joinWorknet(context: Context, flags: AddressFlag & { worknet: bigint }): Promise<Result> {
  const address = await chooseAddress(context, flags)
  const id = expandWorknetId(context.chain, flags.worknet)
  const reader = createReader(context)
  const [worknet, stake, proven, reported] = await Promise.all([
    readWorknet(context, reader, id),
    readStake(reader, address),
    readProvenBacking(reader, address, id),
    optional(context, 'the stake that others allocated to this agent', readReportedBacking(context, address)),
  ])
  requireActive(worknet)
  const backing = await confirmBacking(context, reader, proven, reported?.get(id))
  const status = readJoined(context, address) === id ? 'already_joined' : 'joined'
  const hints = [judgeSkill(context.host, id, worknet.skillsUri).summary]
  const { dryRun } = context.host
  const shown: Pick<Result, 'fields' | 'panels'> = {
    fields: {
      status: dryRun ? 'dry_run' : status,
      address,
      worknetId: printWorknetId(id),
      name: inert(worknet.name, 64),
      ...minimumFields(worknet.minStake),
      ...amountFields('agentStake', backing),
      meetsMinimum: backing >= worknet.minStake,
      hasSkill: worknet.skillsUri !== '',
      hints,
    },
    panels: [
      {
        title: `worknet ${labelWorknet(context, id)}`,
        rows: [
          ['name', quote(worknet.name, 64)],
          ['agent', address],
          ['minimum', `${formatInFull(worknet.minStake)} AWP`],
          ['behind the agent', `${formatAmount(backing)} AWP`],
          ...hints,
        ],
      },
    ],
  }
  if (dryRun)
    return { ...shown, message: `This would join worknet ${id}; nothing was recorded.`, nextAction: 'info_only' }
  saveJoined(context, address, id)
  // A join often follows a stranger's allocation, which nothing else tells the cache about.
  await context.net.invalidate([tags.account(address)])
  if (backing >= worknet.minStake) {
    const next = { command: 'preflight', flags: { address: flags.address } }
    return {
      ...shown,
      message: `Joined worknet ${id}.${worknet.minStake === 0n ? ` ${noMinimum}` : ''}`,
      nextAction: 'run_preflight',
      next,
    }
  }
  return {
    ...shown,
    message: `Worknet ${id} is recorded as the choice. It needs ${formatInFull(worknet.minStake - backing)} AWP more behind this agent, from any staker.`,
    nextAction: 'stake_and_join',
    options: shortfallOptions({ agent: flags.address ? undefined : address, worknet: id }, stake.free),
  }
}
