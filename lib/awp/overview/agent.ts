import type { Address } from 'viem'
import { amountFields, formatAmount, formatInFull } from '../../core/amount.ts'
import { coreError } from '../../core/errors.ts'
import { choosePage, type PageRequest, withRest } from '../../core/page.ts'
import type { Result } from '../../core/result.ts'
import { count } from '../../core/text.ts'
import { readBoundAgents } from '../account/bound-agents.ts'
import { readRegistration } from '../account/registration.ts'
import type { Context } from '../chain/context.ts'
import { createReader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'
import { expandWorknetId, printWorknetId } from '../chain/worknet-id.ts'
import { accountCaching } from '../staking/holdings.ts'
import { printRegistration, showPayee, showRole } from '../staking/print-holdings.ts'
import { type AddressFlag, chooseAddress } from '../wallet/address-flag.ts'
import { confirmBacking, confirmReport, readProvenBacking, readReportedBacking } from '../worknets/backing.ts'
import { labelChainOf, labelWorknet } from '../worknets/directory.ts'
import { minimumFields } from '../worknets/minimum.ts'
import { readWorknet } from '../worknets/worknet.ts'

export interface AgentQuery extends AddressFlag, PageRequest {
  agent?: Address | undefined
  worknet?: bigint | undefined
}

/** An agent: whom it is bound to, who is paid for its work, and the stake that anyone has put behind it. */
export async function queryAgent(context: Context, query: AgentQuery): Promise<Result> {
  if (query.agent && query.address && query.agent !== query.address) {
    throw coreError('BAD_FLAGS', '--agent and --address name different accounts; give one of them.')
  }
  const named = query.agent ?? query.address
  const agent = await chooseAddress(context, { address: named })
  const id = query.worknet && expandWorknetId(context.chain, query.worknet)
  const cache = accountCaching(agent)
  const reader = createReader(context, { cache })
  const [registration, paidTo, reported, boundAgents, worknet, proven] = await Promise.all([
    readRegistration(reader, agent),
    reader.tryRead(views.resolvedRecipient(agent)),
    readReportedBacking(context, agent, cache),
    readBoundAgents(context, agent),
    id ? readWorknet(context, reader, id) : undefined,
    id ? readProvenBacking(reader, agent, id) : undefined,
  ])
  const stake = proven ? await confirmBacking(context, reader, proven, reported.get(proven.worknet)) : 0n
  const stakes = worknet
    ? [[worknet.id, stake] as const]
    : [...(await confirmReport(context, reader, agent, reported))].sort(([a], [b]) => Number(a - b))
  const rows = stakes.map(([id, amount]) => ({
    worknetId: printWorknetId(id),
    chain: labelChainOf(id),
    ...amountFields('stake', amount),
  }))
  const page = choosePage(query, [rows, boundAgents])
  return {
    message: worknet
      ? `${formatAmount(stake)} AWP is behind this agent on worknet ${worknet.id}, whose minimum on the chain is ${formatInFull(worknet.minStake)}.`
      : `This agent has stake behind it on ${count(stakes.length, 'worknet')}.`,
    ...withRest({ nextAction: 'info_only' }, page, { command: 'query-agent', flags: { agent: named, worknet: id } }),
    fields: {
      agent,
      ...printRegistration(registration),
      resolvedRecipient: paidTo ?? null,
      ...(worknet && {
        worknetId: printWorknetId(worknet.id),
        worknetStatus: worknet.status,
        ...amountFields('stake', stake),
        ...minimumFields(worknet.minStake),
        meetsMinimum: stake >= worknet.minStake,
      }),
      worknets: page.of(rows),
      boundAgents: page.of(boundAgents),
    },
    panels: [
      {
        title: 'agent',
        rows: [
          ['address', agent],
          ['status', showRole(registration)],
          ['rewards go to', showPayee({ address: agent, paidTo })],
        ],
      },
      {
        title: 'stake behind it',
        rows: page.of(stakes).map(([id, amount]) => [labelWorknet(context, id), `${formatAmount(amount)} AWP`]),
      },
      { title: 'bound agents', rows: page.of(boundAgents) },
    ],
  }
}
