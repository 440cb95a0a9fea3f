import { CsvError, parse } from 'csv-parse/sync'
import { badFile } from '../../../core/user-file.ts'

export interface TableRow {
  line: number
  cells: string[]
}

export interface Table {
  /** Without the empty ones. */
  rows: TableRow[]
  separator: string
}

const separators = [',', ';', '\t', '|']

/** Reads separated values as spreadsheets and scripts save them, and stops after `mostRows`. */
export function readTable(text: string, name: string, mostRows: number): Table {
  const separator = findSeparator(text)
  const rows: TableRow[] = []
  const keep = (record: string[], { lines }: { lines: number }): string[] | undefined => {
    const cells = record.map(clean).filter((cell) => cell !== '' || separator !== ' ')
    if (cells.every((cell) => cell === '')) return undefined
    rows.push({ line: lines - record.join('').split('\n').length + 1, cells })
    return cells
  }
  try {
    parse(separator === ' ' ? text.replace(/[^\S\n]+/g, ' ') : text, {
      delimiter: separator,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: separator === ',' || separator === ';',
      to: mostRows,
      on_record: keep,
    })
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    throw badFile(name, `has a double quote that is not closed, after line ${rows.at(-1)?.line ?? 0}`)
  }
  return { rows, separator }
}

/** The character that stands beside most addresses. Titles and amounts hold commas too, so counting those would mislead. */
function findSeparator(text: string): string {
  const beside = [
    ...text.slice(0, 50_000).matchAll(/([,;\t|]?)[^\w\n,;\t|]{0,40}0x[0-9a-f]{40}[^\w\n,;\t|]*([,;\t|]?)/gi),
  ]
  const found = beside.map(([, before, after]) => after || before)
  const uses = (separator: string): number => found.filter((it) => it === separator).length
  const [most = ','] = separators.toSorted((a, b) => uses(b) - uses(a))
  return uses(most) > 0 || found.length === 0 ? most : ' '
}

/** Drops what keeps a cell as text in a spreadsheet, as `'0x…` and `="0x…"` do, and the marks that pasting leaves. */
function clean(cell: string): string {
  const visible = cell.replace(/[\p{Cf}\p{Cc}]/gu, (mark) => (/[\n\t]/.test(mark) ? ' ' : '')).trim()
  return visible.replace(/^=?["'‘’“”]+|["'‘’“”]+$/g, '').trim()
}
