import { parseEther, zeroAddress, zeroHash } from 'viem'
import { mineSalt, readMiningParams } from '../api/salts.ts'
import { actors, addresses } from '../chain/addresses.ts'
import { sandboxError } from '../errors.ts'
import { recordedWorknets } from '../like/recorded-worknets.ts'
import { type Call, call } from '../node/calls.ts'
import type { Node } from '../node/node.ts'
import { worknetId } from '../protocol.ts'
import { sandboxSkillUri } from './skills.ts'

interface Seed {
  name: string
  symbol: string
  minStake: bigint
  skillsURI: string
}

const usual: Seed[] = [
  { name: 'Open Worknet', symbol: 'OPEN', minStake: 0n, skillsURI: sandboxSkillUri },
  { name: 'Staked Worknet', symbol: 'STAKED', minStake: parseEther('1000'), skillsURI: '' },
  { name: 'Paused Worknet', symbol: 'PAUSED', minStake: 0n, skillsURI: '' },
]
const cancelled: Seed = { name: 'Cancelled Worknet', symbol: 'GONE', minStake: 0n, skillsURI: '' }

/** Worknet 1 is free, 2 has a minimum and 3 is paused. */
export async function seedUsualWorknets(node: Node): Promise<void> {
  await register(node, usual)
  await node.send(actors.deployer, call('AWPRegistry', 'pauseWorknet', [worknetId(3)]))
}

/** Base's worknets under their own numbers. Each owner then sets the skill and minimum, which the indexer so learns. */
export async function seedRecordedWorknets(node: Node): Promise<void> {
  const length = Math.max(...recordedWorknets.map(({ localId }) => localId))
  const seeds = Array.from({ length }, (_, index) => recordedWorknets.find(({ localId }) => localId === index + 1))
  await register(
    node,
    seeds.map((seed) => seed ?? cancelled),
  )
  for (const { localId, skillsURI, minStake } of recordedWorknets) {
    const edits: Call[] = [call('AWPWorkNet', 'setSkillsURI', [worknetId(localId), skillsURI])]
    if (minStake > 0n) edits.push(call('AWPWorkNet', 'setMinStake', [worknetId(localId), minStake]))
    for (const edit of edits) await node.send(actors.deployer, edit)
  }
}

async function register(node: Node, seeds: Seed[]): Promise<void> {
  const { registry } = node.views
  const [price, mint, mining] = await Promise.all([
    registry.initialAlphaPrice(),
    registry.initialAlphaMint(),
    readMiningParams(node),
  ])
  const cost = ((price * mint) / parseEther('1')) * BigInt(seeds.length)
  await node.send(actors.deployer, call('AWPToken', 'approve', [addresses.AWPRegistry, cost]))
  for (const [index, seed] of seeds.entries()) {
    const id = worknetId(index + 1)
    const salt = mining.rule === 0n ? zeroHash : (await mineSalt(mining))?.salt
    if (!salt) throw sandboxError('SANDBOX_START_FAILED', "The factory's vanity rule is too hard to mine a salt for.")
    await node.send(
      actors.deployer,
      call('AWPRegistry', 'registerWorknet', [{ ...seed, salt, worknetManager: zeroAddress }]),
    )
    if (seed === cancelled) await node.send(actors.deployer, call('AWPRegistry', 'cancelWorknet', [id]))
    else await node.send(actors.guardian, call('AWPRegistry', 'activateWorknet', [id]))
  }
}
