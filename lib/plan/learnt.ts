import { amountFields } from '../core/amount.ts'
import type { PlanRecord } from './format.ts'
import { progressOf } from './plan.ts'

/** The output fields of all of a plan's proofs. A later step's value wins, except that amounts are added up. */
export function mergeLearnt(record: PlanRecord): Record<string, unknown> {
  const steps = progressOf(record).map(({ step, entry }) => ({ kind: step.intent.kind, fields: entry.proof?.fields }))
  const merged: Record<string, unknown> = Object.assign({}, ...steps.map(({ fields }) => fields))
  for (const key of Object.keys(merged).filter((name) => name.endsWith('_wei'))) {
    const name = key.slice(0, -'_wei'.length)
    const kind = steps.findLast(({ fields }) => fields?.[key] !== undefined)?.kind
    const parts = steps.filter((step) => step.kind === kind).map(({ fields }) => fields?.[key])
    if (parts.length < 2) continue
    const total = parts.reduce<bigint>((sum, part) => sum + BigInt(String(part ?? 0)), 0n)
    // A sum that lacks a part would pass for the whole.
    const unknown = { [name]: undefined, [key]: undefined }
    Object.assign(merged, parts.includes(undefined) ? unknown : amountFields(name, total))
  }
  return merged
}
