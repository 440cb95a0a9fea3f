/** The candidate within two edits of `word`, if any. */
export function closest<Name extends string>(word: string, candidates: readonly Name[]): Name | undefined {
  if (word.length > 64) return undefined
  const ranked = candidates.map((name) => ({ name, edits: countEdits(word, name) })).sort((a, b) => a.edits - b.edits)
  return ranked.find(({ edits }) => edits <= 2)?.name
}

export function countEdits(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column)
  for (const [index, letter] of [...from].entries()) {
    const row = [index + 1]
    for (const [column, other] of [...to].entries()) {
      const swap = (above[column] ?? 0) + (letter === other ? 0 : 1)
      row.push(Math.min(swap, (above[column + 1] ?? 0) + 1, (row[column] ?? 0) + 1))
    }
    above = row
  }
  return above[to.length] ?? 0
}
