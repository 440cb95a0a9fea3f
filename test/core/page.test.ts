import fc from 'fast-check'
import { expect, test } from 'vitest'
import { choosePage, withRest } from '../../lib/core/page.ts'

const lists = fc.array(fc.array(fc.string({ maxLength: 60, unit: 'grapheme' }), { maxLength: 40 }), { maxLength: 3 })

test('following the pages gives every row once, and a page of several rows keeps to its size', () => {
  fc.assert(
    fc.property(lists, fc.option(fc.integer({ min: 1, max: 9 }), { nil: undefined }), (all, limit) => {
      const seen = all.map(() => [])
      for (let request = { offset: 0, limit }; request; ) {
        const page = choosePage(request, all, 300)
        const shown = all.map(page.of)
        for (const [index, rows] of shown.entries()) seen[index].push(...rows)
        const isSeveral = shown.some((rows) => rows.length > 1)
        if (isSeveral && !limit) expect(Buffer.byteLength(JSON.stringify(shown.flat()))).toBeLessThanOrEqual(300)
        request = page.rest
      }
      expect(seen).toEqual(all)
    }),
  )
})

test("the rest of a list never displaces a person's choice", () => {
  const way = { nextAction: 'allocate', options: { allocate: {} } }
  const { next, options } = withRest(way, { rest: { offset: 20 } }, { command: 'query-status' })
  expect(next).toBeUndefined()
  expect(options).toMatchObject({ allocate: {}, more: { run: { flags: { offset: 20 } } } })
})
