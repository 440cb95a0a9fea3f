import { expect, test } from 'vitest'
import { claim } from '../../../lib/awp/rewards/claim.ts'
import { toStep } from '../../../lib/awp/write/action.ts'
import { requireBuiltIn } from '../../../lib/awp/write/allowlist.ts'
import { toOperation } from '../../../lib/awp/write/operation.ts'
import { actors } from '../../../lib/sandbox/chain/addresses.ts'

const { alice, bob: manager, carol } = actors
const intent = { worknet: 845300000002n, manager, token: carol, epoch: 0, amount: 1n, proof: [], payee: alice }

/** Checks a stored claim against a chain that names this manager for its worknet. */
const allow = (named) =>
  requireBuiltIn(
    { state: { read: async () => named, tryRead: async () => named } },
    toOperation({ catalog: { actions: [claim] }, signer: alice }, toStep(claim, intent, 'transaction')),
  )

test('the allowlist lets a claim through only while the chain names its manager', async () => {
  await expect(allow(manager)).resolves.toBeUndefined()
  await expect(allow(carol)).rejects.toMatchObject({ code: 'NOT_ALLOWLISTED' })
  await expect(allow(undefined)).rejects.toMatchObject({ code: 'NOT_ALLOWLISTED' })
})
