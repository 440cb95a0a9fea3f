import type { Guidance, Invocation, Option } from '../core/result.ts'
import { accountOf, describeAccount } from './funds.ts'
import { type Job, timeJob } from './jobs.ts'
import type { Holdings } from './player.ts'
import { chooseReactor, nextConnection, stakeFor } from './power.ts'
import { cheapDifficulty } from './rules/proof.ts'
import type { GameState, Unit } from './state.ts'
import { formatAlpha } from './units.ts'
import { canMine, canRefine, isCommandShip, type StructType } from './wire/struct-type.ts'
import { describeJob, finishing, waitOut } from './work.ts'

export interface Advice extends Guidance {
  stage: string
  advice: string
}

/** A struct that earning Alpha takes, and that is absent or switched off. */
interface Lack {
  noun: string
  type: StructType
  idle: Unit | undefined
}

type Check = (flags: Invocation['flags']) => Invocation

const essentials = [
  ['command ship', isCommandShip],
  ['extractor', canMine],
  ['refinery', canRefine],
] as const

/** Collecting due work needs no decision. Anything else is the player's, so it is only offered, as a check. */
export async function advise(state: GameState, holdings: Holdings, key: string | undefined): Promise<Advice> {
  const { height, player, planet, fleet } = holdings
  const { id } = player.Player
  const check: Check = (flags) => ({ command: 'structs-check', flags: { player: id, ...flags, key } })
  const offer = (stage: string, nextAction: string, advice: string, A: Option): Advice => ({
    ...{ stage, nextAction, advice },
    options: { A },
  })
  const explore = { label: 'Check exploring a planet', run: check({ action: 'explore' }) }
  const lacks = await readLacks(state, holdings)
  const [lack] = lacks
  const isUnderpowered = lack !== undefined && player.power.available < drawOf(lack)
  if (!player.power.online || (!planet && isUnderpowered)) return offerPower(state, holdings, lacks, check)
  if (!planet) return offer('no_planet', 'explore', 'It has no planet yet.', explore)
  if (planet.Planet.locationListStart !== '') {
    const attack = { label: 'Check an attack', run: check({ action: 'attack' }), needs: ['--struct', '--target'] }
    return offer('raided', 'defend', 'Its planet is being raided.', attack)
  }
  const timed = usefulJobs(holdings).map((job) => ({ job, wait: timeJob(job, height, cheapDifficulty).waitBlocks }))
  // Stored ore can be stolen, so among work that is due, mining more of it goes last.
  const rank = ({ kind }: Job): number => ['refine', 'raid', 'build', 'mine'].indexOf(kind)
  const [first] = timed.sort(
    (a, b) => Number(a.wait ?? Infinity) - Number(b.wait ?? Infinity) || rank(a.job) - rank(b.job),
  )
  const due = first?.wait === 0n ? first.job : undefined
  const isSpent = planet.gridAttributes.ore === 0n && player.gridAttributes.ore === 0n
  // The refinery's clock runs twice as long as the extractor's, so it is built before any ore is mined.
  if (lack && !isSpent && fleet?.status !== 'away' && (!due || due.kind === 'mine')) {
    const guidance = isUnderpowered ? await offerPower(state, holdings, lacks, check) : offerStruct(lack, check)
    const mine: Guidance['options'] = due && {
      mine: { label: 'Check mining all the same', run: check(finishing(due, id)) },
    }
    return { ...guidance, options: { ...guidance.options, ...mine } }
  }
  if (due) {
    const advice = `The ${due.kind} proof of ${due.id} is due.`
    return { stage: 'proof_due', nextAction: 'finish_work', advice, next: check(finishing(due, id)) }
  }
  if (isSpent) return offer('mined_out', 'explore', 'Its planet is mined out.', explore)
  if (first?.wait === undefined) return { stage: 'idle', nextAction: 'info_only', advice: 'No work is under way.' }
  return {
    stage: 'waiting',
    advice: `The next proof, the ${first.job.kind} proof of ${first.job.id}, has ${describeJob(first.job, height, cheapDifficulty)}.`,
    ...waitOut(state, first.wait, { command: 'structs-status', flags: { player: id, key } }),
  }
}

