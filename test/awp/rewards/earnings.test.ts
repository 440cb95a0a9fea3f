import fc from 'fast-check'
import { expect, test } from 'vitest'
import { includes, subtract } from '../../../lib/awp/rewards/earnings/ranges.ts'
import { toTextCell } from '../../../lib/awp/rewards/statement/csv.ts'

test('the blocks left to search are exactly those that no range holds', () => {
  const range = fc.record({ from: fc.bigInt(0n, 30n), to: fc.bigInt(0n, 30n) })
  const property = fc.property(range, fc.array(range), (whole, searched) => {
    const left = subtract(whole, searched)
    for (let block = 0n; block <= 31n; block++) {
      const isLeft = includes(whole, block) && !searched.some((it) => includes(it, block))
      expect(left.filter((it) => includes(it, block))).toHaveLength(isLeft ? 1 : 0)
    }
  })
  fc.assert(property, { seed: 1 })
})

test.for([
  ['=1+1', "'=1+1"],
  ['\t@SUM(A1)', "'@SUM(A1)"],
  ['a;=1', `"a;'=1"`],
  ['a,"-1\r\n', `"a,'""-1"`],
  ['worknet 2: aMINE', 'worknet 2: aMINE'],
])('%j stays text in a spreadsheet', ([text, cell]) => expect(toTextCell(text)).toBe(cell))
