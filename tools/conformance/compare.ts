import { inert } from '../../lib/core/text.ts'
import type { Names } from './names.ts'
import { matches, toNotation } from './notation.ts'
import type { Observation } from './observe.ts'
import type { Expectation } from './scenario-file.ts'

/** The first way in which a step departs from its expectation, as lines to print. None when it conforms. */
export function compare(names: Names, expect: Expectation, seen: Observation): string[] {
  const differ = (part: string, expected: unknown, actual: unknown): string[] => [
    `${part}:`,
    `  expected ${show(expected)}`,
    `  got      ${show(toNotation(names, actual))}`,
  ]
  if ('revert' in seen) {
    const same = expect.revert === seen.revert && (!expect.args || matches(names, expect.args, seen.args))
    return same ? [] : differ('reverted', expect, seen)
  }
  if (expect.revert !== undefined) return differ('did not revert', expect, seen)
  if ('returns' in expect && !matches(names, expect.returns, seen.returns)) {
    return differ('wrong result', expect.returns, seen.returns)
  }
  const events = expect.events ?? []
  const length = expect.events ? Math.max(events.length, seen.events.length) : 0
  for (let index = 0; index < length; index++) {
    const [expected, actual] = [events[index], seen.events[index]]
    if (!matches(names, expected, actual)) return differ(`wrong event ${index + 1}`, expected, actual)
  }
  return []
}

function show(value: unknown): string {
  return inert(JSON.stringify(value) ?? 'nothing', 1000)
}
