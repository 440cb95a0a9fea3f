/**
 * - `entries` are cached replies, evicted oldest first when they outgrow the size bound.
 * - `marks` are tag stamps and breakers: small, and safe to lose.
 * - `budgets` outlive `clear`, because the service goes on counting.
 */
export type Shelf = 'entries' | 'marks' | 'budgets'

export interface Usage {
  entries: number
  bytes: number
}

/** Where the network's state is kept between commands. Keys are hashes, and each operation is atomic. */
export interface Store {
  readonly name: 'files' | 'memory' | 'redis'
  get(shelf: Shelf, key: string): Promise<string | undefined>
  put(shelf: Shelf, key: string, text: string): Promise<void>
  remove(shelf: Shelf, key: string): Promise<void>
  /** Stores a mark unless there is one, and resolves to the one that stands. */
  claim(key: string, text: string): Promise<string>
  /** Replaces a mark whose old value must not be read again, by any process, even if this store is down just now. */
  restamp(key: string, text: string): Promise<void>
  /** Replaces a budget with what `change` makes of it. `change` may run more than once; the last run counts. */
  update(key: string, change: (text: string | undefined) => string): Promise<string>
  /** Adds one to a counter that is kept for a minute, and resolves to its new value. */
  increment(key: string): Promise<number>
  usage(): Promise<Usage>
  entryKeys(): Promise<string[]>
  /** Empties `entries` and `marks`. */
  clear(): Promise<void>
}

/** How long a counter is kept. */
export const counterSeconds = 60

/** Losing a mark costs a miss, so only the newest are kept. */
export const maxMarks = 5000
