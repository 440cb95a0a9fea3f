import type { Address } from 'viem'
import { address } from '../chain/address.ts'
import type { Context } from '../chain/context.ts'
import { readSignerAddress } from './address.ts'

export const addressFlag = { address: address.optional().describe("The account to read; by default the wallet's") }

export interface AddressFlag {
  address?: Address | undefined
}

/** The account that a read is about. Naming one never touches the wallet. */
export async function chooseAddress({ host }: Context, flags: AddressFlag): Promise<Address> {
  return flags.address ?? readSignerAddress(host)
}
