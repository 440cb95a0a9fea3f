import { maxMarks, type Shelf, type Store } from './store.ts'

/** A store that lasts as long as the process. */
export function createMemoryStore(maxBytes: number): Store {
  const shelves: Record<Shelf, Map<string, string>> = { entries: new Map(), marks: new Map(), budgets: new Map() }
  const { entries, marks, budgets } = shelves
  let bytes = 0
  const remove = (shelf: Shelf, key: string): void => {
    if (shelf === 'entries') bytes -= Buffer.byteLength(entries.get(key) ?? '')
    shelves[shelf].delete(key)
  }
  const put = (shelf: Shelf, key: string, text: string): string => {
    remove(shelf, key)
    shelves[shelf].set(key, text)
    if (shelf === 'entries') bytes += Buffer.byteLength(text)
    for (const oldest of shelves[shelf].keys()) {
      if (bytes <= maxBytes && marks.size <= maxMarks) break
      remove(shelf, oldest)
    }
    return text
  }
  return {
    name: 'memory',
    get: async (shelf, key) => shelves[shelf].get(key),
    put: async (shelf, key, text) => void put(shelf, key, text),
    remove: async (shelf, key) => remove(shelf, key),
    claim: async (key, text) => marks.get(key) ?? put('marks', key, text),
    restamp: async (key, text) => void put('marks', key, text),
    update: async (key, change) => put('budgets', key, change(budgets.get(key))),
    increment: async (key) => Number(put('marks', key, String(Number(marks.get(key) ?? 0) + 1))),
    entryKeys: async () => [...entries.keys()],
    usage: async () => ({ entries: entries.size, bytes }),
    async clear() {
      entries.clear()
      marks.clear()
      bytes = 0
    },
  }
}
