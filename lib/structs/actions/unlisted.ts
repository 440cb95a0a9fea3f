import { accountAddress, validatorAddress } from '../address.ts'
import { accountAt, accountOf, primaryAddressOf } from '../funds.ts'
import { typeOfId } from '../ids.ts'
import type { Player } from '../state.ts'
import { formatAlpha, ualphaPerAlpha } from '../units.ts'
import { parseValue } from '../variant.ts'
import { type Action, type Call, freeText, type MoveContext } from './action.ts'
import { type CommandFacts, factsOf } from './commands.ts'
import { advisory, need, signingPlayer } from './conditions.ts'

/** Any command that has no rules here. It always needs approval, and only its inclusion is proved. */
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
  async assess(context, call) {
    const { command, args } = call
    const player = await signingPlayer(context)
    const facts = factsOf(command)
    const [cost, recipients] = await Promise.all([
      facts && costOf(context, call, facts, player),
      recipientsOf(context, call, facts ?? {}, player),
    ])
    const spends = (cost ?? 0n) + alphaIn(args)
    const bound = spends > 0n ? [`Up to ${formatAlpha(spends)} is spent`] : []
    const stranger = need('command', false, `no release that this toolkit knows has ${command}`, 'Check its name')
    return {
      summary: `Run ${command}, whose conditions and effects this toolkit cannot check`,
      tier: 2,
      conditions: [
        need('signer', true, `${context.signer} belongs to ${player.Player.id}`, ''),
        ...(facts ? [] : [advisory(stranger)]),
      ],
      losses: [
        ...(facts?.consequence ? [facts.consequence] : []),
        ...(cost === undefined ? ['What it spends, and whom it pays, is unknown'] : bound),
      ],
      spends,
      isCostUnknown: cost === undefined,
      isUnchecked: true,
      recipients,
      reversibility: 'Unknown; assume none',
      worstOutcome: facts?.consequence ?? 'Unknown; read structsd tx structs --help before approving',
      effects: [],
    }
  },
}

/** The most ualpha that a command takes besides the coins in its arguments. Undefined when that cannot be told. */
async function costOf({ state }: MoveContext, { args }: Call, { cost }: CommandFacts, player: Player) {
  if (cost === undefined) return 0n
  if (cost === 'guild-price') return (await state.release()).guildPrice
  if (typeof cost === 'object') {
    // structsd also reads hex and octal, so only plain decimal is taken for what it looks like.
    const word = args[cost.argument] ?? ''
    return /^(0|[1-9]\d*)$/.test(word) ? BigInt(word) : undefined
  }
  const agreement = cost === 'agreement' ? await state.find('agreement', args[0] ?? '') : undefined
  const { address } = await accountOf(state, agreement?.Agreement.owner || player.Player.id)
  const addresses = new Set(cost === 'agreement' ? [address] : [address, player.Player.primaryAddress])
  const balances = await Promise.all([...addresses].map(state.balance))
  return balances.reduce((sum, { ualpha }) => sum + ualpha, 0n)
}

/** Every address in the arguments that is not the player's own, and whoever the command pays or empowers by id. */
async function recipientsOf(context: MoveContext, { command, args }: Call, facts: CommandFacts, { Player }: Player) {
  const { state, signer } = context
  const strangers = await Promise.all(
    args
      .filter((word) => word.startsWith('structs1') && word !== signer && word !== Player.primaryAddress)
      .map(async (word) => {
        const account = await accountAt(state, signer, word)
        return account?.isVault && account.ownerId === Player.id ? [] : [word]
      }),
  )
  const id = await beneficiaryOf(context, args[facts.benefits ?? -1] ?? '')
  if (id === undefined || id === Player.id) return strangers.flat()
  const address = command === 'vault-send' ? (await accountOf(state, id)).address : await primaryAddressOf(state, id)
  return [...strangers.flat(), ...(address === Player.primaryAddress ? [] : [address])]
}

async function beneficiaryOf({ state }: MoveContext, id: string): Promise<string | undefined> {
  const type = typeOfId(id)
  if (type !== 'agreement') return type === 'player' || type === 'guild' ? id : undefined
  const { providerId } = (await state.get('agreement', id)).Agreement
  return (await state.get('provider', providerId)).Provider.owner
}

function alphaIn(args: string[]): bigint {
  const coins = args.flatMap((word) => [...word.matchAll(/(\d*)(\.\d+)?\s*(u?)alpha/gi)])
  // A fraction is rounded up: this figure is a bound for the caps.
  const sizes = coins.map(
    ([, whole, part, micro]) => (BigInt(whole || 0) + (part ? 1n : 0n)) * (micro ? 1n : ualphaPerAlpha),
  )
  return sizes.reduce((sum, size) => sum + size, 0n)
}
