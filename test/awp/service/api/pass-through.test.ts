import fc from 'fast-check'
import { expect, test } from 'vitest'
import { passThrough } from '../../../../lib/awp/service/api/pass-through.ts'

test('any reply comes out within its size, with no control or direction mark', () => {
  fc.assert(
    fc.property(
      fc.jsonValue({ stringUnit: 'binary', depthSize: 'medium' }),
      fc.integer({ min: 10, max: 500 }),
      (value, bytes) => {
        const text = JSON.stringify(passThrough(value, bytes))
        expect(Buffer.byteLength(text)).toBeLessThanOrEqual(bytes)
        expect(text).not.toMatch(/[\p{Cc}\p{Cf}]/u)
      },
    ),
  )
})

test('a reply that fits is whole, and a cut says so', () => {
  const reply = { votes: Array.from({ length: 100 }, (_, index) => index), weight: 10n ** 30n }
  expect(passThrough(reply, 1000)).toEqual(reply)
  expect(passThrough(reply, 100).votes.at(-1)).toBe('90 more…')
})
