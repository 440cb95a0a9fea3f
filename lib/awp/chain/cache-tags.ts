/** Cached reads carry the tags of what they show; writes and feed events drop by the same tags. */
export const tags = {
  /** Anything about one address: registration, balances, positions, stake from it or behind it. */
  account: (address: string): string => `account:${address.toLowerCase()}`,
  /** One worknet, by full id, with its stake. */
  worknet: (id: bigint): string => `worknet:${id}`,
  /** Lists and rankings of worknets. */
  worknets: 'worknets',
  dao: 'dao',
  emission: 'emission',
  /** Figures over the whole protocol, which any write may move. */
  totals: 'totals',
} as const
