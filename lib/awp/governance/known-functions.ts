import type { ContractName } from '../chain/contracts.ts'

/** Solidity signatures without the word `function`. */
export interface KnownFunctions {
  open?: readonly string[]
  /** Only the guardian may call these. A passed proposal runs as the Treasury. */
  guardian?: readonly string[]
}

/** What any ERC-20 token and any worknet's manager have. */
export const foreignFunctions: readonly string[] = [
  'transfer(address to, uint256 amount)',
  'transferFrom(address from, address to, uint256 amount)',
  'approve(address spender, uint256 amount)',
  'burn(uint256 amount)',
  'claim(uint32 epoch, uint256 amount, bytes32[] proof)',
  'setMerkleRoot(uint32 epoch, bytes32 root)',
  'grantRole(bytes32 role, address account)',
]

const nft = [
  'approve(address to, uint256 tokenId)',
  'setApprovalForAll(address operator, bool approved)',
  'transferFrom(address from, address to, uint256 tokenId)',
  'safeTransferFrom(address from, address to, uint256 tokenId)',
  'safeTransferFrom(address from, address to, uint256 tokenId, bytes data)',
]

const upgrade = 'upgradeToAndCall(address newImplementation, bytes data)'
const setGuardian = 'setGuardian(address guardian)'
const proposal = '(address[] targets, uint256[] values, bytes[] calldatas, bytes32 descriptionHash)'

/** The writes that a proposal could ask of each contract. Those that only pass on a signature are left out. */
export const knownFunctions: Partial<Record<ContractName, KnownFunctions>> = {
  awpToken: { open: [...foreignFunctions.slice(0, 4), 'mint(address to, uint256 amount)'] },
  awpRegistry: {
    open: [
      'setRecipient(address recipient)',
      'bind(address target)',
      'unbind()',
      'grantDelegate(address delegate)',
      'revokeDelegate(address delegate)',
      'registerWorknet((string name, string symbol, address worknetManager, bytes32 salt, uint128 minStake, string skillsURI) params)',
      'pauseWorknet(uint256 worknetId)',
      'resumeWorknet(uint256 worknetId)',
      'cancelWorknet(uint256 worknetId)',
    ],
    guardian: [
      'activateWorknet(uint256 worknetId)',
      'rejectWorknet(uint256 worknetId)',
      'banWorknet(uint256 worknetId)',
      'unbanWorknet(uint256 worknetId)',
      'setInitialAlphaPrice(uint256 price)',
      'setInitialAlphaMint(uint256 amount)',
      'pause()',
      'unpause()',
      setGuardian,
      upgrade,
    ],
  },
  awpAllocator: {
    open: [
      'allocate(address staker, address agent, uint256 worknetId, uint256 amount)',
      'deallocate(address staker, address agent, uint256 worknetId, uint256 amount)',
      'deallocateAll(address staker, address agent, uint256 worknetId)',
      'reallocate(address staker, address fromAgent, uint256 fromWorknetId, address toAgent, uint256 toWorknetId, uint256 amount)',
      'batchAllocate(address staker, address[] agents, uint256[] worknetIds, uint256[] amounts)',
      'batchDeallocate(address staker, address[] agents, uint256[] worknetIds, uint256[] amounts)',
    ],
    guardian: [setGuardian, upgrade],
  },
  veAWP: {
    open: [
      'deposit(uint256 amount, uint64 lockDuration)',
      'addToPosition(uint256 tokenId, uint256 amount, uint64 newLockEndTime)',
      'withdraw(uint256 tokenId)',
      'partialWithdraw(uint256 tokenId, uint128 amount)',
      'batchWithdraw(uint256[] tokenIds)',
      ...nft,
    ],
    guardian: [setGuardian],
  },
  awpWorkNet: {
    open: [
      'setSkillsURI(uint256 worknetId, string uri)',
      'setMinStake(uint256 worknetId, uint128 minStake)',
      'setImageURI(uint256 worknetId, string uri)',
      'setMetadataURI(uint256 worknetId, string uri)',
      'burn(uint256 worknetId)',
      ...nft,
    ],
    guardian: [setGuardian, upgrade],
  },
  awpEmission: {
    open: ['settleEpoch(uint256 limit)'],
    guardian: [
      'submitAllocations(uint256[] packed, uint256 totalWeight, uint256 effectiveEpoch)',
      setGuardian,
      upgrade,
    ],
  },
  dao: {
    open: [
      'setQuorumPercent(uint256 percent)',
      'setVotingDelay(uint48 delaySeconds)',
      'setVotingPeriod(uint32 periodSeconds)',
      'setProposalThreshold(uint256 threshold)',
      'setLateQuorumVoteExtension(uint48 extensionSeconds)',
      'updateTimelock(address timelock)',
      `queue${proposal}`,
      `execute${proposal}`,
      `cancel${proposal}`,
      upgrade,
    ],
    guardian: [`guardianCancel${proposal}`, setGuardian],
  },
  treasury: {
    open: [
      'updateDelay(uint256 delaySeconds)',
      'grantRole(bytes32 role, address account)',
      'revokeRole(bytes32 role, address account)',
    ],
  },
}
