import { createDice } from './dice.ts'
import { drawFault, drawMishap, replay } from './troubles.ts'
import { createWishes, furnish } from './wishes.ts'
import { createWitness } from './witness.ts'

const mostMoves = 12
/** Well inside the ten minutes for which a repeated command must not make a plan that doubles. */
const repeatSeconds = 400
/** Clearing allowances and abandoning plans. */
const chore = () => ({ command: 'a chore', effects: [], allowances: ['permit 0', 'approve 0'] })

/**
 * One user with one account, who wants `plans` things in turn. They approve, reject or leave each, and after a failure
 * or a kill take any way forward that is offered, repeat the command, or walk away from a plan in flight.
 */
export async function playEpisode(sandbox, seed, plans) {
  await sandbox.reset()
  const dice = createDice(seed)
  const drawWish = createWishes(dice, await furnish(sandbox))
  const witness = await createWitness(sandbox)
  const { model, run, story } = witness
  const tally = Object.assign(witness.tally, { plans: 0, approved: 0, rejected: 0, left: 0, strikes: 0, twins: 0 })

  async function setFault(name, options) {
    tally.strikes += (await sandbox.status()).strikes
    story.push(`fault ${name} ${JSON.stringify(options ?? {})}`)
    await sandbox.fault(name, options)
  }
  const mishap = (wish, share) => (dice.chance(share) ? drawMishap(dice, wish) : {})
  function accept({ wish, planId, options }, share = 0.3) {
    model.approve(wish, planId, witness.now())
    return run(wish, options.approve.command, mishap(wish, share))
  }

  /** The next command after `result`, or undefined when the user is finished or gives up. */
  async function move(wish, result, state) {
    const { options = {}, planId } = result
    const mayRepeat = result.wish === wish && witness.now() - state.since < repeatSeconds
    const repeat = () => {
      // Registering needs no approval, so asking for it again is consent.
      if (wish.isFree) model.approve(wish, undefined, witness.now())
      return run(wish, state.command)
    }
    if (result.exitCode === 3) return dice.chance(0.9) ? accept(result) : undefined
    if (result.ok) return mayRepeat && !result.repeated && !wish.mayBeMet && dice.chance(0.2) ? repeat() : undefined
    if (dice.chance(0.1)) return undefined
    if (dice.chance(0.4)) await setFault('none')
    if (mayRepeat && dice.chance(result.signal ? 0.4 : 0.15)) return repeat()
    if (result.signal || result.nextCommand) {
      await witness.pass(dice.pick([0, 0, 0, 301, 301, 16 * 60]) + (result.retryAfterSeconds ?? 0))
      const resume = { command: 'resume', flags: dice.chance(0.5) ? { plan: planId } : {} }
      return run(result.wish, result.nextCommand ?? resume, mishap(wish, 0.2))
    }
    const choice = dice.pick(Object.keys(options).filter((name) => !['approve', 'reject'].includes(name)))
    if (!choice) return undefined
    const { command } = options[choice]
    if (['clear', 'abandon'].includes(choice)) return run(chore(), command)
    if (['onchain', 'relay'].includes(choice)) {
      tally.twins++
      if (result.wish === wish) state.command = command
    }
    return run(result.wish, command)
  }

  async function pursue(wish) {
    if (dice.chance(0.75)) await setFault(...drawFault(dice, wish))
    const state = { command: wish, since: witness.now() }
    if (wish.isFree) model.approve(wish, undefined, witness.now())
    let result = await run(wish, wish, wish.isFree ? mishap(wish, 0.5) : {})
    if (result.planId && result.wish === wish) {
      const fate = wish.isFree || dice.chance(0.85) ? 'approved' : dice.pick(['rejected', 'left'])
      tally.plans++
      tally[fate]++
      if (fate === 'left') return
      if (fate === 'rejected') {
        await run(wish, result.options.reject.command)
        return run(wish, result.options.approve.command)
      }
      if (result.exitCode === 3) result = await accept(result, 0.65)
    }
    for (let moves = 0; result && moves < mostMoves; moves++) result = await move(wish, result, state)
  }

  for (let wishes = 0; tally.plans < plans && wishes < plans * 3; wishes++) {
    const wish = drawWish()
    await pursue(wish)
    await setFault('none')
    if (dice.chance(0.5)) for (const id of witness.plansOf(wish)) await replay(sandbox, witness.agent.stored(id))
    await witness.look()
  }

  await settleAll(witness)
  model.audit(witness.agent.audit(), witness.wishOf)
  return { tally: { ...tally, effects: model.landed() }, findings: model.findings, story }
}

/** With the network well again and every signature expired, resuming must bring each plan to an end. */
async function settleAll({ run, pass, model }) {
  await pass(3600)
  for (let round = 0; round < mostMoves; round++) {
    if ((await run(chore(), { command: 'resume' })).status === 'nothing_to_resume') return
  }
  model.find('broken', 'a plan never ends')
}
