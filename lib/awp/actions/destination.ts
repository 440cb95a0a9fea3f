import type { Address } from 'viem'
import { ToolkitError } from '../../core/errors.ts'
import { quote } from '../../core/text.ts'
import { callApi } from '../api/call.ts'
import { row, wireInteger } from '../api/wire.ts'
import * as views from '../chain/views.ts'
import { readWorknet, requireActive } from '../reads/chain-worknet.ts'
import { homeChainOf, localNumberOf } from '../worknet-id.ts'
import type { Finding } from '../write/action.ts'
import { showAwp } from '../write/change.ts'
import type { Scene } from '../write/world.ts'
import { ruleError } from './errors.ts'
import { othersThan } from './payee.ts'

export interface Destination {
  staker: Address
  agent: Address
  worknet: bigint
  amount: bigint
  /** Accepts a stake that stays under the worknet's minimum, as when several stakers back one agent. */
  belowMinimum: boolean
}

/** The allocator accepts any id and any amount, so the worknet and its minimum are checked here. */
export async function reviewDestination(
  scene: Scene,
  destination: Destination,
): Promise<Required<Pick<Finding, 'estimates' | 'checks' | 'warnings' | 'exposure'>>> {
  const { staker, agent, worknet: id, amount, belowMinimum } = destination
  const [worknet, own] = await Promise.all([
    readWorknet(scene, scene.world, id),
    scene.world.read(views.allocation(staker, agent, id)),
  ])
  requireActive(worknet)
  const behind = own + amount + (own + amount < worknet.minStake ? await readOthersStake(scene, destination) : 0n)
  const isMet = behind >= worknet.minStake
  const shortfall = `Worknet ${id} asks for ${showAwp(worknet.minStake)}, and the agent would have ${showAwp(behind)}.`
  if (!isMet && !belowMinimum) {
    throw ruleError('BELOW_MINIMUM', shortfall, {
      remedy: 'Allocate at least the minimum, or add --below-minimum if others will add the rest.',
    })
  }
  return {
    estimates: [['Worknet name', `${quote(worknet.name, 64)} (#${localNumberOf(id)} on ${homeChainOf(id)})`]],
    checks: ['the worknet is active', ...(isMet ? [`its minimum of ${showAwp(worknet.minStake)} is met`] : [])],
    warnings: isMet ? [] : [shortfall],
    exposure: { worknets: [id.toString()], recipients: othersThan(scene.signer, agent) },
  }
}

/** Stakers cannot be listed on the chain, so this rests on the service. It can only excuse a shortfall, never move AWP. */
async function readOthersStake(scene: Scene, { staker, agent, worknet }: Destination): Promise<bigint> {
  try {
    const params = { agent, worknetId: worknet.toString() }
    const total = await callApi(scene, 'staking.getAgentWorknetStake', params, row({ amount: wireInteger }))
    const others = total.amount - (await scene.world.actual.read(views.allocation(staker, agent, worknet)))
    return others > 0n ? others : 0n
  } catch (error) {
    if (!(error instanceof ToolkitError)) throw error
    scene.net.renewDeadline()
    scene.host.warn('The service did not say what others have staked for this agent, so that was not counted.')
    return 0n
  }
}
