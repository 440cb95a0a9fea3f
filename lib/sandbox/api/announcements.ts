import type { Context } from '../context.ts'
import { type Answer, json, Refusal, type Request } from '../http.ts'

const priorityNames = ['info', 'warning', 'critical']

/** Answers `GET /api/announcements` and the routes under it. */
export function answerAnnouncements({ memory }: Context, { url }: Request, route: string): Answer {
  const all = memory.announcements.toSorted((a, b) => b.priority - a.priority || b.id - a.id)
  if (route === 'llm-context') {
    const announcements = all.slice(0, 20).map(({ title, content, category, priority }) => ({
      title,
      content,
      category,
      priority: priorityNames[priority],
    }))
    const timestamp = new Date().toISOString().replace(/\.\d+/, '')
    return json({ protocol: 'AWP (Agent Working Protocol)', announcements, count: announcements.length, timestamp })
  }
  if (route !== '') {
    if (!/^\d+$/.test(route)) throw new Refusal('invalid id')
    const one = all.find(({ id }) => String(id) === route)
    if (!one) throw new Refusal('announcement not found', 404)
    return json(one)
  }
  const category = url.searchParams.get('category')
  const asked = Number(url.searchParams.get('limit'))
  const limit = asked >= 1 && asked <= 100 ? asked : 20
  const offset = Math.max(Number(url.searchParams.get('offset')) || 0, 0)
  return json(all.filter((item) => !category || item.category === category).slice(offset, offset + limit))
}
