import { defaultProfile } from '../../../core/profile.ts'
import { count } from '../../../core/text.ts'
import { shortAddress } from '../../chain/address.ts'
import { problemKinds } from '../../fleet/problems.ts'
import { html, type Markup } from '../markup.ts'
import { prose, section } from '../parts.ts'
import type { Report } from '../read-report.ts'

interface Case {
  kind: string
  message: string
  profile: string | undefined
  address?: string
}

/** Worst first. Accounts with the same problem share a line. */
export function showProblems(report: Report): Markup {
  const cases: Case[] = [
    ...report.broken.map(({ profile, failure }) => ({ kind: 'wallet_failed', message: failure.message, profile })),
    ...report.accounts.flatMap(({ profile, address, problems }) => problems.map((it) => ({ ...it, profile, address }))),
  ]
  if (cases.length === 0) return html`<section id="problems" class="clear"><h2>Nothing needs attention</h2></section>`
  const isFleet = report.accounts.length + report.broken.length > 1
  const items = Object.entries(problemKinds).map(([kind, { label, level, command }]) => {
    const alike = cases.filter((it) => it.kind === kind)
    const lines = [...new Set(alike.map(({ message }) => message))].map((message) => {
      const names = alike.filter((it) => it.message === message).map(nameOf)
      return html`<p>${isFleet && html`<b>${names.join(', ')}</b> `}${prose(message)}</p>`
    })
    return (
      alike[0] &&
      html`<li><span class="badge ${level}">${label}</span><div>${lines}<code>${toCommand(report, command, alike[0])}</code></div></li>`
    )
  })
  const troubled = new Set(cases.map(nameOf)).size
  const note = `${count(cases.length, 'problem')}${isFleet ? ` in ${count(troubled, 'account')}` : ''}`
  return section('problems', 'Needs attention', note, html`<ul class="problems">${items}</ul>`)
}

function nameOf({ profile, address = '' }: Case): string {
  return profile ?? shortAddress(address)
}

/** A profile's name and an address need no quoting. */
function toCommand({ context }: Report, command: string, { profile, address }: Case): string {
  if (command === 'resume') return `awp resume --chain ${context.chain.name}`
  const whose =
    profile === undefined ? ` --address ${address}` : profile === defaultProfile ? '' : ` --profile ${profile}`
  return `awp ${command}${whose} --chain ${context.chain.name}`
}
