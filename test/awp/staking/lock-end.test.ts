import { expect, test } from 'vitest'
import { lockEnd, resolveLock } from '../../../lib/awp/staking/lock-end.ts'

const seconds = (iso) => BigInt(Date.parse(iso) / 1000)
const now = seconds('2026-12-21T10:00Z')

test.for([
  ...['2027-06-01', '2027/6/1', '1 June 2027', 'June 1st, 2027', '1 jun', 'June 1'].map((text) => [text, '2027-06-01']),
  ['25/12/2027', '2027-12-25'],
  ['06.06.2027', '2027-06-06'],
  ['24 December', '2026-12-24'],
  ['2027-06-01T12:00+02:00', '2027-06-01T10:00Z'],
])('%s ends at %s', ([text, end]) => {
  expect(now + resolveLock({}, { until: lockEnd.parse(text) }, now)).toBe(seconds(end))
})

test.for(['01/06/2027', '25/12/27', '2027-02-30', '31 June', 'June', '90', '30d', ''])('%j is refused', (text) => {
  expect(lockEnd.safeParse(text).success).toBe(false)
})
