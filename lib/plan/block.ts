import { inert } from '../core/text.ts'
import type { Plan } from './format.ts'
import { tierOf } from './plan.ts'

const tierMeanings = ['routine', 'significant', 'always needs approval']
const labelWidth = 16

/** The text that a person approves. Every value is forced onto one line, so none can pose as another. */
export function renderBlock(plan: Plan, id?: string): string {
  const tier = tierOf(plan)
  const steps = plan.steps.flatMap(({ review }, index) => [
    '',
    line(`Step ${index + 1} of ${plan.steps.length}`, review.title),
    ...[...review.terms, ...review.estimates].map(([label, value]) => line(`  ${label}`, value)),
    line('  Reversibility', review.reversibility),
    line('  Worst outcome', review.worstCase),
    ...review.checks.map((check, at) => line(at === 0 ? '  Checks' : '', `[x] ${check}`)),
    ...review.warnings.map((warning) => line('  Warning', warning)),
  ])
  return [
    '=== Approval block ===',
    line('Action', plan.command),
    line('Tier', `${tier} (${tierMeanings[tier]})`),
    line('Signer', plan.signer),
    line('Chain', plan.chainLabel),
    ...(id ? [line('Plan', id)] : []),
    ...plan.notes.map((note) => line('Warning', note)),
    ...steps,
    '=== End of block ===',
  ].join('\n')
}

function line(label: string, value: string): string {
  return `${(label && `${label}:`).padEnd(labelWidth)} ${inert(value, 4_000)}`
}
