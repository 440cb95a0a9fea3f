import { coreError } from '../../../core/errors.ts'
import type { Unused } from '../../../core/flags.ts'
import type { PageRequest } from '../../../core/page.ts'
import type { Result } from '../../../core/result.ts'
import type { AmountOrAll } from '../../chain/amount.ts'
import type { Context } from '../../chain/context.ts'
import type { LockRequest } from '../../staking/lock-end.ts'
import { type AddressFlag, chooseAddress } from '../../wallet/address-flag.ts'
import { showActions } from './actions.ts'
import { showActive, showHistory, showOverview } from './lists.ts'
import { foreseePower, showPower } from './power.ts'
import { showProposal } from './proposal.ts'
import { showTreasury } from './treasury.ts'

export const daoModes = ['overview', 'active', 'proposal', 'actions', 'power', 'history', 'treasury'] as const

type Mode = (typeof daoModes)[number]

export interface DaoQuery extends AddressFlag, PageRequest, LockRequest {
  amount?: AmountOrAll | undefined
  mode?: Mode | undefined
  proposal?: bigint | undefined
}

const paging = ['offset', 'limit']

const unusedIn: Record<Mode, string[]> = {
  overview: paging,
  active: ['proposal', 'address'],
  proposal: paging,
  actions: ['address'],
  power: paging,
  history: ['proposal'],
  treasury: ['proposal', 'address', ...paging],
}

/** The Python tool takes `--address` and `--proposal` in every mode, so those only earn a warning. */
export function unusedByDaoMode(query: DaoQuery): Unused {
  const mode = chooseMode(query)
  if (mode === 'power' && query.amount !== undefined)
    return { mode: '--amount', keys: [...paging, 'proposal', ...(query.until ? ['lockDays'] : [])] }
  const stake = ['amount', 'lockDays', 'until']
  return {
    mode: `--mode ${mode}${mode === 'power' ? ' with no --amount' : ''}`,
    keys: [...unusedIn[mode], ...stake],
    tolerated: ['address', 'proposal'],
  }
}

function chooseMode({ mode = 'overview', proposal }: DaoQuery): Mode {
  return mode === 'overview' && proposal !== undefined ? 'proposal' : mode
}

export async function queryDao(context: Context, query: DaoQuery): Promise<Result> {
  const mode = chooseMode(query)
  const result = await show(context, mode, query)
  return { ...result, fields: { mode, ...result.fields } }
}

async function show(context: Context, mode: Mode, query: DaoQuery): Promise<Result> {
  const requireProposal = (): bigint => {
    if (query.proposal === undefined) throw coreError('BAD_FLAGS', `--mode ${mode} needs --proposal.`)
    return query.proposal
  }
  switch (mode) {
    case 'overview':
      return showOverview(context, query)
    case 'active':
      return showActive(context, query)
    case 'proposal':
      return showProposal(context, requireProposal(), query)
    case 'actions':
      return showActions(context, requireProposal(), query)
    case 'power':
      if (query.amount !== undefined) return foreseePower(context, { ...query, amount: query.amount })
      return showPower(context, await chooseAddress(context, query), query.proposal)
    case 'history':
      return showHistory(context, await chooseAddress(context, query), query)
    case 'treasury':
      return showTreasury(context)
  }
}
