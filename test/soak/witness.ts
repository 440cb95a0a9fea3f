import { existsSync } from 'node:fs'
import { createAgent } from '../support/agent.ts'
import { createCli, splitCommand, toWords } from '../support/cli.ts'
import { watchEffects } from '../support/effects.ts'
import { moreEvents } from './events.ts'
import { createModel } from './model.ts'
import { emptyMempool } from './surroundings.ts'

const ownPlan = /"step":"(?:approved|signing|sent)","planId":"(\w+)"/
const anyPlan = /"planId":"(\w+)"/
/** Commands that ask for nothing new. */
const followUps = ['approve', 'reject', 'resume', 'abandon', 'policy set']

/**
 * Runs commands for wishes, and has the model judge each against the chain and the sandbox's own counts.
 * `launcher` is the awp.mjs of the build to run.
 */
export async function createWitness(sandbox, launcher) {
  const agent = createAgent({ ...sandbox, cli: createCli({ home: sandbox.home, env: sandbox.env, launcher }) })
  const [model, effects] = [createModel(), await watchEffects(sandbox, moreEvents)]
  const wishes = new Map()
  const [story, touched] = [[], []]
  const tally = { commands: 0, kills: 0 }
  let [now, told] = [0, 0]

  /** Adds a line to the story, after the findings that the line before it led to. */
  function tell(line) {
    story.push(...model.findings.slice(told).map((finding) => `  ^ ${finding}`), ...(line ? [line] : []))
    told = model.findings.length
  }
  const look = async (likely) => {
    await emptyMempool(sandbox)
    model.see(await effects.all(), likely)
  }
  async function count() {
    const [{ signatures, submissions }, pool] = await Promise.all([
      sandbox.status(),
      sandbox.client.request({ method: 'txpool_status' }),
    ])
    return { signatures, submissions: submissions.relay + submissions.rpc, queued: Number(pool.queued) }
  }

  /**
   * `command` is a printed line or `{ command, flags }`. The result's `wish` is the one whose plan it speaks of.
   * `isSeeking` says that the user runs it to learn what became of `wish`.
   */
  async function run(wish, command, { isSeeking, ...mishap } = {}) {
    const isLine = typeof command === 'string'
    const words = isLine ? splitCommand(command).slice(2) : [command.command, ...toWords(command.flags)]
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
    touched.push(about)

    const { signal, code, status, planStatus, steps, sent, verified } = result
    const outcome = [signal, code, planStatus ?? status, steps?.map((it) => it.status), sent && `sent ${sent}`]
    const summary = [...outcome, verified && 'verified', planId].filter(Boolean).join(' ')
    tell(`${words.join(' ')} ${JSON.stringify(mishap)} => ${result.exitCode} ${summary}`)
    tally.commands++
    if (signal) tally.kills++
    await look(about)
    if (after.queued > before.queued) model.find('broken', 'a transaction skips a nonce')
    model.hear(about, result, {
      signatures: after.signatures - before.signatures,
      submissions: after.submissions - before.submissions,
      now,
      asked: followUps.includes(words[0]) ? undefined : wish,
      sought: isSeeking ? wish : undefined,
    })
    return { ...result, planId, wish: about }
  }

  return {
    ...{ agent, model, story, tally, touched, tell, run, look },
    now: () => now,
    wishOf: (planId) => wishes.get(planId),
    /** The stored plans of one wish, or of all. */
    stored: (wish) =>
      [...wishes].flatMap(([id, its]) =>
        (wish ?? its) === its && existsSync(agent.planPath(id)) ? [agent.stored(id)] : [],
      ),
    async pass(seconds) {
      if (seconds === 0) return
      now += seconds
      tell(`${seconds} s pass`)
      await agent.pass(seconds)
    },
  }
}
