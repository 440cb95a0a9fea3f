import { coreError } from '../../lib/core/errors.ts'
import { isLoopback } from '../../lib/core/loopback.ts'
import { inert } from '../../lib/core/text.ts'
import { startAnvil } from '../../lib/sandbox/chain/anvil.ts'
import { deployStandIns } from '../../lib/sandbox/chain/deploy.ts'
import { hex, request } from '../../lib/sandbox/chain/node.ts'
import { compileContracts } from '../compile-contracts.ts'
import { addressOf, startingNames } from './names.ts'
import type { Start } from './scenario-file.ts'

/** A node in a file's `start` state. */
export interface Target {
  url: string
  stop(): Promise<void>
}

/** A node of our own, holding today's stand-ins with the balances and settings of `start`. */
export async function startStandIns(start: Start): Promise<Target> {
  compileContracts()
  const guardian = addressOf(startingNames(start), start.settings.guardian)
  const balances = Object.values(start.actors).map(({ address, awp }) => ({ holder: address, amount: awp }))
  const node = await startAnvil({ timestamp: start.time })
  try {
    await deployStandIns(node.url, { ...start.settings, guardian, balances })
    await requireFit(node.url, start)
    return node
  } catch (error) {
    await node.stop()
    throw error
  }
}

/** Someone else's anvil, which is left running. */
export async function borrowNode(url: string, start: Start): Promise<Target> {
  if (!isLoopback(url) || !/^https?:/i.test(url)) {
    throw coreError(
      'BAD_FLAGS',
      '--rpc must be the http address of a node on this machine, such as http://127.0.0.1:8545.',
    )
  }
  await requireFit(url, start)
  return { url, stop: async () => {} }
}

/** On the wrong node every scenario would fail, and none would say why. */
async function requireFit(url: string, start: Start): Promise<void> {
  const chainId = Number(hex.parse(await request(url, 'eth_chainId')))
  if (chainId !== start.chainId) {
    throw coreError('BAD_FILE', `The scenarios are for chain ${start.chainId}, but the node is chain ${chainId}.`)
  }
  for (const [name, address] of Object.entries(start.contracts)) {
    if ((await request(url, 'eth_getCode', address, 'latest')) !== '0x') continue
    throw coreError('BAD_FILE', `The scenarios need ${inert(name)} at ${address}, but the node has no contract there.`)
  }
}
