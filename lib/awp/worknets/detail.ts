import { amountFields, formatAmount, formatInFull } from '../../core/amount.ts'
import { optional } from '../../core/optional.ts'
import type { Result } from '../../core/result.ts'
import { inert, quote } from '../../core/text.ts'
import type { Caching } from '../../net/types.ts'
import { unlessZero } from '../chain/address.ts'
import { tags } from '../chain/cache-tags.ts'
import type { Context } from '../chain/context.ts'
import { worknetStake } from '../chain/protocol-views.ts'
import { createReader } from '../chain/reader.ts'
import { wireInteger } from '../chain/reply.ts'
import { expandWorknetId, printWorknetId } from '../chain/worknet-id.ts'
import { callApi } from '../service/api/call.ts'
import { largestPage } from '../service/api/list.ts'
import { row, rows } from '../service/api/wire.ts'
import { earningRow, worknetAgentRow } from '../service/api/worknet-rows.ts'
import { labelWorknet, openHomeOf } from './directory.ts'
import { minimumFields, noMinimum } from './minimum.ts'
import { allocateOption, joinOption, skillOption, stakeOption } from './options.ts'
import { installCommand } from './skills/readiness.ts'
import { readWorknet, type Worknet } from './worknet.ts'

const stakeTotal = row({ total: wireInteger })

/** One worknet: its record from its own chain, and its agents and earnings from the service. */
export async function queryWorknet(context: Context, flags: { worknet: bigint; agents: number }): Promise<Result> {
  const id = expandWorknetId(context.chain, flags.worknet)
  const home = openHomeOf(context, id)
  const cache: Caching = { kind: 'list', tags: [tags.worknet(id)] }
  const reader = createReader(home, { cache })
  const params = { worknetId: String(id) }
  const [worknet, stakedAtHome = 0n, stake, agents, earnings] = await Promise.all([
    readWorknet(home, reader, id),
    reader.tryRead(worknetStake(id)),
    optional(
      home,
      'its stake from other chains',
      callApi(home, 'staking.getWorknetTotalStake', params, stakeTotal, { cache }),
    ),
    optional(
      home,
      'its agents',
      callApi(home, 'worknets.listAgents', { ...params, limit: largestPage }, rows(worknetAgentRow), { cache }),
    ),
    optional(
      home,
      'its earnings',
      callApi(home, 'worknets.getEarnings', { ...params, limit: 5 }, rows(earningRow), { cache }),
    ),
  ])
  const totalStaked = stake && stake.total > stakedAtHome ? stake.total : stakedAtHome
  const topAgents = agents?.slice(0, flags.agents) ?? []
  const isCountCut = agents?.length === largestPage
  const token = unlessZero(worknet.token)
  const { fields, ...guidance } = advise(context, worknet)
  return {
    ...guidance,
    fields: {
      worknetId: printWorknetId(id),
      chain: home.chain.label,
      name: inert(worknet.name, 64),
      symbol: inert(worknet.symbol, 16),
      status: worknet.status,
      owner: worknet.owner,
      ...minimumFields(worknet.minStake),
      ...amountFields('totalStaked', totalStaked),
      skillsURI: inert(worknet.skillsUri, 300) || '(none)',
      alphaToken: token,
      manager: unlessZero(worknet.manager),
      lpPool: BigInt(worknet.lpPool) === 0n ? undefined : worknet.lpPool,
      createdAt: Number(worknet.createdAt),
      agentCount: agents?.length ?? null,
      hasMoreAgents: isCountCut || undefined,
      topAgents: topAgents.map(({ agent, totalStake }) => ({ agent, ...amountFields('stake', totalStake) })),
      recentEarnings: earnings?.length
        ? earnings.slice(0, 5).map((it) => ({ epoch: Number(it.epochId), ...amountFields('amount', it.awpAmount) }))
        : undefined,
      hints: worknet.skillsUri ? [] : ['It has no skill, so its owner must say how its work is done.'],
      ...fields,
    },
    panels: [
      {
        title: `worknet ${labelWorknet(context, id)}`,
        rows: [
          ['name', `${quote(worknet.name, 64)} (${quote(worknet.symbol, 16)})`],
          ['chain', home.chain.label],
          ['status', worknet.status],
          ['owner', worknet.owner],
          ['token', token ?? 'none yet'],
          ['skills', worknet.skillsUri ? quote(worknet.skillsUri, 300) : 'none'],
          ['min stake', `${formatInFull(worknet.minStake)} AWP`],
          ['staked', `${formatAmount(totalStaked)} AWP`],
          ['agents', agents ? `${agents.length}${isCountCut ? ' or more' : ''}` : 'unknown'],
        ],
      },
      { title: 'top agents', rows: topAgents.map((it) => [it.agent, `${formatAmount(it.totalStake)} AWP`]) },
      {
        title: 'earnings',
        rows: (earnings ?? []).slice(0, 5).map((it) => [`epoch ${it.epochId}`, `${formatAmount(it.awpAmount)} AWP`]),
      },
    ],
  }
}

/** Looking at a worknet is not choosing it, so every way on is an option. */
function advise({ host }: Context, { id, status, minStake, skillsUri }: Worknet): Result {
  if (status !== 'Active') {
    return { message: `Worknet ${id} is ${status.toLowerCase()}, so it cannot be joined.`, nextAction: 'info_only' }
  }
  const skill = skillsUri === '' ? undefined : { skill: skillOption(installCommand(host, id)) }
  if (minStake === 0n) {
    const message = `Worknet ${id} is free to join. ${noMinimum}`
    const options = { join: joinOption('Work on this worknet', { worknet: id }), ...skill }
    return { message, nextAction: 'join_worknet', options, fields: { joinMessage: message } }
  }
  return {
    message: `Worknet ${id} asks for ${formatInFull(minStake)} AWP behind each agent, from any staker.`,
    nextAction: 'stake_and_join',
    options: {
      join: joinOption('Choose this worknet, and see what stake is still missing', { worknet: id }),
      stake: stakeOption({ worknet: id }),
      allocate: allocateOption({ worknet: id }),
      ...skill,
    },
  }
}
