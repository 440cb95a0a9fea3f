import { erc20Abi } from 'viem'

/** Plain accounts that hold nothing. */
export const [owner, stranger] = ['0x1234567890AbcdEF1234567890aBcdef12345678', `0x${'57'.repeat(20)}`]

/** An account's balance of a token or, with no token, of the gas coin. */
export function holdingOf({ client }, address, token) {
  if (!token) return client.getBalance({ address })
  return client.readContract({ address: token, abi: erc20Abi, functionName: 'balanceOf', args: [address] })
}
