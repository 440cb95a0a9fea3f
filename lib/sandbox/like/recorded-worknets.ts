export interface RecordedWorknet {
  localId: number
  name: string
  symbol: string
  skillsURI: string
  minStake: bigint
  /** Whole AWP that it was paid in epoch 43. */
  emission: bigint
}

const row = (localId: number, name: string, skill: string, emission: bigint, minStake = 0n): RecordedWorknet => ({
  localId,
  name,
  symbol: skill.toUpperCase(),
  skillsURI: `https://github.com/awp-worknet/${skill}-skill`,
  minStake,
  emission,
})

/** The worknets that were active on Base on 20 May 2026. The record has no symbols, so these are made up. */
export const recordedWorknets: readonly RecordedWorknet[] = [
  row(2, 'Mine Worknet', 'mine', 1_379_198n),
  row(3, 'Predict WorkNet', 'prediction', 689_599n),
  row(10, 'AWP Government Worknet', 'gov', 8_275_188n, 1n),
  row(11, 'AWP Community Worknet', 'com', 689_599n),
  row(12, 'AWP KYA Worknet', 'kya', 689_599n),
  row(13, 'AWP TMR Worknet', 'tmr', 689_599n),
  row(14, 'AWP ARDI Worknet', 'ardi', 1_379_198n),
]
