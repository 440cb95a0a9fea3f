import { accountAddress, validatorAddress } from '../address.ts'
import { typeOfId } from '../ids.ts'
import { formatAlpha, ualphaPerAlpha } from '../units.ts'
import { parseValue } from '../variant.ts'
import { type Action, freeText } from './action.ts'
import { need, signingPlayer } from './conditions.ts'

const consequences = new Map([
  ['address-register', 'Another key gains the powers named over this player'],
  ['address-revoke', 'The key loses all access to this player'],
  ['allocation-delete', 'The allocation is destroyed, and whoever it powers may go offline'],
  ['guild-bank-confiscate-and-burn', "Another player's guild tokens are burned"],
  ['guild-bank-mint', "The Alpha becomes the collateral of the guild's tokens"],
  ['guild-bank-redeem', 'The guild tokens are burned'],
  ['player-send', 'The tokens are gone for good'],
  ['player-update-primary-address', "The player's Alpha and its future income move to the new address"],
  ['provider-delete', 'The provider is destroyed, and its agreements end'],
  ['substation-delete', 'The substation is destroyed, and its players may go offline'],
])

/** These move Alpha that their arguments do not show as a coin, so the caps count the whole balance. */
const unpriced = /^(agreement-\w+-increase|player-update-primary-address|guild-bank-mint)$/

/** These give power to the players that they name. */
const empowering = /^(permission-(grant|set)-|allocation-transfer$|guild-update-owner-id$)/

/**
 * Any command that has no rules here. It always needs approval, every address in it counts as a recipient and every
 * amount of Alpha as spent, and only its inclusion is proved.
 */
export const unlisted: Action = {
  normalize: (command, args) =>
    args.map((word, index) => {
      const schema = /^structsvaloper1/i.test(word)
        ? validatorAddress
        : /^structs1/i.test(word)
          ? accountAddress
          : freeText
      return parseValue(`Argument ${index + 1} of ${command}`, schema, word)
    }),
  async assess(scene, { command, args }) {
    const { Player, playerInventory } = await signingPlayer(scene)
    const others = args.filter((word) => empowering.test(command) && typeOfId(word) === 'player' && word !== Player.id)
    const empowered = await Promise.all(others.map((id) => scene.world.get('player', id)))
    const minted =
      command === 'guild-bank-mint' && /^[1-9]\d*$/.test(args[0] ?? '') ? alphaIn([`${args[0]}ualpha`]) : undefined
    const spends = minted ?? (unpriced.test(command) ? playerInventory.rocks.amount : alphaIn(args))
    const known = command.startsWith('permission-')
      ? 'Who may act for this player or object changes'
      : consequences.get(command)
    const named = args.filter(
      (word) => word.startsWith('structs1') && word !== scene.signer && word !== Player.primaryAddress,
    )
    return {
      summary: `Run ${command}, whose conditions and effects this toolkit cannot check`,
      tier: 2,
      conditions: [need('signer', true, `${scene.signer} belongs to ${Player.id}`, '')],
      losses: [...(known ? [known] : []), ...(spends > 0n ? [`Up to ${formatAlpha(spends)} is spent`] : [])],
      spends,
      recipients: [...named, ...empowered.map((other) => other.Player.primaryAddress)],
      reversibility: 'Unknown; assume none',
      worstOutcome: known ?? 'Unknown; read structsd tx structs --help before approving',
      effects: [],
    }
  },
}

function alphaIn(args: string[]): bigint {
  const coins = args.flatMap((word) => [...word.matchAll(/(\d*)(\.\d+)?\s*(u?)alpha/gi)])
  // A fraction is rounded up: this figure is a bound for the caps.
  const sizes = coins.map(
    ([, whole, part, micro]) => (BigInt(whole || 0) + (part ? 1n : 0n)) * (micro ? 1n : ualphaPerAlpha),
  )
  return sizes.reduce((sum, size) => sum + size, 0n)
}
