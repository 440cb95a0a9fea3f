import { parseAbi } from 'viem'

/** Gasless staking from a permit. */
export const stakingHelperAbi = parseAbi([
  'function depositFor(address user, uint256 amount, uint64 lockDuration, uint256 deadline, uint8 v, bytes32 r, bytes32 s) returns (uint256 tokenId)',
  'function awpToken() view returns (address)',
  'function veAWP() view returns (address)',
  'error InvalidUser()',
  'error ReentrancyGuardReentrantCall()',
  'error TransferFailed()',
  'error ZeroAddress()',
  'error ZeroAmount()',
])
