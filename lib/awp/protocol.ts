import type { Protocol } from '../plan/types.ts'
import { createReader, type Reader } from './chain/reader.ts'
import { openAwp } from './context.ts'
import type { Signer } from './signing/signer.ts'
import { readSignerAddress } from './wallet/address.ts'
import { checkRegistry } from './write/allowlist.ts'
import { nonceSource } from './write/nonces.ts'
import { recheckSteps } from './write/recheck.ts'
import { relayCarrier } from './write/relay-carrier.ts'
import { type Account, reviewSteps, sceneAfter } from './write/review.ts'
import { toTask } from './write/task.ts'
import { transactionCarrier } from './write/transaction-carrier.ts'
import type { Scene } from './write/world.ts'

/** AWP as the plan executor sees it. */
export const awp: Protocol<Scene> = {
  name: 'awp',
  async open(host) {
    const context = openAwp(host)
    const address = await readSignerAddress(host)
    let verdict: Promise<boolean> | undefined
    const account: Account = {
      context,
      signer: address,
      checkRegistry(isRequired) {
        verdict ??= checkRegistry(context, isRequired)
        return verdict
      },
    }
    let opened: Promise<Signer> | undefined
    const signer = (): Promise<Signer> => {
      opened ??= import('./signing/signer.ts').then(({ openSigner }) => openSigner(host, address))
      return opened
    }
    // The review that follows a planner reuses its look at the chain. Any other looks afresh.
    let plannersReader: Reader | undefined

    return {
      chain: context.chain.name,
      chainLabel: `${context.chain.label} (${context.chain.id})`,
      signer: address,
      async context(earlier) {
        context.net.renewDeadline()
        plannersReader ??= createReader(context)
        return sceneAfter(account, plannersReader, earlier)
      },
      async review(steps) {
        context.net.renewDeadline()
        const reader = plannersReader ?? createReader(context)
        plannersReader = undefined
        return (await reviewSteps(account, reader, steps)).map(({ review }) => review)
      },
      carrier(step) {
        const task = toTask(step, address)
        const form = task.via === 'relay' ? task.action.relay : undefined
        return form ? relayCarrier(account, task, form, signer) : transactionCarrier(account, task, signer)
      },
      nonces: nonceSource(account),
      recheck: (landed, later) => recheckSteps(account, landed, later),
      // A failure to start is reported when the signature is needed.
      expectSigning: () => void signer().catch(() => {}),
    }
  },
}
