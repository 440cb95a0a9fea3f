import { count } from '../../../core/text.ts'
import { shortAddress } from '../../chain/address.ts'
import { listColumns } from '../../fleet/columns.ts'
import { type Problem, problemKinds } from '../../fleet/problems.ts'
import { type Content, html, type Markup } from '../markup.ts'
import { number, section, table } from '../parts.ts'
import type { Report } from '../read-report.ts'

/** The table of `awp fleet`, whose first column names the account and whose last has its problems. */
export function showAccounts(report: Report): Markup {
  const { context, accounts, broken } = report
  const columns = listColumns(context, report)
  const facts = columns.slice(1, -1)
  const cell = (text: string, isNumber = false): Content => (isNumber ? number(text) : text)
  const rows = [
    ...broken.map(({ profile }) => [html`<b>${profile}</b>`, ...facts.map(() => '?'), badge('wallet_failed')]),
    ...accounts.map((it) => [
      html`<b title="${it.address}">${it.profile ?? shortAddress(it.address)}</b><small>${it.profile ? shortAddress(it.address) : 'kept elsewhere'}</small>`,
      ...facts.map(({ show, isNumber }) => cell(show(it), isNumber)),
      it.problems.map(({ kind }) => badge(kind)),
    ]),
  ]
  const total = rows.length > 1 ? columns.map(({ total = '', isNumber }) => cell(total, isNumber)) : undefined
  const note = rows.length > 1 && `${count(rows.length, 'account')}, those in trouble first`
  return section('accounts', 'Accounts', note, table(columns, rows, { shown: 14, total, isWide: true }))
}

function badge(kind: Problem['kind']): Markup {
  const { label, level } = problemKinds[kind]
  return html`<span class="badge ${level}">${label}</span> `
}
