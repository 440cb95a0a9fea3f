// The plot in which an imitation's base fee leaps while a transaction is on its way. The user waits, pays more or cancels.
import { parseGwei } from 'viem'
import { profiles } from '../../lib/sandbox/like/profiles.ts'
import { drawMishap } from './troubles.ts'
import { chore, resume } from './user.ts'

export const feeSurges = {
  weight: 5,
  fits: (wish, sandbox) => sandbox.like && wish.command.startsWith('onchain-'),
  play(stage, wish) {
    const { witness, user } = stage
    async function approve(asked) {
      const killed = await user.accept(asked, { kill: ['journalled'] })
      if (!killed.signal) return killed
      await surge(stage, wish, asked.planId)
      return witness.run(wish, resume(asked.planId))
    }
    return user.pursue(wish, { trouble: 0, approve })
  },
}

async function surge({ sandbox, witness, user, dice }, wish, planId) {
  const { model } = witness
  const setBaseFee = async (baseFee) => {
    witness.tell(`the base fee becomes ${baseFee}`)
    await sandbox.fees({ baseFee })
  }
  const calm = () => setBaseFee(profiles[sandbox.like].fees.baseFee).then(() => witness.look(wish))
  await setBaseFee(parseGwei('50'))
  const before = model.events()
  const stuck = await witness.run(wish, resume(planId))
  const [way, errand] = [dice.pick(['replace', 'replace', 'cancel', 'cancel', 'wait']), chore()]
  const offer = stuck.options?.[way] && (await witness.run(errand, stuck.options[way].command))
  if (offer?.exitCode !== 3) return calm()

  witness.tally.replacements = (witness.tally.replacements ?? 0) + 1
  let result = await user.accept(offer, dice.chance(0.6) ? drawMishap(dice, { effects: [way] }) : {})
  // The stuck transaction may now land ahead of a replacement that was interrupted.
  if (dice.chance(0.5)) await calm()
  if (!result.ok && dice.chance(0.5)) await witness.run(wish, resume(planId))
  if (!result.ok) result = await witness.run(errand, resume(offer.planId))
  const hasLanded = model.events() > before
  if (result.verified && hasLanded !== (way === 'replace'))
    model.find('false verified', `${way}, and the step has ${hasLanded ? '' : 'not '}landed`)
  await calm()
}
