import { amountFields, formatAmount } from '../../../core/amount.ts'
import type { Result } from '../../../core/result.ts'
import { tags } from '../../cache-tags.ts'
import { createReader } from '../../chain/reader.ts'
import * as views from '../../chain/views.ts'
import type { Context } from '../../context.ts'
import { contracts } from '../../contracts.ts'
import { timelockDelay } from '../../governance/views.ts'
import { formatDays } from '../../time.ts'

/** What the DAO's treasury holds on this chain. */
export async function showTreasury(context: Context): Promise<Result> {
  const { treasury } = contracts
  const { label, gasSymbol } = context.chain
  const reader = createReader(context, { cache: { kind: 'list', tags: [tags.dao, tags.account(treasury)] } })
  const [awp, gas, delay] = await Promise.all([
    reader.read(views.balance(treasury)),
    reader.read(views.gasBalance(treasury)),
    reader.read(timelockDelay()),
  ])
  return {
    message: `The treasury holds ${formatAmount(awp)} AWP on ${label}.`,
    nextAction: 'info_only',
    fields: {
      treasuryAddress: treasury,
      ...amountFields('awp', awp),
      ...amountFields('gas', gas),
      gasSymbol,
      timelockSeconds: Number(delay),
    },
    panels: [
      {
        title: 'treasury',
        rows: [
          ['address', treasury],
          ['AWP', formatAmount(awp)],
          [gasSymbol, formatAmount(gas)],
          ['timelock', `${formatDays(delay)} days`],
        ],
      },
    ],
  }
}