/** The proofs that the chain would take once they are cheap. A clock runs even with no ore to mine or refine. */
export function usefulJobs({ jobs, player, planet }: Holdings): Job[] {
  const [stored, buried] = [player.gridAttributes.ore, planet?.gridAttributes.ore ?? 0n]
  return jobs.filter(({ kind }) => (kind === 'refine' ? stored > 0n : kind !== 'mine' || buried > 0n))
}

async function readLacks(state: GameState, { units, planet }: Holdings): Promise<Lack[]> {
  const types = await state.structTypes()
  return essentials.flatMap(([noun, fits]): Lack[] => {
    const type = types.find(fits)
    const standing = units.filter((unit) => fits(unit.type) && !unit.structAttributes.isDestroyed)
    const isMet = standing.some(({ structAttributes: attributes }) => attributes.isOnline || !attributes.isBuilt)
    const isNeedless = noun === 'extractor' && planet?.gridAttributes.ore === 0n
    return !type || isMet || isNeedless ? [] : [{ noun, type, idle: standing[0] }]
  })
}

function drawOf({ type }: Lack): bigint {
  return type.buildDraw > type.passiveDraw ? type.buildDraw : type.passiveDraw
}

function offerStruct({ noun, type, idle }: Lack, check: Check): Advice {
  const stage = `no_${noun.replace(' ', '_')}`
  if (idle) {
    const A = { label: `Check activating the ${noun}`, run: check({ action: 'activate', struct: idle.Struct.id }) }
    return { stage, nextAction: 'activate', advice: `Its ${noun} is offline.`, options: { A } }
  }
  const A = { label: `Check building the ${noun}`, run: check({ action: 'build', type: String(type.id) }) }
  return { stage, nextAction: 'build', advice: `It has no ${noun}.`, options: { A } }
}

/** Offers one stake that covers the player and all that it still has to build. */
async function offerPower(state: GameState, { player }: Holdings, lacks: Lack[], check: Check): Promise<Advice> {
  const { Player, power, playerInventory } = player
  const needed = lacks.reduce((sum, lack) => sum + drawOf(lack), power.shortfall - power.available)
  const [reactor, account, connection] = await Promise.all([
    chooseReactor(state, Player.guildId),
    accountOf(state, Player.id),
    nextConnection(state, Player.id),
  ])
  const held = playerInventory.rocks.amount
  const atKey = account.isVault ? (await state.balance(Player.primaryAddress)).ualpha : 0n
  const wanted = reactor ? stakeFor(reactor, needed) : 0n
  const moving = (label: string, ualpha: bigint, flags: Invocation['flags']): Option[] =>
    ualpha > 0n
      ? [{ label: `${label} ${formatAlpha(ualpha)}`, run: check({ ...flags, amount: `${ualpha}ualpha` }) }]
      : []
  const least = (a: bigint, b: bigint): bigint => (a < b ? a : b)
  const choices: Option[] = [
    ...(connection ? [{ label: 'Check connecting its unused power', run: check({ action: 'connect' }) }] : []),
    ...moving("Check filling the vault from the player's key with", least(wanted - held, atKey), { action: 'deposit' }),
    ...moving('Check staking', least(wanted, held), { action: 'infuse', reactor: reactor?.id }),
    {
      label: 'List the guilds, which power their members',
      run: { command: 'structs-query', flags: { entity: 'guild' } },
    },
  ]
  const funding =
    held + atKey < wanted ? ` That takes ${formatAlpha(wanted)} in ${describeAccount(account)}, or a guild.` : ''
  return {
    stage: 'no_power',
    nextAction: 'restore_power',
    advice: `It needs ${needed} mW more power.${funding}`,
    options: Object.fromEntries(choices.map((choice, index) => ['ABCD'.charAt(index), choice])),
  }
}
