import { parseAbi } from 'viem'

/** Reward roots and claims, at one address a worknet. */
export const worknetManagerAbi = parseAbi([
  'function claim(uint32 epoch, uint256 amount, bytes32[] proof)',
  'function merkleRoots(uint32) view returns (bytes32)',
  'function isClaimed(uint32 epoch, address account) view returns (bool)',
  'function worknetToken() view returns (address)',
  'function hasRole(bytes32 role, address account) view returns (bool)',
  'function MERKLE_ROLE() view returns (bytes32)',
  'function setMerkleRoot(uint32 epoch, bytes32 root)',
  'function grantRole(bytes32 role, address account)',
  'event Claimed(uint32 indexed epoch, address indexed account, uint256 amount)',
  'event MerkleRootSet(uint32 indexed epoch, bytes32 merkleRoot)',
  'event TokenTransferred(address indexed token, address indexed to, uint256 amount)',
  'error AccessControlUnauthorizedAccount(address account, bytes32 neededRole)',
  'error AlreadyClaimed()',
  'error ArrayLengthMismatch()',
  'error FailedCall()',
  'error InvalidProof()',
  'error NoRootForEpoch()',
  'error ReentrancyGuardReentrantCall()',
  'error RootAlreadySet()',
  'error SafeERC20FailedOperation(address token)',
  'error ZeroAddress()',
  'error ZeroAmount()',
  'error ZeroRoot()',
])
