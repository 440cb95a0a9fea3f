import type { Host } from '../../core/host.ts'
import { choosePage } from '../../core/page.ts'
import type { Result } from '../../core/result.ts'
import { count, inert } from '../../core/text.ts'
import { dismiss, peekInbox } from './inbox.ts'

/** Shows the oldest unread notifications, and clears them only once they have been printed. */
export async function showNotifications(host: Host, { keep }: { keep: boolean }): Promise<Result> {
  const unread = await peekInbox(host)
  const rows = unread.map(({ timestamp, level, title, message }) => ({
    timestamp: inert(timestamp, 40),
    level: inert(level, 16),
    title: inert(title, 160),
    message: inert(message, 1_200),
  }))
  const page = choosePage({ offset: 0 }, [rows])
  const notifications = page.of(rows)
  const remaining = unread.length - notifications.length
  const clears = !keep && !host.dryRun && unread.length > 0
  if (clears) host.onExit(() => dismiss(host, page.of(unread)))
  const rest = { nextAction: 'read_notifications', next: { command: 'notifications' }, retryAfterSeconds: 0 }
  return {
    message: `${count(notifications.length, 'notification')}${remaining > 0 ? `, and ${remaining} more to come` : ''}.`,
    ...(clears && remaining > 0 ? rest : { nextAction: 'info_only' }),
    fields: { notifications, count: notifications.length, remaining },
    panels: [
      {
        title: 'notifications',
        rows: notifications.flatMap((it) => [
          `${it.timestamp.slice(0, 16)} [${it.level}] ${it.title}`,
          `    ${it.message}`,
        ]),
      },
    ],
  }
}
