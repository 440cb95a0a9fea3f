import { startSandbox } from '../support/start-sandbox.ts'
import { playEpisode } from './episode.ts'

/** Plans on one chain before it is reset: enough for unfinished ones to meet, few enough to read when one fails. */
export const plansPerEpisode = 10

/** Plays episodes with the seeds `seed`, `seed + 1` and so on, on `jobs` sandboxes, until `plans` plans were made. */
export async function soak({ plans, seed, jobs = 1, onEpisode = () => {} }) {
  const totals = {}
  const failures = []
  let [promised, episodes] = [0, 0]

  async function work() {
    const sandbox = await startSandbox()
    try {
      while (promised < plans) {
        const [size, own] = [Math.min(plansPerEpisode, plans - promised), seed + episodes++]
        promised += size
        const { tally, findings, story } = await playEpisode(sandbox, own, size)
        promised -= size - tally.plans
        for (const [name, count] of Object.entries(tally)) totals[name] = (totals[name] ?? 0) + count
        if (findings.length > 0) failures.push({ seed: own, findings, story })
        onEpisode({ seed: own, totals, findings, story })
        if (tally.plans === 0) throw new Error(`No plan could be made:\n${story.join('\n')}`)
      }
    } finally {
      await sandbox.stop()
    }
  }
  await Promise.all(Array.from({ length: jobs }, work))
  return { totals, failures }
}
