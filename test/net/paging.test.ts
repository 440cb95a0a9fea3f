import { setImmediate as tick } from 'node:timers/promises'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { pageByKey, pageByNumber, pageByOffset } from '../../lib/net/paging.ts'

const range = (length) => Array.from({ length }, (_, index) => index)
const keyOf = String
const stored = (checkpoint) => checkpoint && JSON.parse(JSON.stringify(checkpoint))

/** Each style reads a list through `slice(offset, size)`. By key, an empty page comes before every full one. */
const styles = {
  number: (slice, walk) => pageByNumber({ ...walk, keyOf, fetch: (page, size) => slice((page - 1) * size, size) }),
  offset: (slice, walk) => pageByOffset({ ...walk, keyOf, fetch: slice }),
  key: (slice, walk) =>
    pageByKey({
      ...walk,
      keyOf,
      async fetch(key = 'before 0') {
        const [place, offset] = key.split(' ')
        if (place === 'before') return { items: [], nextKey: `at ${offset}` }
        const items = await slice(Number(offset), walk.pageSize)
        return { items, nextKey: items.length === 0 ? null : `before ${Number(offset) + items.length}` }
      },
    }),
}
const shapes = fc.record({ pageSize: fc.integer({ min: 1, max: 12 }), concurrency: fc.integer({ min: 1, max: 5 }) })
const sliceOf = (list) => async (offset, size) => list.slice(offset, offset + size)

describe.each(Object.keys(styles))('paging by %s', (style) => {
  const read = styles[style]

  test('gives every item once and in order, with no more pages under way than allowed', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(60), shapes, async (length, shape) => {
        let [active, peak] = [0, 0]
        const slice = async (offset, size) => {
          peak = Math.max(peak, ++active)
          for (let turn = offset % 3; turn >= 0; turn--) await tick()
          active--
          return range(length).slice(offset, offset + size)
        }
        expect(await read(slice, shape)).toEqual({ items: range(length), checkpoint: undefined })
        expect(peak).toBeLessThanOrEqual(shape.concurrency)
      }),
    )
  })

  test('loses and repeats nothing when a limit cuts it into several walks', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(60), shapes, fc.integer({ min: 1, max: 25 }), async (length, shape, limit) => {
        const got = []
        let from = stored(undefined)
        do {
          const { items, checkpoint } = await read(sliceOf(range(length)), { ...shape, limit, from })
          expect(items).toHaveLength(Math.min(limit, length - got.length))
          got.push(...items)
          from = stored(checkpoint)
        } while (from)
        expect(got).toEqual(range(length))
      }),
    )
  })

  test('loses and repeats nothing when it resumes after failures', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(60), shapes, fc.uniqueArray(fc.nat(20)), async (length, shape, failing) => {
        const got = []
        let [from, calls] = [undefined, 0]
        const slice = (...page) =>
          failing.includes(calls++) ? Promise.reject('down') : sliceOf(range(length))(...page)
        const onPage = (items, checkpoint) => {
          got.push(...items)
          from = stored(checkpoint)
        }
        while ((await read(slice, { ...shape, from, onPage }).catch((error) => error)) === 'down');
        expect(got).toEqual(range(length))
      }),
    )
  })

  test('repeats nothing when new rows push old ones onto the next page', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(60), shapes, fc.array(fc.nat(1), { maxLength: 2 }), async (length, shape, arrivals) => {
        const [list, pending] = [range(length), [...arrivals]]
        const slice = async (offset, size) => {
          const page = list.slice(offset, offset + size)
          if (pending.pop()) list.unshift(-list.length - 1)
          return page
        }
        const { items } = await read(slice, shape)
        expect(items.filter((item) => item >= 0)).toEqual(range(length))
      }),
    )
  })
})

test('a server that sends page 1 again past its last page does not trap the walk', async () => {
  const fetch = async (page) => (page <= 3 ? [page * 2 - 2, page * 2 - 1] : [0, 1])
  expect(await pageByNumber({ keyOf, pageSize: 2, fetch })).toEqual({ items: range(6), checkpoint: undefined })
})

test('keys that lead in a circle are an error, not a list that looks complete', async () => {
  const fetch = async (key) => ({ items: [key], nextKey: key === 'a' ? 'b' : 'a' })
  await expect(pageByKey({ keyOf, fetch })).rejects.toMatchObject({ code: 'BAD_REPLY' })
})

test.each([
  ['a list of one page', 3, undefined, [1]],
  ['a limit', 100, 25, [1, 2, 3]],
])('%s costs no more requests than it needs', async (_, length, limit, expected) => {
  const asked = []
  const fetch = async (page, size) => range(length).slice((asked.push(page) - 1) * size, page * size)
  await pageByNumber({ keyOf, pageSize: 10, limit, fetch })
  expect(asked).toEqual(expected)
})
