import { join } from 'node:path'
import type { Address } from 'viem'
import { unlessAborted } from '../../core/abort.ts'
import { toToolkitError } from '../../core/errors.ts'
import type { Host } from '../../core/host.ts'
import { count } from '../../core/text.ts'
import { openAwp } from '../chain/context.ts'
import { checkAccount, isKnownRegistered } from './checks/account.ts'
import { checkFailures } from './checks/failures.ts'
import { checkAnnouncements, checkWorknets } from './checks/news.ts'
import { checkReleases } from './checks/releases.ts'
import { checkWallet, findAccount } from './checks/wallet.ts'
import { type Check, type Notice, sift, toNotifications, topicOf } from './findings.ts'
import { type Memory, post, readMemory } from './inbox.ts'
import { push } from './push.ts'
import { readStatus, toStatus, writeStatus } from './status-file.ts'

export interface MonitorOptions {
  interval: number
  address: Address | undefined
  /** Checks of another protocol, made anew for each look. */
  otherChecks(host: Host): Promise<Check[]>
  signal: AbortSignal
  /** Whether this process is still the monitor. Nothing is written once it is not. */
  mayGoOn(): boolean
  log(message: string): void
}

const releasePauseMs = 3_600_000

/** Each `cycle` looks at everything once, and announces what is new. */
export function createMonitor(outer: Host, options: MonitorOptions): { cycle(): Promise<void> } {
  const { signal, mayGoOn, log } = options
  // An expired cache entry must never stand in for an answer, and the monitor writes only in its own folder.
  const host: Host = { ...outer, fresh: true, token: undefined, cacheDir: join(outer.stateDir, 'cache'), warn: log }
  const context = openAwp(host)
  let releasesAt = -Infinity

  const cycle = async (): Promise<void> => {
    const [memory, stored] = [readMemory(host), readStatus(host)]
    const before = stored?.profile === host.profile ? stored : undefined
    const account = await unlessAborted(signal, findAccount(host, options.address))
    if (!account) return
    context.net.renewDeadline()
    let activeWorknets = before?.active_worknets ?? 0
    const checks = [
      checkWorknets(context, (active) => {
        activeWorknets = active
      }),
      checkWallet(host, account),
      ...(account.address ? checkAccount(context, account.address, memory, options.interval) : []),
      checkAnnouncements(context),
      ...(await options.otherChecks(host)),
    ]
    const isReleaseDue = host.now() - releasesAt >= releasePauseMs
    if (isReleaseDue) releasesAt = host.now()
    const all = [...checks, ...(isReleaseDue ? checkReleases(context) : [])]
    const outcomes = await unlessAborted(signal, Promise.all(all.map((check) => run(check, memory))))
    if (!outcomes || !mayGoOn()) return

    // Releases are left out: GitHub being unreachable hides nothing about the account.
    const failed = outcomes.slice(0, checks.length).filter(({ failure }) => failure)
    const address = account.address ?? (account.failure && before?.wallet_address) ?? null
    const facts = {
      wallet_installed: account.isInstalled,
      wallet_address: address,
      registered: address ? isKnownRegistered(memory, context, address) : null,
      active_worknets: activeWorknets,
      failed_checks: failed.flatMap(({ failure }) => failure ?? []),
    }
    const sawAccount = !failed.some(({ name }) => name === 'wallet' || name === 'registration')
    const status = toStatus(host, before, facts, sawAccount)
    const news = [...outcomes, await run(checkFailures(status), memory)].flatMap((outcome) => outcome.news)
    const notifications = toNotifications(news, host.now())
    await post(host, memory, notifications)
    writeStatus(host, status)
    for (const { level, title, message } of notifications) log(`${level}: ${title}: ${message}`)
    const failures = outcomes.flatMap(({ failure }) => failure ?? [])
    if (failures.length > 0) log(`Could not check ${failures.join(', ')}; the last known state stands.`)
    log(`Checked: ${status.phase}, ${count(activeWorknets, 'active worknet')}, ${notifications.length} new.`)
    for (const notification of notifications) {
      const problem = mayGoOn() && (await unlessAborted(signal, push(host, notification)))
      if (problem) log(problem)
    }
  }
  return { cycle }
}

/** Updates the check's topic in `memory`, unless the check fails. */
async function run(check: Check, memory: Memory): Promise<{ name: string; news: Notice[]; failure?: string }> {
  const known = memory.topics[topicOf(check)]
  try {
    const { keys, news } = sift(check, known ?? [], await check.find(known))
    memory.topics[topicOf(check)] = keys
    return { name: check.name, news }
  } catch (error) {
    return { name: check.name, news: [], failure: `${check.name} (${toToolkitError(error).code})` }
  }
}
