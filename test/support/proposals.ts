import { encodeAbiParameters, encodeFunctionData, erc20Abi, parseEther } from 'viem'
import { actors, addresses } from '../../lib/sandbox/chain/addresses.ts'

/** The DAO's state numbers. */
export const states = { pending: 0, active: 1, canceled: 2, succeeded: 4, queued: 5, executed: 7 }

/** The flags of a proposal that the Treasury pay carol 5 AWP. */
export const grant = {
  targets: addresses.AWPToken,
  values: '0',
  calldatas: encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args: [actors.carol, parseEther('5')] }),
  description: 'Pay for the audit\n\nIt was thorough.',
}

export const stateOf = (sandbox, id) => sandbox.read('AWPDAO', 'state', [BigInt(id)])

/** Moves the chain's clock just past one of a proposal's times, such as `proposalDeadline`. */
export async function warpPast(sandbox, time, id) {
  const seconds = Number(await sandbox.read('AWPDAO', time, [BigInt(id)])) - (await sandbox.now()) + 1
  await sandbox.warp({ seconds })
}

/** Has alice stake and propose one call. Gives the id, and `pass`, which has her vote it through. */
export async function proposeAsAlice(sandbox, { targets, calldatas, description } = grant) {
  const position = await sandbox.stake({ amount: 200_000, days: 365, address: 'alice' })
  await sandbox.warp({ seconds: 1 })
  const proposal = [[targets], [0n], [calldatas], description, []]
  const { result: id } = await sandbox.send('alice', 'AWPDAO', 'proposeWithTokens', proposal)
  const pass = async () => {
    await warpPast(sandbox, 'proposalSnapshot', id)
    const params = encodeAbiParameters([{ type: 'uint256[]' }], [[position]])
    await sandbox.send('alice', 'AWPDAO', 'castVoteWithReasonAndParams', [id, 1, '', params])
    await warpPast(sandbox, 'proposalDeadline', id)
  }
  return { id, pass }
}
