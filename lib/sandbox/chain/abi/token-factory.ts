import { parseAbi } from 'viem'

/** Deploys worknet tokens at addresses chosen by a salt. */
export const tokenFactoryAbi = parseAbi([
  'function vanityRule() view returns (uint64)',
  'function validateSalt(bytes32 salt) view returns (address predicted)',
  'function predictDeployAddress(bytes32 salt) view returns (address)',
  'function WORKNET_TOKEN_BYTECODE_HASH() view returns (bytes32)',
  'error InvalidVanityAddress()',
  'error NotAWPRegistry()',
  'error SaltAlreadyUsed()',
])
