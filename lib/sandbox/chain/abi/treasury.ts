import { parseAbi } from 'viem'

/** The timelock that runs passed proposals. */
export const treasuryAbi = parseAbi([
  'function getMinDelay() view returns (uint256)',
  'error AccessControlUnauthorizedAccount(address account, bytes32 neededRole)',
  'error FailedCall()',
  'error TimelockInsufficientDelay(uint256 delay, uint256 minDelay)',
  'error TimelockInvalidOperationLength(uint256 targets, uint256 payloads, uint256 values)',
  'error TimelockUnauthorizedCaller(address caller)',
  'error TimelockUnexecutedPredecessor(bytes32 predecessorId)',
  'error TimelockUnexpectedOperationState(bytes32 operationId, bytes32 expectedStates)',
])
