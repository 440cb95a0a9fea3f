import fc from 'fast-check'
import { expect, test } from 'vitest'
import { inert, quote, redact } from '../../lib/core/text.ts'

const hostile = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'\n\r\u001b\u202e\u2066\u200b\u2028"\\', '\u{e0041}'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  ),
})

test("a stranger's text ends up as one bounded line with nothing invisible, inside quotes that it cannot close", () => {
  fc.assert(
    fc.property(hostile, fc.integer({ min: 2, max: 12 }), (text, limit) => {
      expect(inert(text, limit)).not.toMatch(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u)
      expect([...inert(text, limit)].length).toBeLessThanOrEqual(limit)
      expect(quote(text, limit)).toMatch(/^"([^"\\]|\\["\\])*"$/)
    }),
  )
})

test('ordinary text is left as it is', () => {
  expect(inert('Data Miner №2 — 数据 🪼')).toBe('Data Miner №2 — 数据 🪼')
})

test('tokens and logins are removed', () => {
  expect(redact('wlt_0123abcd, redis://me:pw@host/1 and my-own-token', ['my-own-token'])).toBe(
    '[token], redis://host/1 and [token]',
  )
})
