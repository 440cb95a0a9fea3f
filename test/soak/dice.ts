import { createHash } from 'node:crypto'

/** Random choices that one seed always repeats. */
export function createDice(seed) {
  let throws = 0
  const fraction = () => createHash('sha256').update(`${seed}:${throws++}`).digest().readUInt32BE() / 2 ** 32
  const below = (limit) => Math.floor(fraction() * limit)
  return { below, chance: (share) => fraction() < share, pick: (items) => items[below(items.length)] }
}
