import { toJson } from '../core/json.ts'
import { defaultProfile } from '../core/profile.ts'
import type { Panel } from '../core/result.ts'
import type { Envelope } from './envelope.ts'

const ruleWidth = 48

/** `--format text`: the envelope as a person reads it. */
export function renderText(envelope: Envelope, panels: Panel[] | undefined): string {
  const {
    ok,
    message,
    error,
    code,
    remedy,
    warnings,
    nextAction,
    nextCommand,
    options,
    approvalBlock,
    profile,
    ...fields
  } = envelope
  const choices = Object.entries(options ?? {}).map(
    ([key, { label, command, needs = [] }]) =>
      `[${key}] ${label}\n    ${[command, ...needs.map((flag) => `${flag} …`)].join(' ')}`,
  )
  return [
    ...(typeof approvalBlock === 'string' ? [approvalBlock] : []),
    ...(panels ?? [listFields(ok ? 'result' : 'details', fields)]).filter(hasRows).map(renderPanel),
    error ? `[!] ${error} (${code})\n    ${remedy}` : String(message),
    ...(profile && profile !== defaultProfile ? [`Wallet profile: ${profile}`] : []),
    ...warnings.map((warning) => `[!] ${warning}`),
    ...choices,
    ...(nextCommand ? [`[NEXT] ${nextAction}: ${nextCommand}`] : []),
  ].join('\n')
}

function renderPanel({ title, rows }: Panel): string {
  const width = Math.max(0, ...rows.map((row) => (typeof row === 'string' ? 0 : row[0].length)))
  const lines = rows.map((row) => (typeof row === 'string' ? row : `${row[0].padEnd(width)}  ${row[1]}`.trimEnd()))
  return [`── ${title} `.padEnd(ruleWidth, '─'), ...lines, '─'.repeat(ruleWidth)].join('\n')
}

function hasRows(panel: Panel): boolean {
  return panel.rows.length > 0
}

function listFields(title: string, fields: Record<string, unknown>): Panel {
  const show = (value: unknown): string => (typeof value === 'object' ? toJson(value) : String(value))
  const rows = Object.entries(fields)
    .filter(([key, value]) => value !== undefined && !key.endsWith('_wei'))
    .flatMap(([key, value]) =>
      (Array.isArray(value) ? value : [value]).map((item, index) => [index === 0 ? key : '', show(item)] as const),
    )
  return { title, rows }
}
