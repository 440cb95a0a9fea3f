import { coreError } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import type { Step } from '../../plan/format.ts'
import type { Draft } from '../../plan/types.ts'
import * as views from '../chain/views.ts'
import { thenCheckStatus } from '../planners/endings.ts'
import { worknetStatuses } from '../reads/chain-worknet.ts'
import { expandWorknetId, homeChainOf, printWorknetId } from '../worknet-id.ts'
import { toStep } from '../write/action.ts'
import type { Scene } from '../write/world.ts'
import { editWorknet, requireEditable, setMinStake, uriField, uris } from './edit.ts'
import { worknetError } from './errors.ts'
import { cancelWorknet, pauseWorknet, resumeWorknet } from './lifecycle.ts'
import { escrow, nextWorknetId } from './views.ts'

export async function planLifecycle(
  scene: Scene,
  request: { worknet: bigint; action: 'pause' | 'resume' | 'cancel' },
): Promise<Draft | Result> {
  const { world } = scene
  const worknet = toLocalWorknet(scene, request.worknet)
  const [code, refund, next] = await Promise.all([
    world.read(views.worknetStatus(worknet)),
    world.read(escrow(worknet)),
    world.read(nextWorknetId()),
  ])
  const status = worknetStatuses[code]
  const hasExisted =
    homeChainOf(worknet) === scene.chain.name && worknet >= expandWorknetId(scene.chain, 1n) && worknet < next
  const { isMet, word, step } = {
    pause: { isMet: status === 'Paused', word: 'paused', step: toStep(pauseWorknet, { worknet }, 'transaction') },
    resume: { isMet: status === 'Active', word: 'active', step: toStep(resumeWorknet, { worknet }, 'transaction') },
    cancel: {
      isMet: status === 'None' && hasExisted,
      word: 'cancelled',
      step: toStep(cancelWorknet, { worknet, refund }, 'transaction'),
    },
  }[request.action]
  const fields = { worknetId: printWorknetId(worknet) }
  return isMet
    ? thenCheckStatus(`Worknet ${worknet} is already ${word}.`, { status: `already_${word}`, ...fields })
    : { steps: [step], ending: thenCheckStatus(`Worknet ${worknet} is ${word}.`, fields) }
}

export interface EditRequest extends Partial<Record<keyof typeof uris, string | undefined>> {
  worknet: bigint
  minStake?: bigint | undefined
}

interface Edit {
  label: string
  isMet(): Promise<boolean>
  step: Step
}

/** Sets the one field that the request gives. `choices` names the command's flags. */
export async function planEdit(scene: Scene, request: EditRequest, choices: string): Promise<Draft | Result> {
  const { world } = scene
  const { minStake } = request
  const worknet = toLocalWorknet(scene, request.worknet)
  const edits = uriField.options.flatMap((field): Edit[] => {
    const uri = request[field]
    if (uri === undefined) return []
    const isMet = async (): Promise<boolean> => (await world.read(uris[field].view(worknet))) === uri
    return [{ label: uris[field].label, isMet, step: toStep(editWorknet, { worknet, field, uri }, 'transaction') }]
  })
  if (minStake !== undefined) {
    const isMet = async (): Promise<boolean> => (await world.read(views.worknetMinStake(worknet))) === minStake
    edits.push({ label: 'minimum stake', isMet, step: toStep(setMinStake, { worknet, minStake }, 'transaction') })
  }
  const [edit, ...others] = edits
  if (!edit || others.length > 0) throw coreError('BAD_FLAGS', `Give exactly one of ${choices}.`)
  await requireEditable(scene, worknet)
  const fields = { worknetId: printWorknetId(worknet) }
  const subject = `The ${edit.label} of worknet ${worknet}`
  return (await edit.isMet())
    ? thenCheckStatus(`${subject} already has that value.`, { status: 'already_set', ...fields })
    : { steps: [edit.step], ending: thenCheckStatus(`${subject} is set.`, fields) }
}

/** The full id. Another chain's worknet can be read from here, but not changed. */
function toLocalWorknet({ chain }: Scene, given: bigint): bigint {
  const id = expandWorknetId(chain, given)
  const home = homeChainOf(id)
  if (!home || home === chain.name) return id
  throw worknetError('WORKNET_ON_OTHER_CHAIN', `Worknet ${id} needs --chain ${home}, and this is ${chain.name}.`)
}
