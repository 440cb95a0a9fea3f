import { addresses } from '../chain/addresses.ts'
import { sandboxChainId } from '../protocol.ts'

const structs = {
  EIP712Domain: 'string name,string version,uint256 chainId,address verifyingContract',
  Permit: 'address owner,address spender,uint256 value,uint256 nonce,uint256 deadline',
  ExtendedBallot: 'uint256 proposalId,uint8 support,address voter,uint256 nonce,string reason,bytes params',
  Propose:
    'address proposer,address[] targets,uint256[] values,bytes[] calldatas,string description,uint256[] tokenIds,uint256 nonce,uint256 deadline',
  SignalPropose: 'address proposer,string description,uint256[] tokenIds,uint256 nonce,uint256 deadline',
}

/** Typed data as `/prepare` returns it. */
export function toTypedData(primaryType: Exclude<keyof typeof structs, 'EIP712Domain'>, message: object): object {
  const [name, verifyingContract] =
    primaryType === 'Permit' ? ['AWP Token', addresses.AWPToken] : ['AWPDAO', addresses.AWPDAO]
  return {
    types: { EIP712Domain: listMembers('EIP712Domain'), [primaryType]: listMembers(primaryType) },
    primaryType,
    domain: { name, version: '1', chainId: sandboxChainId, verifyingContract },
    message,
  }
}

function listMembers(struct: keyof typeof structs): object[] {
  return structs[struct].split(',').map((member) => {
    const [type, name] = member.split(' ')
    return { name, type }
  })
}
