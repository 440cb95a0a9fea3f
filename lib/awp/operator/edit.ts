import * as z from 'zod'
import { quote } from '../../core/text.ts'
import { requireAuthority } from '../account/delegate.ts'
import { call } from '../chain/call.ts'
import { contracts } from '../chain/contracts.ts'
import { wireInteger } from '../chain/reply.ts'
import * as views from '../chain/views.ts'
import { warnOfSource } from '../worknets/skills/source.ts'
import { readWorknet, type Worknet } from '../worknets/worknet.ts'
import { defineAction } from '../write/action.ts'
import { becomes, type Change, showAwp } from '../write/change.ts'
import type { WriteContext } from '../write/context.ts'
import { fingerprint, showText } from '../write/own-text.ts'
import { worknetError } from './errors.ts'
import { showMinStake, warnOfMinStake } from './min-stake.ts'
import { imageUri, metadataUri } from './views.ts'

const { awpWorkNet } = contracts

/** Keyed by the flag that sets each. */
export const uris = {
  skillsUri: {
    label: 'skills URI',
    view: views.worknetSkillsUri,
    setter: 'function setSkillsURI(uint256, string)',
    worstCase: 'Agents that join install whatever that address serves.',
  },
  imageUri: {
    label: 'image URI',
    view: imageUri,
    setter: 'function setImageURI(uint256, string)',
    worstCase: 'Wallets and markets show a wrong picture.',
  },
  metadataUri: {
    label: 'metadata URI',
    view: metadataUri,
    setter: 'function setMetadataURI(uint256, string)',
    worstCase: 'Wallets and markets describe the worknet wrongly.',
  },
} as const

export const uriField = z.enum(['skillsUri', 'imageUri', 'metadataUri'])

const reversibility = 'It can be set again at any time.'
const checks = ['the worknet is activated', 'this account is its owner or a delegate of the owner']

export const editWorknet = defineAction({
  kind: 'edit-worknet',
  schema: z.object({ worknet: wireInteger, field: uriField, uri: z.string() }),
  repetition: 'repeatable',
  async review(context, { worknet, field, uri }) {
    const { label, view, worstCase } = uris[field]
    const [{ name }, present] = await Promise.all([
      requireEditable(context, worknet),
      context.state.tryRead(view(worknet)),
    ])
    return {
      tier: 1,
      title: `${uri ? 'Set' : 'Clear'} the ${label} of worknet ${worknet}`,
      terms: [['New', uri ? showText(uri) : 'none']],
      estimates: [
        ['Now', present ? quote(present) : 'none'],
        ['Worknet name', quote(name, 64)],
      ],
      warnings: field === 'skillsUri' ? warnOfSource(context.host, uri) : [],
      ...{ reversibility, worstCase, checks },
    }
  },
  changes({ worknet, field, uri }) {
    // An effect that fails is put into a message, where another's text must not go.
    const show: Change['show'] = (value) =>
      value === uri ? showText(uri) : `another text (${fingerprint(`${value}`)})`
    return [becomes(`the ${uris[field].label} of worknet ${worknet}`, uris[field].view(worknet), uri, show)]
  },
  call: ({ worknet, field, uri }) => call(awpWorkNet, uris[field].setter, worknet, uri),
  gas: ({ uri }) => 100_000n + 800n * BigInt(Buffer.byteLength(uri)),
})

export const setMinStake = defineAction({
  kind: 'set-min-stake',
  schema: z.object({ worknet: wireInteger, minStake: wireInteger }),
  repetition: 'repeatable',
  async review(context, { worknet, minStake }) {
    const present = await requireEditable(context, worknet)
    return {
      tier: 1,
      title: `Set the minimum stake of worknet ${worknet} to ${showAwp(minStake)}`,
      terms: [['New', showMinStake(minStake)]],
      estimates: [
        ['Now', showMinStake(present.minStake)],
        ['Worknet name', quote(present.name, 64)],
      ],
      worstCase: "The worknet's own software turns away the wrong agents. No contract enforces the minimum.",
      warnings: warnOfMinStake(minStake),
      ...{ reversibility, checks },
    }
  },
  changes: ({ worknet, minStake }) => [
    becomes(`the minimum stake of worknet ${worknet}`, views.worknetMinStake(worknet), minStake, showAwp),
  ],
  call: ({ worknet, minStake }) => call(awpWorkNet, 'function setMinStake(uint256, uint128)', worknet, minStake),
})

/** These fields live on the worknet's NFT, which is minted on activation. */
export async function requireEditable(context: WriteContext, id: bigint): Promise<Worknet> {
  const worknet = await readWorknet(context, context.state, id)
  if (worknet.status === 'Pending') {
    throw worknetError(
      'WRONG_WORKNET_STATUS',
      `Worknet ${id} is Pending, and cannot be edited until it is activated.`,
      {
        remedy: 'Wait for the guardian, or cancel it and register it again with the new values.',
        nextAction: 'wait',
      },
    )
  }
  await requireAuthority(context, worknet.owner)
  return worknet
}
