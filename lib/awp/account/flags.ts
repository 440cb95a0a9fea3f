import * as z from 'zod'
import { account } from '../chain/address.ts'

export const target = account.describe("The owner's address, which then decides where rewards go")
export const recipient = account.describe('The address that rewards are paid to')

export const delegation = {
  mode: z.enum(['grant', 'revoke']).describe('What to do'),
  delegate: account.describe('The address that may manage your allocations'),
}
