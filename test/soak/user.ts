import { setFault } from './surroundings.ts'
import { drawFault, drawMishap } from './troubles.ts'

export const mostMoves = 12
/** Well inside the ten minutes for which a repeated command must not make a plan that doubles. */
const repeatSeconds = 300
/** The options that carry a wish on or clear up after it. Any other asks for something that the user did not want. */
const waysOn = ['resume', 'remainder', 'onchain', 'relay', 'clear', 'abandon']

/** Clearing allowances and abandoning plans. */
export const chore = () => ({ command: 'a chore', effects: [], allowances: ['permit 0', 'approve 0'], isChore: true })

export const resume = (plan) => ({ command: 'resume', flags: { plan } })

/**
 * A user who approves, rejects or leaves each plan. After a failure or a kill they take any way forward that is offered,
 * repeat the command, or walk away from a plan in flight.
 */
export function createUser(sandbox, witness, dice) {
  const { model, run } = witness
  const tally = Object.assign(witness.tally, { plans: 0, approved: 0, rejected: 0, left: 0, strikes: 0, twins: 0 })
  const mishap = (wish, share) => (dice.chance(share) ? drawMishap(dice, wish) : {})
  let fault = 'none'

  async function suffer(name, options) {
    if (name === 'none' && fault === 'none') return
    if (fault !== 'none') tally.strikes += (await sandbox.status()).strikes
    fault = name
    witness.tell(`fault ${name} ${JSON.stringify(options ?? {})}`)
    await setFault(sandbox, name, options)
  }

  function accept({ wish, planId, options }, trouble = {}) {
    model.approve(wish, planId, witness.now())
    return run(wish, options.approve.command, trouble)
  }

  /** Runs the wish's command. Registering needs no approval, so asking for it is consent. */
  function ask(wish, trouble = {}) {
    wish.since ??= witness.now()
    if (wish.isFree) model.approve(wish, undefined, witness.now())
    return run(wish, wish.twin ?? wish, wish.isFree ? trouble : {})
  }
  const mayRepeat = (wish) => witness.now() - wish.since < repeatSeconds

  /** The next command after `result`, or undefined when the user is finished or gives up. */
  async function move(wish, result) {
    const { options = {}, planId } = result
    if (result.exitCode === 3) return dice.chance(0.9) ? accept(result, mishap(wish, 0.3)) : undefined
    if (result.ok || dice.chance(0.1)) return undefined
    if (dice.chance(0.4)) await suffer('none')
    if (result.wish === wish && mayRepeat(wish) && dice.chance(result.signal ? 0.4 : 0.15)) return ask(wish)
    if (result.signal || /awp\.mjs'? resume\b/.test(result.nextCommand)) {
      await witness.pass(dice.pick([0, 0, 0, 301, 301, 16 * 60]) + (result.retryAfterSeconds ?? 0))
      const typed = resume(dice.chance(0.5) ? planId : undefined)
      return run(result.wish, result.nextCommand ?? typed, mishap(wish, 0.2))
    }
    if (result.nextCommand) {
      await witness.pass(result.retryAfterSeconds ?? 0)
      return result.retryable ? run(result.wish, result.nextCommand) : undefined
    }
    const choice = dice.pick(waysOn.filter((name) => options[name]))
    if (!choice) return undefined
    const { command } = options[choice]
    if (['clear', 'abandon'].includes(choice)) return run(chore(), command)
    if (['onchain', 'relay'].includes(choice)) {
      tally.twins++
      if (result.wish === wish) wish.twin = command
    }
    return run(result.wish, command)
  }

  /** Goes on from `result` until the user stops. Resolves to the last result. */
  async function carryOn(wish, result) {
    let last = result
    for (let moves = 0; moves < mostMoves; moves++) {
      const next = await move(wish, last)
      if (!next) break
      last = next
    }
    return last
  }

  /**
   * Seeks a wish from its command to the end, and resolves to the last result. `trouble` is the share of wishes that
   * meet a fault, and of approvals that meet a mishap. `approve` replaces the first approval, and makes sure of one.
   */
  async function pursue(wish, { trouble = 0.7, approve } = {}) {
    if (dice.chance(trouble)) await suffer(...drawFault(dice, wish))
    let result = await ask(wish, mishap(wish, trouble))
    if (result.planId && result.wish === wish) {
      const fate = wish.isFree || approve || dice.chance(0.85) ? 'approved' : dice.pick(['rejected', 'left'])
      tally.plans++
      tally[fate]++
      if (fate === 'rejected') {
        await run(wish, result.options.reject.command)
        await run(wish, result.options.approve.command)
      }
      if (fate !== 'approved') return suffer('none').then(() => result)
      if (result.exitCode === 3) result = await (approve ?? accept)(result, mishap(wish, trouble))
    }
    const last = await carryOn(wish, result)
    await suffer('none')
    return last
  }

  return { accept, ask, mayRepeat, carryOn, pursue, suffer }
}
