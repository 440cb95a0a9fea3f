import * as z from 'zod'
import { coreError } from '../../core/errors.ts'
import { accountAddress, validatorAddress } from '../address.ts'
import { type Account, accountAt, accountOf, describeAccount } from '../funds.ts'
import { typeOfId } from '../ids.ts'
import { splitInfusion } from '../rules/economy.ts'
import { rate } from '../rules/fraction.ts'
import type { Permission } from '../rules/masks.ts'
import { type GameState, missing, type Player, playerIdOf } from '../state.ts'
import { alphaAmount, formatAlpha } from '../units.ts'
import { validatorAt } from '../wire/cosmos.ts'
import { uint } from '../wire/fields.ts'
import { listings, type Reply } from '../wire/replies.ts'
import { type Action, type Assessment, type Call, type Condition, defineAction, type MoveContext } from './action.ts'
import { advisory, covers, maySpend, need, signingPlayer } from './conditions.ts'
import { type Effect, on } from './effect.ts'

type Reactor = Reply<'reactor'>['Reactor']

interface Stake {
  reactor: Reactor
  amount: bigint
  address: string
  /** The address in words. */
  source: string
  /** Undefined when the address is nobody's. */
  account: Account | undefined
  /** Whose capacity changes, unless that is a guild. */
  player: Player | undefined
  conditions: Condition[]
}

const staked = {
  reversibility: 'Defusing returns the Alpha after the unbonding time',
  worstOutcome: 'The validator is slashed, and part of the stake with it',
}

export const infuseReactor: Action = staking('tokenInfuse', async ({ state }, stake) => {
  const { reactor, amount, address, source, account, player } = stake
  const [balance, acceptance] = await Promise.all([state.balance(address), accepts(state, reactor, amount)])
  const power = splitInfusion(amount, rate.parse(reactor.defaultCommission)).player
  return {
    summary: `Stake ${formatAlpha(amount)} from ${source} in reactor ${reactor.id}, for about ${power} mW`,
    tier: 1,
    conditions: [...stake.conditions, covers(balance, source, amount), ...acceptance],
    spends: amount,
    payer: account,
    ...staked,
    effects: infusionEffects(reactor, address, amount),
    project() {
      balance.ualpha -= amount
      if (player) player.gridAttributes.capacity += power
    },
  }
})

export const defuseReactor: Action = staking('tokenDefuse', async ({ state }, stake) => {
  const { reactor, amount, address, source, player } = stake
  const key = `${reactor.id}/${address}`
  const infusion = (await state.find('infusion', key))?.Infusion
  const fuel = infusion?.fuel ?? 0n
  const power = splitInfusion(amount, rate.parse(infusion?.commission ?? '0')).player
  return {
    summary: `Unstake ${formatAlpha(amount)} of ${source} from reactor ${reactor.id}`,
    tier: 2,
    conditions: [
      ...stake.conditions,
      need('fuel', fuel >= amount, `${formatAlpha(fuel)} is infused`, 'Name a smaller amount'),
    ],
    losses: [`About ${power} mW of capacity goes at once`],
    reversibility: 'The Alpha returns after the unbonding time, and can then be staked again',
    worstOutcome: 'The player goes offline for lack of power',
    effects: [
      {
        ...on('infusion', key)('', 'Infusion.defusing', 'risesAtLeast', amount - 1n),
        what: `ualpha leaving ${reactor.id}`,
      },
    ],
    project() {
      if (infusion) infusion.fuel -= amount
      if (player) player.gridAttributes.capacity -= power
    },
  }
})

/** A key without a player may send no game command, and the staking module's delegation is what gives it one. */
export const signUp: Action = defineAction(
  { validator: validatorAddress, amount: alphaAmount },
  async ({ state, signer }, { validator, amount }) => {
    const [reactor, balance, playerId] = await Promise.all([
      reactorOf(state, validator),
      state.balance(signer),
      playerIdOf(state, signer),
    ])
    return {
      summary: `Stake ${formatAlpha(amount)} from ${signer} in reactor ${reactor.id}, which makes it a player`,
      tier: 2,
      conditions: [
        need('signer', !playerId, `${signer} belongs to ${playerId ?? 'no player'}`, 'Use the infuse action'),
        covers(balance, signer, amount),
        ...(await accepts(state, reactor, amount)),
      ],
      spends: amount,
      ...staked,
      effects: [on('address', signer)('player', 'playerId', 'changes'), ...infusionEffects(reactor, signer, amount)],
      closes: 'The new player has no id until the chain gives it one',
    }
  },
)

