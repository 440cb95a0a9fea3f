import { type Address, type Hex, keccak256, maxUint256, zeroHash } from 'viem'

export interface Reward {
  account: Address
  amount: bigint
}

/** Whether a lower-case proof leads from this reward to the root. A tree of one leaf has an empty proof. */
export function provesReward(root: Hex, account: Address, amount: bigint, proof: readonly Hex[]): boolean {
  return amount <= maxUint256 && proof.reduce(hashPair, hashLeaf({ account, amount })) === root
}

/** The root of the rewards, and each with its proof. They equal those of OpenZeppelin's `StandardMerkleTree`. */
export function buildTree(rewards: readonly Reward[]): { root: Hex; claims: (Reward & { proof: Hex[] })[] } {
  const leaves = rewards.map((reward) => ({ reward, hash: hashLeaf(reward) }))
  leaves.sort((a, b) => (a.hash < b.hash ? -1 : 1))
  // Node n has the children 2n + 1 and 2n + 2. The leaves fill the end, backwards.
  const nodes = [...leaves.slice(1), ...leaves.toReversed()].map(({ hash }) => hash)
  const node = (at: number): Hex => nodes[at] ?? zeroHash
  for (let at = leaves.length - 2; at >= 0; at--) nodes[at] = hashPair(node(2 * at + 1), node(2 * at + 2))
  const claims = leaves.map(({ reward: { account, amount } }, rank) => {
    const proof: Hex[] = []
    for (let at = nodes.length - 1 - rank; at > 0; at = (at - 1) >> 1) proof.push(node(at % 2 === 1 ? at + 1 : at - 1))
    return { account, amount, proof }
  })
  return { root: node(0), claims }
}

function hashLeaf({ account, amount }: Reward): Hex {
  return keccak256(keccak256(`0x${account.slice(2).padStart(64, '0')}${amount.toString(16).padStart(64, '0')}`))
}

function hashPair(a: Hex, b: Hex): Hex {
  return keccak256(a < b ? `${a}${b.slice(2)}` : `${b}${a.slice(2)}`)
}
