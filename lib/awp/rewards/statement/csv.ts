import { formatExact } from '../../../core/amount.ts'
import { inert } from '../../../core/text.ts'
import { printTime } from '../earnings/totals.ts'
import type { Movement } from './movement.ts'

/**
 * A spreadsheet keeps 15 digits of a number. So `amount` and `fee` are numbers to add up, and the exact figures carry
 * their unit, which makes them text.
 */
const columns: Record<string, (row: Movement) => string> = {
  time: ({ time }) => printTime(time),
  kind: ({ kind }) => kind,
  direction: ({ amount }) => (amount > 0n ? 'in' : 'out'),
  asset: ({ asset }) => toTextCell(asset.label),
  amount: ({ amount }) => formatExact(amount),
  amount_exact: ({ amount }) => `${amount < 0n ? -amount : amount} wei`,
  counterparty: ({ counterparty }) => counterparty ?? '',
  fee: ({ fee }) => (fee === undefined ? '' : formatExact(fee)),
  fee_exact: ({ fee }) => (fee === undefined ? '' : `${fee} wei`),
  hash: ({ txHash }) => txHash ?? '',
  block: ({ blockNumber }) => String(blockNumber),
  token: ({ asset }) => asset.token ?? '',
  worknet: ({ worknet }) => (worknet === undefined ? '' : `#${worknet}`),
}

export function toCsv(rows: readonly Movement[]): string {
  const lines = [Object.keys(columns), ...rows.map((row) => Object.values(columns).map((cell) => cell(row)))]
  const text = lines.map((cells) => `${cells.join(',')}\r\n`).join('')
  // Excel takes a file for UTF-8 only if it starts with this mark, which plain ASCII does not need.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text
}

/** Some locales split a line at semicolons whatever its quotes, so a formula is disarmed after a separator too. */
export function toTextCell(text: string): string {
  const disarmed = inert(text).replace(/(^|[,;])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'")
  return /[",;]/.test(disarmed) ? `"${disarmed.replaceAll('"', '""')}"` : disarmed
}
