import type { Address } from 'viem'
import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import { parseUserJson, readUserInput } from '../../core/user-file.ts'
import { address } from '../chain/address.ts'

/** The service takes no more in one request. */
const mostSalts = 1_000

const minedSalt = z.object({
  salt: z
    .string()
    .trim()
    .regex(/^0x[0-9a-f]{64}$/i, 'must be 0x and 64 hex digits')
    .toLowerCase(),
  address,
})

const saltFile = z.preprocess(
  (value) => (Array.isArray(value) ? { salts: value } : value),
  z.object({
    salts: z
      .array(minedSalt, 'must be a list of objects with salt and address')
      .min(1, 'holds no salt')
      .max(mostSalts, `holds more than the ${mostSalts} salts that one upload takes; split the file`),
  }),
)

/** Reads `{"salts":[{"salt","address"}]}`, or the bare list. Whatever else the file holds stays on this machine. */
export async function readSaltFile(host: Host, path: string): Promise<{ salt: string; address: Address }[]> {
  return parseUserJson(await readUserInput(host, path), saltFile, path === '-' ? 'Standard input' : path).salts
}
