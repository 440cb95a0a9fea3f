import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { parseEther, zeroAddress, zeroHash } from 'viem'
import { packageRoot } from '../../core/package.ts'
import { processBirth } from '../../core/process-identity.ts'
import { mineSalt, readMiningParams } from '../api/salts.ts'
import { actors, addresses } from '../chain/addresses.ts'
import { startAnvil } from '../chain/anvil.ts'
import { deployStandIns, installMulticall } from '../chain/deploy.ts'
import { sandboxError } from '../errors.ts'
import { call } from '../node/calls.ts'
import { connectNode, type Node } from '../node/node.ts'
import { type ServerOptions, sandboxChainId, worknetId } from '../protocol.ts'

/** Token addresses must begin with 0x10, which takes 256 tries on average. */
const easyVanityRule = 0x0100ffffffffffffn

const seeds = [
  { name: 'Open Worknet', symbol: 'OPEN', minStake: 0n, skillsURI: 'https://github.com/awp-worknet/sandbox-skill' },
  { name: 'Staked Worknet', symbol: 'STAKED', minStake: parseEther('1000'), skillsURI: '' },
  { name: 'Paused Worknet', symbol: 'PAUSED', minStake: 0n, skillsURI: '' },
]

/** Gives a node that holds the contracts and worknets 1 to 3. One that it starts ends with this process. */
export async function prepareNode({ rpc, vanity }: ServerOptions): Promise<Node> {
  const node = rpc === undefined ? await startOwnNode(vanity) : await adoptNode(rpc)
  if ((await node.views.registry.nextWorknetId()) === worknetId(1)) await seedWorknets(node)
  return node
}

async function startOwnNode(vanity: boolean): Promise<Node> {
  const { url, pid } = await startAnvil()
  const reaper = join(packageRoot, 'dist', 'chunks', 'sandbox-reaper.entry.cjs')
  spawn(process.execPath, [reaper, String(pid), String(processBirth(pid))], {
    stdio: ['pipe', 'ignore', 'ignore'],
    windowsHide: true,
  })
  await deployStandIns(url, vanity ? { vanityRule: easyVanityRule } : {})
  return connectNode(url)
}

async function adoptNode(url: string): Promise<Node> {
  const node = connectNode(url)
  const refuse = (problem: string): Error => sandboxError('SANDBOX_START_FAILED', `The node at --rpc ${problem}.`)
  const chainId = await node.request('eth_chainId').catch(() => {
    throw refuse('does not answer')
  })
  if (Number(chainId) !== sandboxChainId) throw refuse(`has chain id ${Number(chainId)}, not ${sandboxChainId}`)
  if ((await node.forward('anvil_getAutomine', [])).result !== true) throw refuse('is not an anvil that mines at once')
  for (const [name, address] of Object.entries(addresses)) {
    if (name === 'LPManager' || (await node.request('eth_getCode', address, 'latest')) !== '0x') continue
    if (name !== 'Multicall3') throw refuse(`has no ${name} at ${address}`)
    await installMulticall(url)
  }
  return node
}

async function seedWorknets(node: Node): Promise<void> {
  const { registry } = node.views
  const [price, mint, mining] = await Promise.all([
    registry.initialAlphaPrice(),
    registry.initialAlphaMint(),
    readMiningParams(node),
  ])
  const cost = ((price * mint) / parseEther('1')) * BigInt(seeds.length)
  await node.send(actors.deployer, call('AWPToken', 'approve', [addresses.AWPRegistry, cost]))
  for (const [index, seed] of seeds.entries()) {
    const salt = mining.rule === 0n ? zeroHash : (await mineSalt(mining))?.salt
    if (!salt) throw sandboxError('SANDBOX_START_FAILED', "The factory's vanity rule is too hard to mine a salt for.")
    const params = { ...seed, salt, worknetManager: zeroAddress }
    await node.send(actors.deployer, call('AWPRegistry', 'registerWorknet', [params]))
    await node.send(actors.guardian, call('AWPRegistry', 'activateWorknet', [worknetId(index + 1)]))
  }
  await node.send(actors.deployer, call('AWPRegistry', 'pauseWorknet', [worknetId(3)]))
}
