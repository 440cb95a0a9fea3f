// What happens around one wish, besides faults and kills. Each plot takes `{ sandbox, witness, user, dice }` and the wish.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { backUp } from '../support/home.ts'
import { feeSurges } from './fee-surge.ts'
import { markFork, stepClock } from './surroundings.ts'
import { chore, resume } from './user.ts'

const twoDays = 2 * 86_400
/** Most plots begin with a wish that is done, so they meet less trouble on the way. */
const mildly = ({ user }) => ({ trouble: 0.2, approve: user.accept })
const isDone = (wish, result) => result.ok && result.wish === wish
const smallStake = (amount) => ({
  command: 'relay-stake',
  flags: { amount, 'lock-days': 1 },
  effects: [`stake ${amount} 1d`],
})

/** Runs the command again and goes along with what it offers, as an agent does that never saw the result. */
const repeat = async ({ user }, wish) => user.mayRepeat(wish) && user.carryOn(wish, await user.ask(wish))

function setClock({ sandbox, witness }, seconds) {
  witness.tell(`the clock steps by ${seconds} s`)
  stepClock(sandbox, seconds)
}

/** Makes a plan and rejects it, which is when the toolkit tidies its folder by the clock. */
async function browse({ witness }, wish = smallStake('0.5')) {
  const { options } = await witness.run(wish, wish)
  if (options?.reject) await witness.run(wish, options.reject.command)
}

/** `weight` is how often a plot is drawn, among those whose `fits` accepts the wish. */
export const plots = {
  plain: { weight: 7, play: ({ user }, wish) => user.pursue(wish) },

  repeats: {
    weight: 2,
    async play(stage, wish) {
      if (isDone(wish, await stage.user.pursue(wish))) await repeat(stage, wish)
    },
  },

  undos: {
    weight: 8,
    fits: (wish) => wish.undo,
    async play(stage, wish) {
      const anew = { ...wish }
      for (const step of [wish, wish.undo, anew])
        if (!isDone(step, await stage.user.pursue(step, mildly(stage)))) return
    },
  },

  lostResults: {
    weight: 2,
    fits: (wish) => !wish.isFree,
    play({ witness, user, dice }, wish) {
      async function approve(asked) {
        const isKilled = dice.chance(0.5)
        await user.accept(asked, isKilled ? { kill: ['sent'] } : {})
        // Planning any write settles what is in flight, even a write that is then refused.
        const tooLarge = smallStake('90000000')
        if (isKilled) await witness.run(tooLarge, tooLarge)
        return witness.run(wish, resume(), { isSeeking: true })
      }
      return user.pursue(wish, { trouble: 0.2, approve })
    },
  },

  reorganisations: {
    weight: 2,
    async play(stage, wish) {
      const { sandbox, witness, user, dice } = stage
      const reorganise = await markFork(sandbox)
      const result = await user.pursue(wish, mildly(stage))
      witness.tell('a reorganisation drops every block since this wish began')
      await reorganise()
      await witness.look()
      wish.wasReorganised = true
      witness.model.reopen(wish)
      if (!result.planId || result.wish !== wish) return
      if (dice.chance(0.5) && user.mayRepeat(wish)) await repeat(stage, wish)
      else await user.carryOn(wish, await witness.run(wish, resume(dice.chance(0.7) ? result.planId : undefined)))
    },
  },

  restoredHomes: {
    weight: 2,
    fits: (wish) => !wish.isFree,
    async play({ sandbox, witness, user, dice }, wish) {
      let copy = null
      async function approve(asked) {
        const kill = dice.pick([undefined, undefined, ['approved'], ['sent', 0], ['settled', 0]])
        const killed = kill && (await user.accept(asked, { kill }))
        witness.tell('the home is copied')
        copy = {
          asked,
          isOpen: !kill,
          since: witness.touched.length,
          events: witness.model.events(),
          restore: backUp(sandbox),
        }
        return killed ? witness.run(wish, resume(asked.planId)) : user.accept(asked)
      }
      if (!isDone(wish, await user.pursue(wish, { trouble: 0.1, approve })) || !copy) return
      witness.tell('the copy is restored')
      copy.restore()
      for (const touched of witness.touched.slice(copy.since)) witness.model.forget(touched)
      witness.model.spend(wish)

      // The old approval is used again, and every `nextCommand` is followed. A new block is read, and turned down.
      const { planId, options } = copy.asked
      let result = await witness.run(wish, copy.isOpen ? options.approve.command : resume(planId))
      const hasRun = witness.model.events() > copy.events && result.planId === planId
      if (hasRun && result.sent === 'no') witness.model.find('false sent', 'no, for a plan that ran from another copy')
      for (let moves = 0; moves < 3 && !result.ok && result.exitCode !== 3; moves++) {
        const line = result.options?.remainder?.command ?? result.nextCommand
        if (!/awp\.mjs'? resume\b/.test(line)) return
        result = await witness.run(wish, line)
      }
      if (result.exitCode !== 3) return
      if (!/nonce|restor|\bcopy\b/i.test(result.approvalBlock))
        witness.model.find('unapproved', 'a restored home asks for a new approval, and does not say why')
      await witness.run(wish, result.options.reject.command)
    },
  },

  clockSteps: {
    weight: 2,
    async play(stage, wish) {
      const { sandbox, witness, user, dice } = stage
      if (!isDone(wish, await user.pursue(wish, mildly(stage)))) return
      if (dice.chance(0.5)) {
        setClock(stage, -120)
        await repeat(stage, wish)
        return setClock(stage, 120)
      }
      setClock(stage, twoDays)
      await browse(stage)
      setClock(stage, -twoDays)
      await repeat(stage, wish)

      // A cap that this wish has used up must still hold.
      const [, staked] = wish.effects.map((effect) => /^stake (\S+)/.exec(effect)).find(Boolean) ?? []
      if (!staked) return
      await witness.run(chore(), { command: 'policy set', flags: { 'max-per-day': staked } })
      await browse(stage, { ...smallStake('0.25'), isOverCap: true })
      rmSync(join(sandbox.stateDir, 'policy.json'))
    },
  },

  feeSurges,
}
