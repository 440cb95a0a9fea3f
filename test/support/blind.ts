import { expect } from 'vitest'

/** A signature lives for 300 s and is retried every 16, which is the longest honest walk. */
const mostHops = 30

/**
 * Runs `nextCommand` until there is none, as an agent would that reads nothing else, and gives every result.
 * `onRetry` is called before each retry. Lines in `ended` are known to lead to an end, and the walk's own are added.
 */
export async function followBlindly(agent, start, { onRetry, ended = new Set() } = {}) {
  const [results, lines] = [[start], []]
  for (let result = start; ; ) {
    const { nextCommand, nextAction, options, retryAfterSeconds, code, stdout, stderr } = result
    expect(nextAction, stdout + stderr).toEqual(expect.any(String))
    expect(code, stdout).not.toBe('INTERNAL')
    if (nextCommand === null || ended.has(nextCommand)) break
    expect(options, stdout).toBeUndefined()
    expect(nextCommand).toMatch(/ --chain sandbox( |$)/)
    expect(nextCommand).not.toMatch(/[<>]|awp\.mjs'? (approve|abandon) --plan/)
    const earlier = results[lines.lastIndexOf(nextCommand) + 1]
    const isRepeat = lines.includes(nextCommand) && retryAfterSeconds === undefined
    expect(lines.push(nextCommand), lines.join('\n')).toBeLessThanOrEqual(mostHops)
    if (retryAfterSeconds !== undefined) await onRetry?.(lines.length)
    result = await agent.next(result)
    expect(result.exitCode, `${nextCommand} has bad flags`).not.toBe(2)
    // Only a retry may come back to where the walk has been.
    if (isRepeat) expect(result.nextAction, `${nextCommand} repeats`).not.toBe(earlier.nextAction)
    results.push(result)
  }
  for (const line of lines) ended.add(line)
  return results
}
