import { expect } from 'vitest'
import { testWith } from '../support/sandbox.ts'

const test = testWith({ vanity: true })
const mine = { name: 'Night Shift', symbol: 'NIGHT' }

async function vanity(sandbox, route, body) {
  const request = body && { method: 'POST', body: JSON.stringify(body) }
  return (await fetch(`${sandbox.apiUrl}/api/vanity/${route}?chainId=31337`, request)).json()
}

test('under a vanity rule one salt is fetched, and none for a dry run or a refusal', async ({ sandbox, awp }) => {
  const salts = [await vanity(sandbox, 'compute-salt', {}), await vanity(sandbox, 'compute-salt', {})]
  await vanity(sandbox, 'upload-salts', { salts })
  const [first] = await vanity(sandbox, 'salts')
  const { available } = await vanity(sandbox, 'salts/count')

  expect(await awp.run('relay-register-worknet', mine)).toMatchObject({ code: 'INSUFFICIENT_BALANCE' })
  await sandbox.fund({ awp: 2_000_000 })
  const dry = await awp.run('relay-register-worknet', { ...mine, 'dry-run': true })
  expect(dry.approvalBlock).toContain('a dry run leaves alone')
  expect(await vanity(sandbox, 'salts/count')).toEqual({ available })

  const plan = await awp.run('relay-register-worknet', mine)
  expect(plan.approvalBlock).toContain(first.salt)
  const { worknetId } = await awp.approve('relay-register-worknet', mine)
  expect(await vanity(sandbox, 'salts/count')).toEqual({ available: available - 1 })
  const taken = await awp.run('relay-register-worknet', { ...mine, salt: first.salt, again: true })
  expect(taken).toMatchObject({ code: 'SALT_UNUSABLE', error: 'Another worknet has that salt.' })
  await sandbox.activate(worknetId)
  expect(plan.approvalBlock).toContain(await sandbox.read('AWPWorkNet', 'getWorknetToken', [BigInt(worknetId)]))
})

test('a salt that breaks the rule is refused before anything is signed', async ({ sandbox, awp }) => {
  await sandbox.fund({ awp: 1_000_000 })
  const salt = `0x${'11'.repeat(32)}`
  await expect(sandbox.read('WorknetTokenFactory', 'validateSalt', [salt])).rejects.toThrow('InvalidVanityAddress')
  expect(await awp.run('relay-register-worknet', { ...mine, salt })).toMatchObject({
    code: 'SALT_UNUSABLE',
    sent: 'no',
  })
})
