import * as z from 'zod'
import { textFlag } from '../core/flags.ts'
import type { Call, MoveContext } from './actions/action.ts'
import { ambitName, slotNumber, structTypeId } from './actions/build.ts'
import { targetIds } from './actions/combat.ts'
import { gameFlags } from './actions/game-flags.ts'
import { nonceText } from './actions/proofs.ts'
import { accountAddress } from './address.ts'
import { objectId } from './ids.ts'
import { alphaAmount } from './units.ts'

const words = textFlag((text, refuse): string[] => {
  if (!text.startsWith('['))
    return /["']/.test(text)
      ? refuse('takes no quotes; give a JSON list for words with spaces')
      : text.split(/\s+/).filter(Boolean)
  try {
    return z.array(z.string()).parse(JSON.parse(text))
  } catch {
    return refuse('starts like a JSON list, but is not a list of strings')
  }
})

const payee = textFlag((text, refuse) => {
  const parsed = (/^\d+-/.test(text) ? objectId('player', 'guild') : accountAddress).safeParse(text)
  return parsed.success ? parsed.data : refuse(parsed.error.issues[0]?.message ?? '')
})

/** What an action is about. Each action takes only some. */
export const subjectFlags = {
  player: objectId('player').optional().describe("Whose game it is; the signer's if left out"),
  struct: objectId('struct').optional().describe('The struct that acts, or the generator to infuse'),
  type: structTypeId.optional().describe('The struct type to build, by number'),
  ambit: ambitName.optional().describe('Where to build; the first with room if left out'),
  slot: slotNumber.optional().describe('The slot to build in, from 0; the first free one if left out'),
  planet: objectId('planet').optional().describe('The planet to raid'),
  target: targetIds.optional().describe('The struct to attack'),
  weapon: z.enum(['primary', 'secondary']).optional().describe('The weapon to fire; primary if left out'),
  reactor: objectId('reactor').optional().describe('The reactor to infuse or defuse'),
  to: payee.optional().describe('The address, or the id of the player or guild, to send Alpha to'),
  amount: alphaAmount.optional().describe('Alpha with its unit: 2alpha, or 2000000ualpha'),
  nonce: nonceText.optional().describe('A nonce from structs-work; found on the spot if the proof is cheap'),
  command: z
    .string()
    .regex(/^[a-z]+(-[a-z]+)+$/, 'is no command of structsd tx structs')
    .max(80)
    .optional()
    .describe('Instead of --action: any command of structsd tx structs'),
  args: words.optional().describe("That command's arguments, separated by spaces or as a JSON list"),
  ...gameFlags,
}

export type Subject = z.output<z.ZodObject<typeof subjectFlags>>

/** Fills in what the flags leave to the chain's state. */
export type Resolve = (context: MoveContext) => Promise<Call>
