import { createAgent } from '../support/agent.ts'
import { splitCommand, toWords } from '../support/cli.ts'
import { watchEffects } from '../support/effects.ts'
import { createModel } from './model.ts'

const ownPlan = /"step":"(?:approved|signing|sent)","planId":"(\w+)"/
const anyPlan = /"planId":"(\w+)"/

/** Runs commands for wishes, and has the model judge each against the chain and the sandbox's own counts. */
export async function createWitness(sandbox) {
  const [agent, model, effects] = [createAgent(sandbox), createModel(), await watchEffects(sandbox)]
  const wishes = new Map()
  const story = []
  const tally = { commands: 0, kills: 0 }
  let now = 0

  const look = async () => model.see(await effects.all())
  const count = async () => {
    const { signatures, submissions } = await sandbox.status()
    return { signatures, submissions: submissions.relay + submissions.rpc }
  }

  /** `command` is a printed line or `{ command, flags }`. The result's `wish` is the one whose plan it speaks of. */
  async function run(wish, command, mishap = {}) {
    const isLine = typeof command === 'string'
    const before = await count()
    const result = await (isLine
      ? agent.follow(command, {}, mishap)
      : agent.run(command.command, command.flags, mishap))
    const after = await count()
    const [, continued] = /continues plan (\w+)/.exec(result.approvalBlock) ?? []
    // A command that was killed names its plan on stderr only. Any other may name there a plan that it merely settled.
    const planId = result.signal ? (ownPlan.exec(result.stderr) ?? anyPlan.exec(result.stderr))?.[1] : result.planId
    const about = wishes.get(planId) ?? wishes.get(continued) ?? wish
    if (planId) wishes.set(planId, about)

    const words = isLine ? splitCommand(command).slice(2) : [command.command, ...toWords(command.flags)]
    const outcome = [result.signal, result.code, result.planStatus, result.steps?.map(({ status }) => status), planId]
    story.push(
      `${words.join(' ')} ${JSON.stringify(mishap)} => ${result.exitCode} ${outcome.filter(Boolean).join(' ')}`,
    )
    tally.commands++
    if (result.signal) tally.kills++
    await look()
    const [signatures, submissions] = [after.signatures - before.signatures, after.submissions - before.submissions]
    model.hear(about, result, { signatures, submissions, now })
    return { ...result, planId, wish: about }
  }

  return {
    ...{ agent, model, story, tally, run, look },
    now: () => now,
    wishOf: (planId) => wishes.get(planId),
    plansOf: (wish) => [...wishes].flatMap(([planId, its]) => (its === wish ? [planId] : [])),
    async pass(seconds) {
      now += seconds
      story.push(`${seconds} s pass`)
      await agent.pass(seconds)
    },
  }
}
