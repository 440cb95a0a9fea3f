import { type Address, parseEther } from 'viem'
import { actors } from './addresses.ts'

/** What the stand-ins start with. Times are seconds and amounts are wei. */
export interface Genesis {
  guardian: Address
  balances: { holder: Address; amount: bigint }[]
  initialAlphaPrice: bigint
  initialAlphaMint: bigint
  /**
   * 0 accepts any token address. Otherwise eight bytes for the first four and last four characters of the checksummed
   * address: 0 to 9 a digit, 10 to 15 `a` to `f`, 16 to 21 `A` to `F`, and 0xff any. So `0xffffffffffffff01n` asks for
   * an address that ends in 1, which one salt in 16 gives.
   */
  vanityRule: bigint
  votingDelay: bigint
  votingPeriod: bigint
  lateQuorumVoteExtension: bigint
  quorumPercent: bigint
  proposalThreshold: bigint
  /** How long past a proposal's deadline a voting position must stay locked. 0 gives the rule of April 2026. */
  voteLockMargin: bigint
  timelockDelay: bigint
  /** When epoch 0 begins. The default is the node's time. */
  emissionGenesis?: bigint
  epochDuration: bigint
  dailyEmission: bigint
  /** In millionths. */
  decayFactor: bigint
}

/** The state in which the real contracts were recorded. */
export const recordedGenesis: Genesis = {
  guardian: actors.guardian,
  balances: [
    { holder: actors.deployer, amount: parseEther('179999000') },
    { holder: actors.alice, amount: parseEther('10000000') },
    { holder: actors.bob, amount: parseEther('10000000') },
    { holder: actors.carol, amount: parseEther('1000') },
  ],
  initialAlphaPrice: parseEther('0.001'),
  initialAlphaMint: parseEther('1000000000'),
  vanityRule: 0n,
  votingDelay: 3600n,
  votingPeriod: 86_400n,
  lateQuorumVoteExtension: 14_400n,
  quorumPercent: 4n,
  proposalThreshold: parseEther('200000'),
  voteLockMargin: 0n,
  timelockDelay: 172_800n,
  epochDuration: 86_400n,
  dailyEmission: parseEther('31600000'),
  decayFactor: 996_844n,
}
