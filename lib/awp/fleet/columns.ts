import { formatAmount } from '../../core/amount.ts'
import { shortAddress } from '../chain/address.ts'
import type { Context } from '../chain/context.ts'
import { formatTime } from '../chain/time.ts'
import { labelWorknet } from '../worknets/directory.ts'
import { problemKinds } from './problems.ts'
import { type Fleet, type FleetAccount, findNextUnlock, sumFleet } from './read-fleet.ts'

/** One column of the fleet's table, for the terminal and for the page. */
export interface Column {
  title: string
  isNumber?: boolean
  show(account: FleetAccount): string
  total?: string
}

const mostWorknets = 3

/** A member's profile, and otherwise the short form of the address. */
export function nameAddress({ accounts }: Fleet, address: string): string {
  return accounts.find((it) => it.address === address)?.profile ?? shortAddress(address)
}

/** Gas is often below the fourth decimal, and must not look like none. */
export function formatGas(wei: bigint): string {
  return wei > 0n && wei < 10n ** 14n ? '<0.0001' : formatAmount(wei)
}

/** A `-` is none, and a `?` is unknown. */
export function listColumns(context: Context, fleet: Fleet): Column[] {
  const totals = sumFleet(fleet)
  const showDay = (time: bigint | undefined, isKnown: boolean): string =>
    time === undefined ? (isKnown ? '-' : '?') : formatTime(time).slice(0, 10)
  const showWorknets = ({ worknets }: FleetAccount): string => {
    const labels = worknets.slice(0, mostWorknets).map((id) => labelWorknet(context, id))
    return (
      [...labels, ...(worknets.length > mostWorknets ? [`+${worknets.length - mostWorknets}`] : [])].join(' ') || '-'
    )
  }
  return [
    { title: 'account', show: ({ profile, address }) => profile ?? shortAddress(address), total: 'total' },
    {
      title: 'paid to',
      show: ({ address, payee }) => (payee === address ? 'itself' : payee ? nameAddress(fleet, payee) : 'nobody'),
    },
    { title: 'worknet', show: showWorknets },
    {
      title: 'staked',
      isNumber: true,
      show: ({ standing }) => formatAmount(standing.stake.staked),
      total: formatAmount(totals.staked),
    },
    { title: 'AWP', isNumber: true, show: ({ awp }) => formatAmount(awp), total: formatAmount(totals.awp) },
    { title: context.chain.gasSymbol, isNumber: true, show: ({ gas }) => formatGas(gas), total: formatGas(totals.gas) },
    { title: 'next unlock', show: (it) => showDay(findNextUnlock(it, fleet.block.timestamp), Boolean(it.positions)) },
    { title: 'last payout', show: (it) => showDay(it.payouts.at(-1)?.time, fleet.scan?.missing.length === 0) },
    { title: 'problems', show: ({ problems }) => problems.map(({ kind }) => problemKinds[kind].label).join(', ') },
  ]
}
