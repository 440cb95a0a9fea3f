import type { ErrorCode } from './definitions.ts'
import { code, generatedNotice, page, plain, table } from './markdown.ts'

/** By the folder under `lib/`, in the order of the page. */
const titles: Record<string, string> = {
  core: 'Any command',
  net: 'The network',
  plan: 'Plans and policy',
  awp: 'AWP',
  structs: 'Structs',
  sandbox: 'The sandbox',
  cli: 'MCP',
}

const introduction = `A failure prints one JSON object with \`ok: false\` and these fields.

| Field | Meaning |
| --- | --- |
| \`code\` | One of the codes below |
| \`error\`, \`remedy\` | What went wrong in this run, and what to do |
| \`sent\` | \`no\`, \`maybe\` or \`yes\`: whether anything signed left this machine |
| \`retryable\`, \`retryAfterSeconds\` | Whether trying again can help, and when |
| \`nextAction\`, \`nextCommand\`, \`options\` | The way forward: a command that is safe to run, or choices for the user |

The exit code is 0 when done, 1 on failure, 2 for bad flags or an unknown command, and 3 while a plan awaits approval,
which is not a failure. The tables give each code's usual remedy and \`nextAction\`; a run that knows better prints its own.`

/** references/errors.md. */
export function renderErrors(codes: ErrorCode[]): string {
  const areaOf = ({ file }: ErrorCode): string => file.split('/')[1] ?? ''
  const sorted = codes.toSorted((a, b) => (a.code < b.code ? -1 : 1))
  const sections = [...new Set([...Object.keys(titles), ...codes.map(areaOf)])].flatMap((area) => {
    const rows = sorted.filter((it) => areaOf(it) === area).map(toRow)
    const head = ['Code', 'Cause', 'Remedy', 'nextAction', 'Retryable']
    return rows.length > 0 ? [`## ${titles[area] ?? area}`, table(head, rows)] : []
  })
  return page(['# Errors', generatedNotice, introduction, ...sections])
}

function toRow(it: ErrorCode): string[] {
  return [code(it.code), plain(it.cause), plain(it.remedy), code(it.nextAction), it.retryable ? 'yes' : 'no']
}
