import { expect } from 'vitest'
import { boundaries } from './agent.ts'
import { test, threeSteps } from './writes.ts'

/**
 * Kills a plan of three steps at every boundary. One plan serves for one boundary of all its steps: the process that
 * recovers from a kill in one step is killed in the next.
 */
export function testCrashes(carrier) {
  const { command, flags, effects: effectsOf } = threeSteps[carrier]
  const recoveries = {
    resume: ({ agent, planId }, kill) => agent.run('resume', { plan: planId }, { kill }),
    async 'the original command'({ agent, sandbox, planId }, kill) {
      const { submissions, signatures } = await sandbox.status()
      const repeat = await agent.run(command, flags)
      expect(repeat).toMatchObject({ planId, repeated: true })
      expect(await sandbox.status()).toMatchObject({ submissions, signatures })
      return repeat.ok ? repeat : agent.next(repeat, { kill })
    },
  }

  for (const [name, recover] of Object.entries(recoveries)) {
    test.for(['approved', ...boundaries])(
      `killed at %s, then ${name}`,
      async (boundary, { sandbox, agent, effects }) => {
        const wanted = effectsOf(sandbox.address)
        const kills = boundary === 'approved' ? [[boundary]] : wanted.map((_, index) => [boundary, index])
        const hasLeft = boundaries.indexOf(boundary) >= boundaries.indexOf('sent')
        const asked = await agent.run(command, flags)
        const { planId } = asked

        let result = await agent.accept(asked, { kill: kills[0] })
        for (const index of kills.keys()) {
          expect(result).toMatchObject({ signal: 'SIGKILL', stdout: '' })
          expect(await effects.steps()).toEqual(wanted.slice(0, hasLeft ? index + 1 : index))
          result = await recover({ agent, sandbox, planId }, kills[index + 1])
        }

        expect(result).toMatchObject({ exitCode: 0, planId, planStatus: 'done', verified: true, sent: 'yes' })
        expect(await effects.steps()).toEqual(wanted)
        expect(agent.audit()).toMatchObject([1, 2, 3].map((step) => ({ planId, step, outcome: 'verified' })))
        // A signature that died with its process, before the journal, is the only one that is ever made again.
        expect((await sandbox.status()).signatures).toBe(boundary === 'signed' ? 6 : 3)
        const used =
          carrier === 'relay' ? { registry: 1, token: 1, allocator: 1, transactions: 0 } : { transactions: 3 }
        expect(await sandbox.nonces()).toMatchObject(used)
      },
    )
  }
}
