import { createHash } from 'node:crypto'

export const workKinds = ['build', 'mine', 'refine', 'raid'] as const
export type WorkKind = (typeof workKinds)[number]

/** What a proof is about. `id` is a struct, or for a raid the fleet, and only a raid has `planetId`. */
export interface Puzzle {
  kind: WorkKind
  id: string
  planetId?: string | undefined
  start: bigint
}

export const hardest = 64

/** About 4,096 hashes, which take a few milliseconds. */
export const cheapDifficulty = 3

/** How many hex zeros must lead a proof. Logarithms in floating point are one out at some exact powers. */
export function difficultyAt(age: bigint, range: bigint): number {
  if (age <= 1n || range <= 1n) return hardest
  if (age >= range) return 1
  const limit = age ** 63n
  let difficulty = hardest
  for (let power = range; power <= limit; power *= range) difficulty--
  return difficulty
}

/** The first age at which the difficulty is `target` or less. A range under 2 never gets easier. */
export function readyAge(range: bigint, target: number): bigint | undefined {
  if (target >= hardest) return 0n
  if (range <= 1n) return undefined
  let [hard, easy] = [1n, range]
  while (easy - hard > 1n) {
    const middle = (hard + easy) / 2n
    if (difficultyAt(middle, range) <= target) easy = middle
    else hard = middle
  }
  return easy
}

/** The text that the chain hashes. */
export function hashInput({ kind, id, planetId, start }: Puzzle, nonce: string): string {
  return `${kind === 'raid' ? `${id}@${planetId}` : id}${kind.toUpperCase()}${start}NONCE${nonce}`
}

export function proofOf(input: string): string {
  return createHash('sha256').update(input).digest('hex')
}

/** The chain compares text, so a proof in capitals is wrong. */
export function isValidProof(input: string, proof: string, difficulty: number): boolean {
  return proof === proofOf(input) && proof.startsWith('0'.repeat(difficulty))
}

/** The first of `tries` nonces from `first` that solves the puzzle. */
export function searchNonces(puzzle: Puzzle, difficulty: number, first: number, tries: number): string | undefined {
  const prefix = hashInput(puzzle, '')
  const zeros = '0'.repeat(difficulty)
  for (let nonce = first; nonce < first + tries; nonce++) {
    if (proofOf(prefix + nonce).startsWith(zeros)) return String(nonce)
  }
  return undefined
}

/** The block at which an ore clock started, if it runs. Chain v0.21 moved the clocks from the struct to the planet. */
export function oreClock(onPlanet: bigint | undefined, onStruct: bigint): bigint | undefined {
  return onPlanet || onStruct || undefined
}
