import * as z from 'zod'
import { quote } from '../../core/text.ts'
import { requireRegistryOpen } from '../actions/payee.ts'
import { wireInteger } from '../api/wire.ts'
import { call } from '../chain/call.ts'
import * as views from '../chain/views.ts'
import { contracts } from '../contracts.ts'
import { readWorknet, worknetStatuses } from '../reads/chain-worknet.ts'
import { defineAction, type Finding } from '../write/action.ts'
import { atLeast, becomes, type Change, moves, showAwp } from '../write/change.ts'
import type { Scene } from '../write/world.ts'
import { worknetError } from './errors.ts'

const { awpRegistry } = contracts
const schema = z.object({ worknet: wireInteger })

type Status = (typeof worknetStatuses)[number]

export const pauseWorknet = defineAction({
  kind: 'pause-worknet',
  schema,
  repetition: 'repeatable',
  review: async (scene, { worknet }) => ({
    ...(await reviewOwnWorknet(scene, worknet, 'Active')),
    tier: 1,
    title: `Pause worknet ${worknet}`,
    reversibility: 'The owner can resume it at any time.',
    worstCase: 'It is not listed as active, and may earn nothing, until it is resumed. Allocations stay.',
  }),
  changes: ({ worknet }) => [turns(worknet, 'Paused')],
  call: ({ worknet }) => call(awpRegistry, 'function pauseWorknet(uint256)', worknet),
})

export const resumeWorknet = defineAction({
  kind: 'resume-worknet',
  schema,
  repetition: 'repeatable',
  review: async (scene, { worknet }) => ({
    ...(await reviewOwnWorknet(scene, worknet, 'Paused')),
    tier: 1,
    title: `Resume worknet ${worknet}`,
    reversibility: 'The owner can pause it again.',
    worstCase: 'Agents join it before it is ready for them.',
  }),
  changes: ({ worknet }) => [turns(worknet, 'Active')],
  call: ({ worknet }) => call(awpRegistry, 'function resumeWorknet(uint256)', worknet),
})

export const cancelWorknet = defineAction({
  kind: 'cancel-worknet',
  schema: schema.extend({ refund: wireInteger }),
  repetition: 'once',
  review: async (scene, { worknet, refund }) => ({
    ...(await reviewOwnWorknet(scene, worknet, 'Pending')),
    tier: 2,
    title: `Cancel the pending worknet ${worknet}`,
    terms: [['Refund', `${showAwp(refund)} to ${scene.signer}`]],
    reversibility: 'None. Registering again gives a new id, at the cost of that day.',
    worstCase: 'The application is lost, and stake allocated to its id backs nothing.',
  }),
  changes: ({ worknet, refund }, signer) => [
    turns(worknet, 'None'),
    atLeast(moves('the AWP balance', views.balance(signer), refund)),
  ],
  call: ({ worknet }) => call(awpRegistry, 'function cancelWorknet(uint256)', worknet),
})

async function reviewOwnWorknet(
  scene: Scene,
  id: bigint,
  needed: Status,
): Promise<Pick<Finding, 'estimates' | 'checks'>> {
  const { world, signer } = scene
  const [{ name, status, owner }] = await Promise.all([readWorknet(scene, world, id), requireRegistryOpen(world)])
  if (owner !== signer) throw worknetError('NOT_WORKNET_OWNER', `Worknet ${id} belongs to ${owner}.`)
  if (status !== needed) {
    throw worknetError('WRONG_WORKNET_STATUS', `Worknet ${id} is ${status}, and this needs it to be ${needed}.`, {
      fields: { worknetStatus: status },
      next: { command: 'query-worknet', flags: { worknet: id } },
    })
  }
  return {
    estimates: [['Worknet name', quote(name, 64)]],
    checks: ['this account owns it', `it is ${needed.toLowerCase()}`, 'the registry is open'],
  }
}

function turns(id: bigint, status: Status): Change {
  const show: Change['show'] = (value) => worknetStatuses[Number(value)] ?? String(value)
  return becomes(`the status of worknet ${id}`, views.worknetStatus(id), worknetStatuses.indexOf(status), show)
}
