import type * as z from 'zod'
import { textFlag } from '../../../core/flags.ts'
import { closest } from '../../../core/spelling.ts'
import { quote } from '../../../core/text.ts'

export const presetNames = ['staking', 'worknets', 'emission', 'users', 'governance', 'protocol'] as const
export type PresetName = (typeof presetNames)[number]

export const presets = {
  staking: [
    'StakePositionCreated',
    'StakePositionIncreased',
    'StakePositionClosed',
    'Allocated',
    'Deallocated',
    'Reallocated',
  ],
  worknets: [
    'WorknetRegistered',
    'WorknetActivated',
    'WorknetPaused',
    'WorknetResumed',
    'WorknetBanned',
    'WorknetUnbanned',
    'WorknetRejected',
    'WorknetCancelled',
  ],
  emission: ['EpochSettled', 'AllocationsSubmitted'],
  users: ['Bound', 'Unbound', 'RecipientSet', 'DelegateGranted', 'DelegateRevoked'],
  governance: [
    'ProposalCreated',
    'VoteCast',
    'ProposalQueued',
    'ProposalExecuted',
    'ProposalCanceled',
    'ApprovedProposerSet',
  ],
  protocol: ['GuardianUpdated', 'InitialAlphaPriceUpdated', 'WorknetTokenFactoryUpdated', 'WorknetNFTTransfer'],
} as const satisfies Record<PresetName, readonly string[]>

/** In no preset, so shown only when named. They change what cached reads show all the same. */
const extraEvents = [
  'UserRegistered',
  'PositionDecreased',
  'VeAWPTransfer',
  'SkillsURIUpdated',
  'MinStakeUpdated',
  'MetadataURIUpdated',
  'LPCreated',
  'RecipientAWPDistributed',
] as const

export type EventName = (typeof presets)[PresetName][number] | (typeof extraEvents)[number]

export const presetEvents: readonly EventName[] = presetNames.flatMap((preset) => presets[preset])
const eventNames: readonly EventName[] = [...presetEvents, ...extraEvents]

/** The service sends three staking events under the contract's names. */
const wireNames = new Map<string, EventName>([
  ['Deposited', 'StakePositionCreated'],
  ['PositionIncreased', 'StakePositionIncreased'],
  ['Withdrawn', 'StakePositionClosed'],
])

/** Every name that may come. The service ignores a list of more than 50. */
export const subscription: readonly string[] = [...eventNames, ...wireNames.keys()]

/** Our name for an event, from either of its names in any case. */
export function findEventName(text: string): EventName | undefined {
  const name = subscription.find((known) => known.toLowerCase() === text.toLowerCase())
  return eventNames.find((known) => known === name) ?? wireNames.get(name ?? '')
}

export function presetOf(name: EventName): PresetName | undefined {
  return presetNames.find((preset) => presets[preset].some((member) => member === name))
}

export const eventName: z.ZodType<EventName, string> = textFlag((text, refuse) => {
  const guess = closest(text, eventNames)
  return findEventName(text) ?? refuse(`${quote(text, 40)} is not an event${guess ? `; did you mean ${guess}` : ''}`)
})

export const presetName: z.ZodType<PresetName, string> = textFlag(
  (text, refuse) =>
    presetNames.find((name) => name === text.toLowerCase()) ??
    refuse(`${quote(text, 40)} is not one of ${presetNames.join(', ')}`),
)
