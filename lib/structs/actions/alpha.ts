import { accountAddress, validatorAddress } from '../address.ts'
import { objectId } from '../ids.ts'
import { splitInfusion } from '../rules/economy.ts'
import { rate } from '../rules/fraction.ts'
import type { Permission } from '../rules/masks.ts'
import { alphaAmount, formatAlpha } from '../units.ts'
import { validatorAt } from '../wire/cosmos.ts'
import { listings, type Reply } from '../wire/replies.ts'
import { canGenerate } from '../wire/struct-type.ts'
import { missing, playerIdOf, type World } from '../world.ts'
import { type Action, type Condition, defineAction, type Scene } from './action.ts'
import { advisory, covers, isRunning, mayAct, nameOf, need, signingPlayer } from './conditions.ts'
import { on } from './effect.ts'

const stake = { address: accountAddress, validator: validatorAddress, amount: alphaAmount }

export const infuseReactor: Action = defineAction(stake, async (scene, { address, validator, amount }) => {
  const { world } = scene
  const [reactor, balance, permitted, playerId, status] = await Promise.all([
    reactorOf(world, validator),
    world.balance(address),
    maySpend(scene, address, 'tokenInfuse'),
    playerIdOf(world, address),
    world.node.readIfPresent(validatorAt(validator)),
  ])
  const player = playerId === undefined ? undefined : await world.get('player', playerId)
  const power = splitInfusion(amount, rate.parse(reactor.defaultCommission)).player
  const isJailed = status?.validator.jailed ?? false
  const standing = need(
    'validator',
    status !== undefined && !isJailed,
    `${validator} is ${status ? (isJailed ? 'jailed' : 'not jailed') : 'unknown to the staking module'}`,
    'Choose another reactor',
  )
  return {
    summary: `Stake ${formatAlpha(amount)} from ${address} in reactor ${reactor.id}, for about ${power} mW`,
    tier: 1,
    conditions: [...permitted, covers(balance, address, amount), status ? standing : advisory(standing)],
    spends: amount,
    reversibility: 'Defusing returns the Alpha after the unbonding time',
    worstOutcome: 'The validator is slashed, and part of the stake with it',
    // Staking also pays out earlier rewards, and shares round, so neither figure is exact.
    effects: [
      {
        ...on('infusion', `${reactor.id}/${address}`)('fuel', 'Infusion.fuel', 'risesAtLeast', amount - 1n),
        what: `fuel in ${reactor.id}`,
      },
      on('balance', address)('ualpha', 'ualpha', 'shows'),
    ],
    project() {
      balance.ualpha -= amount
      if (player) player.gridAttributes.capacity += power
    },
  }
})

export const defuseReactor: Action = defineAction(stake, async (scene, { address, validator, amount }) => {
  const { world } = scene
  const [reactor, permitted] = await Promise.all([reactorOf(world, validator), maySpend(scene, address, 'tokenDefuse')])
  const key = `${reactor.id}/${address}`
  const infusion = (await world.find('infusion', key))?.Infusion
  const fuel = infusion?.fuel ?? 0n
  const player = infusion && (await world.get('player', infusion.playerId))
  const power = splitInfusion(amount, rate.parse(infusion?.commission ?? '0')).player
  return {
    summary: `Unstake ${formatAlpha(amount)} of ${address} from reactor ${reactor.id}`,
    tier: 2,
    conditions: [
      ...permitted,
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

export const infuseGenerator: Action = defineAction(
  { struct: objectId('struct'), amount: alphaAmount },
  async (scene, { struct, amount }) => {
    const { world } = scene
    const [unit, player] = await Promise.all([world.unit(struct), signingPlayer(scene)])
    const { id, primaryAddress } = player.Player
    const { owner, locationType, locationId } = unit.Struct
    const [balance, permitted, planet] = await Promise.all([
      world.balance(primaryAddress),
      mayAct(scene, id, 'tokenInfuse'),
      locationType === 'planet' ? world.get('planet', locationId) : undefined,
    ])
    const power = amount * unit.type.generatingRate
    const isAble = canGenerate(unit.type)
    return {
      summary: `Burn ${formatAlpha(amount)} in ${nameOf(unit)}, for ${power} mW`,
      tier: 2,
      conditions: [
        ...permitted,
        need('capability', isAble, `${nameOf(unit)} is ${isAble ? 'a' : 'no'} generator`, 'Name a generator'),
        // The chain would burn the Alpha in anyone's generator.
        need('owner', owner === id, `${struct} belongs to ${owner}`, `Name a generator of ${id}`),
        isRunning(unit),
        need(
          'planet',
          planet?.Planet.status === 'active',
          `${locationId} is ${planet?.Planet.status ?? 'no planet'}`,
          'Name a generator on an active planet',
        ),
        covers(balance, primaryAddress, amount),
      ],
      losses: [`${formatAlpha(amount)} of ${primaryAddress} is burned`],
      spends: amount,
      reversibility: 'None: the Alpha is burned',
      worstOutcome: 'The generator is destroyed by an attack or an explore, and its power is lost too',
      effects: [
        on('balance', primaryAddress)('ualpha', 'ualpha', 'falls', amount),
        on('player', id)('capacity in mW', 'gridAttributes.capacity', 'rises', power),
      ],
      project() {
        balance.ualpha -= amount
        player.gridAttributes.capacity += power
        unit.gridAttributes.fuel += amount
      },
    }
  },
)

export const transfer: Action = defineAction(
  { sender: accountAddress, recipient: accountAddress, amount: alphaAmount },
  async (scene, { sender, recipient, amount }) => {
    const { world } = scene
    const [balance, permitted, payee] = await Promise.all([
      world.balance(sender),
      maySpend(scene, sender, 'tokenTransfer'),
      playerIdOf(world, recipient),
    ])
    return {
      summary: `Send ${formatAlpha(amount)} from ${sender} to ${recipient}`,
      tier: scene.hasPaid(recipient) ? 1 : 2,
      conditions: [
        ...permitted,
        covers(balance, sender, amount),
        need(
          'recipient',
          sender !== recipient,
          sender === recipient ? 'the recipient is the sender' : `${recipient} has a valid checksum`,
          'Name another address',
        ),
        advisory(
          need(
            'recipient-player',
            payee !== undefined,
            `${recipient} belongs to ${payee ?? 'no player'}`,
            'Confirm the address with its owner',
          ),
        ),
      ],
      losses: [`${formatAlpha(amount)} is gone for good, to ${recipient}`],
      spends: amount,
      recipients: [recipient],
      reversibility: 'None: only the recipient can send it back',
      worstOutcome: 'The address is not the one that was meant',
      effects: [
        on('balance', sender)('ualpha', 'ualpha', 'falls', amount),
        on('balance', recipient)('ualpha', 'ualpha', 'risesAtLeast', amount),
      ],
      project() {
        balance.ualpha -= amount
      },
    }
  },
)

async function maySpend(scene: Scene, address: string, permission: Permission): Promise<Condition[]> {
  const ownerId = await playerIdOf(scene.world, address)
  if (ownerId !== undefined) return mayAct(scene, ownerId, permission)
  return [need('sender', false, `${address} belongs to no player`, "Name one of a player's addresses")]
}

/** The chain's command takes a validator, and only a reactor's record links the two. */
async function reactorOf(world: World, validator: string): Promise<Reply<'reactor'>['Reactor']> {
  const reactor = (await world.node.readAll(listings.reactor)).find((each) => each.validator === validator)
  return reactor ?? Promise.reject(missing('reactor for', validator))
}