/** Reads both forms of a staking command. Only the node knows which is right, so the wrong one is an unmet condition. */
function staking(permission: Permission, assess: (context: MoveContext, stake: Stake) => Promise<Assessment>): Action {
  const shape = { validator: validatorAddress, amount: alphaAmount }
  const run = async (
    context: MoveContext,
    values: { address?: string; validator: string; amount: bigint },
    call: Call,
  ) => {
    const { state } = context
    const [reactor, { hasVaults }] = await Promise.all([reactorOf(state, values.validator), state.release()])
    const address = values.address ?? call.delegatorAddress
    const account = await delegatorOf(context, address, call.ownerId)
    const fits = hasVaults ? !values.address : values.address && !call.ownerId && !call.delegatorAddress
    const form = hasVaults ? 'a validator and an amount' : 'an address, a validator and an amount, and no flags'
    return assess(context, {
      reactor,
      amount: values.amount,
      address: account?.address ?? address ?? '',
      source: account ? describeAccount(account) : (address ?? ''),
      account,
      player:
        account && typeOfId(account.ownerId) === 'player' ? await state.get('player', account.ownerId) : undefined,
      conditions: [
        ...(fits ? [] : [need('arguments', false, `${call.command} takes ${form} on this chain`, 'Use --action')]),
        ...(await maySpend(context, account, address ?? '', permission)),
      ],
    })
  }
  const [short, long] = [defineAction(shape, run), defineAction({ address: accountAddress, ...shape }, run)]
  const formOf = (args: string[]): Action => (args.length > 2 ? long : short)
  return {
    normalize: (command, args) => formOf(args).normalize(command, args),
    assess: (context, call) => formOf(call.args).assess(context, call),
  }
}

async function delegatorOf(context: MoveContext, address?: string, ownerId?: string): Promise<Account | undefined> {
  if (address !== undefined && ownerId === undefined) return accountAt(context.state, context.signer, address)
  const account = await accountOf(context.state, ownerId ?? (await signingPlayer(context)).Player.id)
  if (address === undefined || address === account.address) return account
  throw coreError('BAD_FLAGS', `The address is not the vault of ${ownerId}; give either it or --owner-id.`)
}

const stakeShare = z.object({ externalDepositHeadroom: uint.unwrap() })

/** A node that caps a reactor's share of all stake says how much more it takes. Any other gives no figure. */
async function accepts({ node }: GameState, { id, validator }: Reactor, amount: bigint): Promise<Condition[]> {
  const [status, share] = await Promise.all([
    node.readIfPresent(validatorAt(validator)),
    node.request(`/structs/reactor/${id}/stake-share`),
  ])
  const isJailed = status?.validator.jailed ?? false
  const found = status ? (isJailed ? 'jailed' : 'not jailed') : 'unknown to the staking module'
  const fix = 'Choose another reactor'
  const standing = need('validator', status !== undefined && !isJailed, `${validator} is ${found}`, fix)
  const room = stakeShare.safeParse(share.json).data?.externalDepositHeadroom
  return [
    status ? standing : advisory(standing),
    ...(room === undefined ? [] : [need('share', room >= amount, `${id} takes ${formatAlpha(room)} more`, fix)]),
  ]
}

/** Staking also pays out earlier rewards, and shares round, so neither figure is exact. */
function infusionEffects({ id }: Reactor, address: string, amount: bigint): Effect[] {
  const fuel = on('infusion', `${id}/${address}`)('fuel', 'Infusion.fuel', 'risesAtLeast', amount - 1n)
  return [{ ...fuel, what: `fuel in ${id}` }, on('balance', address)('ualpha', 'ualpha', 'shows')]
}

/** The chain's command takes a validator, and only a reactor's record links the two. */
async function reactorOf(state: GameState, validator: string): Promise<Reactor> {
  const reactor = (await state.node.readAll(listings.reactor)).find((each) => each.validator === validator)
  return reactor ?? Promise.reject(missing('reactor for', validator))
}
