import { zeroHash } from 'viem'
import type * as z from 'zod'
import { freeText, textFlag } from '../../core/flags.ts'
import { anyAddress, zeroAddress } from '../chain/address.ts'
import { findContract } from '../chain/contracts.ts'
import { hexBytes } from '../chain/quantities.ts'
import { minStakeFlag } from './min-stake.ts'

/** The contracts paste most of these texts into JSON unescaped, so they refuse what would break it. */
function storedText(mostBytes: number, { isRequired = false, isEscaped = false } = {}): z.ZodType<string, string> {
  const stored = textFlag((text, refuse) => {
    const bytes = Buffer.byteLength(text)
    if (isRequired && bytes === 0) refuse('is empty')
    if (bytes > mostBytes) refuse(`is ${bytes} bytes of UTF-8, and the most is ${mostBytes}`)
    const isUnsafe = [...text].some((letter) => letter < ' ' || letter === '"' || letter === '\\')
    return isUnsafe && !isEscaped ? refuse('may hold no double quote, backslash or control character') : text
  })
  return freeText(stored)
}

const skillsUri = storedText(2048)
const aboutSkills = 'Where agents get the skill for this worknet'
const aboutMinStake = 'The least stake that an agent should have, in wei; or with its unit, as 100AWP'

export const registration = {
  name: storedText(64, { isRequired: true }).describe('Up to 64 bytes; it can never be changed'),
  symbol: storedText(16, { isRequired: true }).describe("Its token's symbol, up to 16 bytes"),
  skillsUri: skillsUri.default('').describe(aboutSkills),
  minStake: minStakeFlag.default(0n).describe(aboutMinStake),
  salt: hexBytes(32).default(zeroHash).describe("Decides the token's address; fetched if the factory needs one"),
  worknetManager: anyAddress
    .refine((address) => !findContract(address), "is one of the protocol's contracts, not a manager")
    .default(zeroAddress)
    .describe('Your own manager contract, in place of the standard one'),
}

export const settings = {
  skillsUri: skillsUri.optional().describe(aboutSkills),
  minStake: minStakeFlag.optional().describe(aboutMinStake),
}

export const metadata = {
  metadataUri: storedText(512, { isEscaped: true }).optional().describe("The NFT's metadata document"),
  imageUri: storedText(512).optional().describe("The NFT's picture"),
}
