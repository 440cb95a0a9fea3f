import { expect } from 'vitest'

/** What the sandbox's account has signed and spent so far. */
export async function footprint(sandbox) {
  const [{ signatures }, nonces, balance] = await Promise.all([sandbox.status(), sandbox.nonces(), sandbox.balance()])
  return { signatures, nonces, balance }
}

/** Runs a write that must be refused with `code`, and shows that nothing was signed and nothing moved. */
export async function expectRefusal(sandbox, code, command, flags) {
  const before = await footprint(sandbox)
  const reply = await sandbox.cli.run(command, flags)
  expect(reply).toMatchObject({ ok: false, code, sent: 'no', exitCode: code === 'BAD_FLAGS' ? 2 : 1 })
  expect(await footprint(sandbox)).toEqual(before)
  return reply
}

/** Allocates straight on the chain, to a literal worknet id. */
export function allocateDirectly(sandbox, agent, id, wei, staker = sandbox.address) {
  return sandbox.send(staker, 'AWPAllocator', 'allocate', [staker, agent, id, wei])
}

export const verified = { exitCode: 0, ok: true, verified: true, sent: 'yes', planStatus: 'done' }
