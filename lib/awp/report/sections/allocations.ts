import { formatAmount } from '../../../core/amount.ts'
import { sumFleet } from '../../fleet/read-fleet.ts'
import { html, type Markup } from '../markup.ts'
import { account, amount, empty, section, table, worknet } from '../parts.ts'
import type { Report } from '../read-report.ts'

export function showAllocations(report: Report): Markup {
  const { staked, allocated } = sumFleet(report)
  const rows = report.accounts
    .flatMap(({ address, allocations = [], assessment }) =>
      allocations.map((it) => ({
        ...it,
        staker: address,
        isIdle: assessment.idle.some(({ worknet: id }) => id === it.worknet),
      })),
    )
    .sort((a, b) => Number(b.isIdle) - Number(a.isIdle) || Number(b.amount - a.amount))
    .map((it) => [
      html`${worknet(report, it.worknet)} ${it.isIdle && html`<span class="badge critical">not active</span>`}`,
      account(report, it.staker),
      account(report, it.agent),
      amount(it.amount),
    ])
  const gap = report.accounts.every((it) => it.allocations) ? '' : '; some allocations could not be found'
  const note = staked + allocated > 0n && `${formatAmount(allocated)} of ${formatAmount(staked)} staked AWP${gap}`
  const headings = [{ title: 'worknet' }, { title: 'staker' }, { title: 'agent' }, { title: 'AWP', isNumber: true }]
  const body =
    rows.length > 0 ? table(headings, rows, { shown: 6, isWide: true }) : !gap && empty('No stake is allocated.')
  return section('allocations', 'Allocations', note, body)
}
