import { createDice } from './dice.ts'
import { plots } from './plots.ts'
import { replay } from './troubles.ts'
import { chore, createUser, mostMoves } from './user.ts'
import { drawWishes } from './wishes.ts'
import { createWitness } from './witness.ts'

/**
 * One user with one account wants things in turn, until `plans` plans are made, and each wish follows a random plot.
 * `kinds` and `plotNames` narrow the tables of writes.ts and plots.ts.
 */
export async function playEpisode(sandbox, { seed, plans, launcher, kinds, plotNames = Object.keys(plots) }) {
  await sandbox.reset()
  const dice = createDice(seed)
  const wishes = await drawWishes(sandbox, dice, plans, kinds)
  const witness = await createWitness(sandbox, launcher)
  const { model, story, tally } = witness
  const stage = { sandbox, witness, dice, user: createUser(sandbox, witness, dice) }
  const made = []

  for (const wish of wishes) {
    if (tally.plans >= plans) break
    const fitting = plotNames.filter((name) => !plots[name].fits || plots[name].fits(wish, sandbox))
    const name = dice.pick(fitting.flatMap((it) => Array(plots[it].weight).fill(it))) ?? 'plain'
    const before = tally.plans
    if (wish.begin) {
      await settleAll(witness)
      Object.assign(wish, await wish.begin(sandbox))
    }
    witness.tell(`# ${wish.kind}: ${name}`)
    await plots[name].play(stage, wish)
    await stage.user.suffer('none')
    if (tally.plans > before) {
      made.push(wish.kind)
      tally[name] = (tally[name] ?? 0) + 1
    }
    if (dice.chance(0.5)) {
      witness.tell('whatever was signed for this wish is submitted again')
      for (const record of witness.stored(wish)) await replay(sandbox, record, wish.wasReorganised)
    }
    await witness.look(wish)
    await wish.end?.()
  }

  witness.tell('# the end')
  await settleAll(witness)
  model.audit(witness.agent.audit(), witness.wishOf)
  witness.tell()
  return { tally: { ...tally, effects: model.landed() }, kinds: made, findings: model.findings, story }
}

/** With the network well again and every signature expired, resuming must bring each plan to an end. */
async function settleAll({ run, pass, model, stored }) {
  await pass(3600)
  for (let round = 0; round < mostMoves; round++) {
    if (!stored().some(({ journal }) => journal.status === 'running')) return
    await run(chore(), { command: 'resume' })
  }
  model.find('broken', 'a plan never ends')
}
