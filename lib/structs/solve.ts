import type { Host } from '../core/host.ts'
import { type Puzzle, searchNonces } from './rules/proof.ts'

export interface Search {
  nonce: string | undefined
  tried: number
}

/** A few hundredths of a second, so the time limit is kept closely. */
const batch = 10_000

/** Counts nonces from `first` until one solves the puzzle or the time is up, reporting each second. */
export async function solve(
  host: Host,
  puzzle: Puzzle,
  difficulty: number,
  seconds: number,
  first = 1,
): Promise<Search> {
  const startedAt = host.now()
  let reportedAt = startedAt
  for (let tried = batch; ; tried += batch) {
    const nonce = searchNonces(puzzle, difficulty, first + tried - batch, batch)
    if (nonce !== undefined) return { nonce, tried: Number(nonce) - first + 1 }
    const now = host.now()
    if (now - reportedAt >= 1000) {
      reportedAt = now
      host.progress('solving', {
        tried,
        expected: 16n ** BigInt(difficulty),
        hashesPerSecond: Math.round((tried * 1000) / (now - startedAt)),
      })
    }
    if (now - startedAt >= seconds * 1000) return { nonce, tried }
    await host.sleep(0)
  }
}
