import { type Address, concatHex, encodeAbiParameters, type Hex, keccak256, maxUint256 } from 'viem'

/** Whether a lower-case proof leads from this reward to the root. A tree of one leaf has an empty proof. */
export function provesReward(root: Hex, account: Address, amount: bigint, proof: readonly Hex[]): boolean {
  if (amount > maxUint256) return false
  const leaf = keccak256(keccak256(encodeAbiParameters([{ type: 'address' }, { type: 'uint256' }], [account, amount])))
  return proof.reduce((node, sibling) => keccak256(concatHex([node, sibling].sort())), leaf) === root
}
