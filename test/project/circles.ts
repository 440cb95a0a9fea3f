/**
 * The circles among imports, each as the sorted names of its members. An import counts between the two entries, files
 * or folders, at which its paths part, so one search covers files and folders at every depth.
 */
export function findCircles(edges) {
  const next = new Map()
  for (const { file, target } of edges) {
    const [from, to] = [file.split('/'), target.split('/')]
    const depth = from.findIndex((name, index) => name !== to[index]) + 1
    const [a, b] = depth > 0 ? [from, to].map((path) => path.slice(0, depth).join('/')) : [file, target]
    next.set(a, (next.get(a) ?? new Set()).add(b))
  }
  const reach = new Map([...next.keys()].map((entry) => [entry, reachedFrom(entry, next)]))
  const circles = [...reach].map(([entry, reached]) => [...reached].filter((it) => reach.get(it)?.has(entry)))
  return [...new Set(circles.filter((members) => members.length > 0).map((members) => members.sort().join(' ↔ ')))]
}

function reachedFrom(entry, next) {
  const reached = new Set(next.get(entry))
  for (const it of reached) for (const further of next.get(it) ?? []) reached.add(further)
  return reached
}
