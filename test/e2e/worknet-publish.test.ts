import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEther, zeroHash } from 'viem'
import { expect } from 'vitest'
import { makeRewards, operate, saveRewards } from '../support/rewards.ts'
import { done, test } from '../support/writes.ts'

const publish = 'onchain-worknet-publish'

test('a root is set once, and only while its proofs are on disk', async ({ sandbox, agent }) => {
  const [{ worknet, contract }, rewards] = [await operate(sandbox), makeRewards(5)]
  const out = join(sandbox.home, 'proofs.json')
  const flags = { worknet, epoch: 4, file: saveRewards(sandbox, rewards), out }
  const dry = await agent.run(publish, { ...flags, 'dry-run': true })
  expect(dry.approvalBlock).toMatch(/List: +5 rewards.*Largest 1.*File SHA-256.*Mint limit/s)
  expect(existsSync(out)).toBe(false)

  const asked = await agent.run(publish, flags)
  rmSync(out)
  expect(await agent.accept(asked)).toMatchObject({ code: 'PLAN_VOID', sent: 'no' })
  expect(await sandbox.read(contract, 'merkleRoots', [4])).toBe(zeroHash)
  expect(await agent.approve(publish, flags)).toMatchObject(done)
  const proofs = readFileSync(out, 'utf8')
  expect(await sandbox.read(contract, 'merkleRoots', [4])).toBe(JSON.parse(proofs).root)

  expect(await agent.run(publish, { ...flags, epoch: 5 })).toMatchObject({ code: 'BAD_FILE' })
  const other = saveRewards(sandbox, rewards.slice(1), 'other.csv')
  expect(await agent.run(publish, { ...flags, file: other })).toMatchObject({ code: 'ROOT_ALREADY_SET' })
  expect(readFileSync(out, 'utf8')).toBe(proofs)
  const copy = join(sandbox.home, 'copy.json')
  expect(await agent.run(publish, { ...flags, out: copy })).toMatchObject({ status: 'already_published', exitCode: 0 })
  expect(readFileSync(copy, 'utf8')).toBe(proofs)
})

test('one approval claims every open epoch of many files, and a false file is refused', async ({ sandbox, agent }) => {
  const { worknet, token } = await operate(sandbox)
  await sandbox.warp({ seconds: 60 })
  const files = []
  for (const [epoch, tokens] of ['1', '20', '9000000', '300'].entries()) {
    const file = saveRewards(sandbox, [...makeRewards(2), [sandbox.address, parseEther(tokens)]])
    files.push(join(sandbox.home, `epoch ${epoch}.json`))
    const asked = await agent.run(publish, { worknet, epoch, file, out: files[epoch] })
    if (epoch < 3) await agent.accept(asked)
  }
  const edited = (from, to) => {
    const proofs = join(sandbox.home, 'edited.json')
    writeFileSync(proofs, readFileSync(files[0], 'utf8').replace(from, to))
    return agent.run('onchain-claim', { proofs })
  }
  expect(await edited(`"${parseEther('1')}"`, `"${parseEther('2')}"`)).toMatchObject({ code: 'INVALID_PROOF' })
  expect(await edited(/(?<="manager":")\w+/, token)).toMatchObject({ code: 'NOT_ALLOWLISTED' })
  expect(await edited(sandbox.address, sandbox.actors.alice)).toMatchObject({ code: 'NOT_IN_PROOFS' })
  expect(await edited('"chainId":31337', '"chainId":8453')).toMatchObject({ code: 'BAD_FILE' })

  const asked = await agent.run('onchain-claim', ['--proofs', ...files, files[0]])
  expect(asked.approvalBlock).toMatch(/no rewards for epoch 3 yet.*Epoch 2 .* must wait/s)
  expect(await agent.accept(asked)).toMatchObject({ ...done, claims: [{ epoch: 0 }, { epoch: 1 }] })
  const again = await agent.run('onchain-claim', ['--proofs', files[0], '--proofs', files[1]])
  expect(again).toMatchObject({ status: 'already_claimed', alreadyClaimed: [{ epoch: 0 }, { epoch: 1 }] })
  const held = await sandbox.read({ name: 'WorknetToken', address: token }, 'balanceOf', [sandbox.address])
  expect(held).toBe(parseEther('21'))
  expect((await agent.run('query-worknet', { worknet })).recentRoots.map(({ epoch }) => epoch)).toEqual([2, 1, 0])
})

test('roles are granted and revoked, and an admin always remains', async ({ sandbox, agent }) => {
  const [{ worknet, contract }, own, { alice }] = [await operate(sandbox), sandbox.address, sandbox.actors]
  const role = (action, name, account, more) => [
    'onchain-worknet-role',
    { worknet, action, role: name, account, ...more },
  ]
  expect(await agent.run(...role('revoke', 'admin', own))).toMatchObject({ code: 'LAST_ADMIN', sent: 'no' })
  expect(await agent.run(...role('revoke', 'admin', own, { 'other-admin': alice }))).toMatchObject({
    code: 'LAST_ADMIN',
  })
  expect(await agent.approve(...role('grant', 'admin', alice))).toMatchObject(done)
  expect(await agent.approve(...role('revoke', 'transfer', own))).toMatchObject(done)
  expect(await agent.run(...role('grant', 'merkle', own))).toMatchObject({ status: 'already_granted', exitCode: 0 })
  expect(await agent.run('query-worknet', { worknet })).toMatchObject({
    ...{ managerBalance: '100,000.0000', strategy: 'Reserve', rolesComplete: true },
    roles: { admin: [own, alice], merkle: [own], transfer: [], strategy: [own] },
  })

  const asked = await agent.run(...role('revoke', 'admin', own))
  await sandbox.send(alice, contract, 'revokeRole', [zeroHash, alice])
  expect(await agent.accept(asked)).toMatchObject({ code: 'LAST_ADMIN', sent: 'no' })
  await sandbox.send(own, contract, 'grantRole', [zeroHash, alice])
  expect(await agent.approve(...role('revoke', 'admin', own))).toMatchObject(done)
  expect(await sandbox.read(contract, 'hasRole', [zeroHash, own])).toBe(false)
  expect(await agent.run('query-worknet', { worknet: 1 })).not.toHaveProperty('roles')
})
