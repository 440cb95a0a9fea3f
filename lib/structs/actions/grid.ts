import { bigInteger } from '../../core/flags.ts'
import { maxUint64, objectId } from '../ids.ts'
import { atLeastZero } from '../rules/economy.ts'
import { formatAlpha } from '../units.ts'
import { gridAttributeId } from '../wire/records.ts'
import { type Action, type Condition, defineAction } from './action.ts'
import { covers, need, signingPlayer } from './conditions.ts'
import { on } from './effect.ts'

const quantity = bigInteger(1n, maxUint64)

export const openAgreement: Action = defineAction(
  { provider: objectId('provider'), duration: quantity, capacity: quantity },
  async (scene, { provider: id, duration, capacity }) => {
    const [{ Provider: terms }, { Player }] = await Promise.all([scene.world.get('provider', id), signingPlayer(scene)])
    const [balance, seller] = await Promise.all([
      scene.world.balance(Player.primaryAddress),
      scene.world.get('player', terms.owner),
    ])
    const price = duration * capacity * terms.rate.amount
    const spends = terms.rate.denom === 'ualpha' ? price : 0n
    const cost = terms.rate.denom === 'ualpha' ? formatAlpha(price) : `${price} ${terms.rate.denom}`
    const within = (name: 'duration' | 'capacity', value: bigint): Condition => {
      const [least, most] = [terms[`${name}Minimum`], terms[`${name}Maximum`]]
      return need(
        name,
        value >= least && value <= most,
        `the provider takes a ${name} from ${least} to ${most}`,
        'Stay within that',
      )
    }
    return {
      summary: `Rent ${capacity} mW from provider ${id} for ${duration} blocks, paying ${cost} now`,
      tier: 1,
      conditions: [
        need(
          'market',
          terms.accessPolicy !== 'closedMarket',
          `provider ${id} is a ${terms.accessPolicy}`,
          'Choose another provider',
        ),
        within('duration', duration),
        within('capacity', capacity),
        ...(spends > 0n ? [covers(balance, Player.primaryAddress, spends)] : []),
      ],
      losses: [`${cost} is prepaid`],
      spends,
      recipients: terms.owner === Player.id ? [] : [seller.Player.primaryAddress],
      reversibility: `Closing it early forfeits a share of ${terms.consumerCancellationPenalty} of what is left`,
      worstOutcome: 'The provider loses its power, and the agreement ends early',
      effects: [
        on('substation', terms.substationId)('load in mW', 'gridAttributes.load', 'rises', capacity),
        ...(spends > 0n ? [on('balance', Player.primaryAddress)('ualpha', 'ualpha', 'falls', spends)] : []),
      ],
      project() {
        balance.ualpha -= spends
      },
    }
  },
)

export const createAllocation: Action = defineAction(
  { source: objectId('player', 'reactor', 'substation', 'struct'), power: bigInteger(0n, maxUint64) },
  async ({ world }, { source, power }, { allocationType = 'static' }) => {
    const [{ gridRecord: capacity }, { gridRecord: load }] = await Promise.all([
      world.get('grid', gridAttributeId('capacity', source)),
      world.get('grid', gridAttributeId('load', source)),
    ])
    const free = atLeastZero(capacity.value - load.value)
    const isAutomated = allocationType === 'automated'
    return {
      summary: `Allocate ${isAutomated ? 'all the capacity' : `${power} mW`} of ${source}, as a ${allocationType} allocation`,
      tier: 1,
      conditions: [need('power', isAutomated || free >= power, `${source} can allocate ${free} mW`, 'Name less power')],
      reversibility: 'Deleting the allocation frees the power',
      worstOutcome: `${source} goes offline for lack of power`,
      effects: [
        {
          ...on('grid', gridAttributeId('load', source))(
            '',
            'gridRecord.value',
            isAutomated ? 'changes' : 'rises',
            power,
          ),
          what: `load in mW of ${source}`,
        },
      ],
      project() {
        load.value += power
      },
    }
  },
)

export const createSubstation: Action = defineAction(
  { owner: objectId('player'), allocation: objectId('allocation') },
  async ({ world }, { allocation }) => {
    const { destinationId } = (await world.get('allocation', allocation)).Allocation
    return {
      summary: `Create a substation fed by allocation ${allocation}`,
      tier: 1,
      conditions: [
        need(
          'allocation',
          destinationId === '',
          `${allocation} feeds ${destinationId || 'nothing'}`,
          'Disconnect it first, or name another',
        ),
      ],
      reversibility: 'The substation can be deleted',
      worstOutcome: "The allocation's power sits unused",
      effects: [on('allocation', allocation)('destination', 'Allocation.destinationId', 'changes')],
    }
  },
)
