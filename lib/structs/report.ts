import { toToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import type { NetReply } from '../net/types.ts'

interface Validation {
  name: string
  status: 'passed' | 'failed'
  expected: unknown
  actual: unknown
}

/** One test, in the form that Structs tools exchange. Durations are milliseconds. */
export interface TestReport {
  testName: string
  status: 'passed' | 'failed' | 'skipped'
  duration: number
  request?: { method: 'GET'; url: string }
  response?: { status: number; duration: number }
  validations: Validation[]
  errors: string[]
  /** Why it was skipped. */
  reason?: string
}

/** What a test records its steps with. */
export interface Probe {
  get(url: string, send: () => Promise<NetReply>): Promise<NetReply>
  expect(name: string, expected: unknown, actual: unknown): void
}

/** Runs a test to its end or its first exception. Neither stops any other test. */
export async function runTest(
  host: Host,
  testName: string,
  work: (probe: Probe) => Promise<void>,
): Promise<TestReport> {
  const startedAt = host.now()
  const report: TestReport = { testName, status: 'passed', duration: 0, validations: [], errors: [] }
  const probe: Probe = {
    async get(url, send) {
      report.request = { method: 'GET', url }
      const sentAt = host.now()
      const reply = await send()
      report.response = { status: reply.status, duration: host.now() - sentAt }
      return reply
    },
    expect(name, expected, actual) {
      report.validations.push({ name, status: expected === actual ? 'passed' : 'failed', expected, actual })
      if (expected !== actual) report.errors.push(`${name}: expected ${expected}, found ${actual}.`)
    },
  }
  await work(probe).catch((error: unknown) => report.errors.push(toToolkitError(error).message))
  return { ...report, status: report.errors.length > 0 ? 'failed' : 'passed', duration: host.now() - startedAt }
}

export function skipped(testName: string, reason: string): TestReport {
  return { testName, status: 'skipped', duration: 0, validations: [], errors: [], reason }
}
