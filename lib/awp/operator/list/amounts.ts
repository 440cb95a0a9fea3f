import { parseAmount } from '../../../core/amount.ts'
import { quote } from '../../../core/text.ts'

export type DecimalMark = 'point' | 'comma'

/** A cell in wei, or the rest of a sentence that says why it has no single reading. */
type Reading = { wei: bigint } | { problem: string }

const marks = { point: '.', comma: ',' }

/**
 * Returns a reader for the cells of one column. `1,234` and `1.234` each have two readings, and get the one that the
 * column's other cells prove for that mark. In a file separated by commas a point is a decimal point.
 */
export function readAmounts(
  column: readonly string[],
  { separator, symbol, decimal }: { separator: string; symbol: string; decimal: DecimalMark | undefined },
): (cell: string) => Reading {
  const bare = (cell: string): string => withoutUnit(cell, symbol)
  const proofsOf = (mark: DecimalMark, other: DecimalMark): string[] =>
    column.map(bare).filter((text) => toPlain(text, mark) !== undefined && toPlain(text, other) === undefined)
  const proofs = { point: proofsOf('point', 'comma'), comma: proofsOf('comma', 'point') }
  // Between commas, one lone `"1,5"` is as likely a slip as a decimal comma.
  const isSlip = separator === ',' && proofs.comma.length === 1 && /^\d+,\d+$/.test(proofs.comma.join())
  const hasComma = proofs.comma.length > proofs.point.length && !isSlip
  const mark = decimal ?? (hasComma ? 'comma' : 'point')
  const other = mark === 'point' ? 'comma' : 'point'
  const isProved = (sign: string): boolean =>
    decimal !== undefined ||
    proofs[mark].some((text) => text.includes(sign)) ||
    (sign === '.' && mark === 'point' && [',', ' '].includes(separator))
  const proved = new Set(['.', ','].filter(isProved))

  return (cell) => {
    const text = bare(cell)
    const [plain, rival] = [toPlain(text, mark), toPlain(text, other)]
    const shown = quote(cell, 60)
    if (plain === undefined) {
      if (rival === undefined) return { problem: explain(text, shown) }
      return {
        problem: `${shown} has a decimal ${other}, unlike the other amounts; write them alike, or give --decimal`,
      }
    }
    if (rival !== undefined && rival !== plain && !proved.has(text.replace(/\d/g, '')))
      return { problem: `${shown} could mean ${plain} or ${rival}; give --decimal point or --decimal comma` }
    return parseAmount(plain)
  }
}

function withoutUnit(cell: string, symbol: string): string {
  const [text, unit] = [cell.normalize('NFKC').replace(/^\+/, ''), symbol.toUpperCase()]
  // A symbol of digits would eat part of the amount.
  if (!/^\p{L}/u.test(unit)) return text
  if (text.toUpperCase().startsWith(`${unit} `)) return text.slice(unit.length).trim()
  return text.toUpperCase().endsWith(unit) ? text.slice(0, -unit.length).trim() : text
}

/** Digits with at most a decimal point, or undefined if the text is no number with this decimal mark. */
function toPlain(text: string, mark: DecimalMark): string | undefined {
  const [, number = '', power = '0'] = /^(.{1,100}?)(?:e([+-]?\d{1,2}))?$/i.exec(text) ?? []
  const [whole = '', fraction = '', ...more] = number.split(marks[mark])
  const isGrouped = /^[1-9]\d{0,2}([., '’_])(\d{3}\1)*\d{3}$|^[1-9]\d?(,\d\d)+,\d{3}$/.test(whole)
  if (more.length > 0 || !(isGrouped || /^\d*$/.test(whole)) || !/^\d*$/.test(fraction)) return undefined
  const digits = whole.replace(/\D/g, '') + fraction
  const decimals = fraction.length - Number(power)
  // An exponent that adds zeros stands for digits that a spreadsheet has rounded away.
  if (digits === '' || decimals < 0) return undefined
  const padded = digits.padStart(decimals + 1, '0')
  const point = padded.length - decimals
  return `${padded.slice(0, point)}.${padded.slice(point)}`.replace(/\.?0*$/, '')
}

function explain(text: string, shown: string): string {
  if (text === '') return 'the amount is missing'
  if (/^[-\u2212(]|-$/.test(text)) return `${shown} is negative`
  if (/^[\d.,]+e[+-]?\d+$/i.test(text)) return `${shown} may have lost digits to its exponent; write them all out`
  return `${shown} is not an amount; write it like 5000 or 0.25`
}
