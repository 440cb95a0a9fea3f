import { furnish, someone } from './fixtures.ts'
import { writes } from './writes.ts'

/**
 * Draws `count` things for a user to want from the entries `kinds` of writes.ts, and prepares the chain for them.
 * No two share an amount, an address or a name, so each event on the chain belongs to one.
 */
export async function drawWishes(sandbox, dice, count, kinds = Object.keys(writes)) {
  const deck = kinds.flatMap((kind) => Array(writes[kind].weight ?? 1).fill(kind))
  const drawn = Array.from({ length: count }, (_, index) => {
    const [kind, serial] = [dice.pick(deck), index + 1]
    const it = {
      ...{ serial, name: `Wish${serial}`, who: someone(2 * serial), other: someone(2 * serial + 1) },
      ...{ own: sandbox.address.toLowerCase(), home: sandbox.home, hasSignedProposals: !sandbox.isUpstream },
      via: dice.chance(0.6) ? 'relay' : 'onchain',
      amount: `${1 + dice.below(40)}.${String(serial).padStart(17, '0')}1`,
      days: 1 + dice.below(700),
      pick: dice.pick,
      // Base has no active worknet 1.
      ...(sandbox.like === 'base' ? { worknet: 2, otherWorknet: 3 } : { worknet: 1, otherWorknet: 2 }),
    }
    return { kind, it, stage: 0, ...writes[kind] }
  })

  await furnish(sandbox)
  for (const entry of drawn.toSorted((a, b) => a.stage - b.stage)) {
    entry.prepared = await entry.prepare?.(sandbox, entry.it)
  }
  return drawn.map(({ kind, it, prepared, make, undo }) => ({
    ...make(it, prepared),
    kind,
    undo: undo?.(it, prepared),
  }))
}
