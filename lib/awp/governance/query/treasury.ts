import { amountFields, formatAmount } from '../../../core/amount.ts'
import type { Result } from '../../../core/result.ts'
import { tags } from '../../chain/cache-tags.ts'
import type { Context } from '../../chain/context.ts'
import { contracts } from '../../chain/contracts.ts'
import { createReader } from '../../chain/reader.ts'
import { formatDays } from '../../chain/time.ts'
import * as views from '../../chain/views.ts'
import { timelockDelay } from '../views.ts'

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
