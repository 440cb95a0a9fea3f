import { coreError } from '../../core/errors.ts'
import { type FaultName, type FaultTarget, faultKinds } from './catalog.ts'
import type { FaultInForce, FaultRequest } from './requests.ts'

/** Holds the one fault in force and counts its strikes. */
export interface FaultSwitch {
  set(request: FaultRequest): void
  current(): FaultInForce | null
  /** The fault, if it is this one and aims at `target`. Uses up nothing. */
  aimed(name: FaultName, target: FaultTarget): FaultInForce | undefined
  /** Call where the fault could strike. Gives the fault if it does, and uses up a skip or a strike. */
  strike(name: FaultName, target: FaultTarget): FaultInForce | undefined
  /** Since the last `set`. */
  strikes(): number
}

export function createFaultSwitch(): FaultSwitch {
  let fault: FaultInForce | null = null
  let strikes = 0
  const aimed: FaultSwitch['aimed'] = (name, target) =>
    fault?.name === name && fault.targets.includes(target) ? fault : undefined
  return {
    set(request) {
      fault = withDefaults(request)
      strikes = 0
    },
    current: () => fault,
    aimed,
    strike(name, target) {
      const hit = aimed(name, target)
      if (!hit) return undefined
      if (hit.skip > 0) {
        hit.skip--
        return undefined
      }
      strikes++
      if (hit.remaining !== null && --hit.remaining === 0) fault = null
      return hit
    },
    strikes: () => strikes,
  }
}

/** The fault that a request asks for, or null for `none`. */
export function withDefaults({ name, count, skip, variant: asked, target }: FaultRequest): FaultInForce | null {
  if (name === 'none') return null
  const { variants = {}, ...kind } = faultKinds[name]
  const known = Object.keys(variants)
  const variant = asked ?? known[0] ?? null
  const isFieldPath = name === 'hostile-prepare' && /^(typedData|submitTo|contentHash|nextAction)\b/.test(asked ?? '')
  if (asked !== undefined && !known.includes(asked) && !isFieldPath) {
    const choices = name === 'hostile-prepare' ? [...known, 'a path such as typedData.message.value'] : known
    throw refuse('--variant', name, choices)
  }
  if (variant === 'frozen' && (count !== undefined || skip !== undefined)) {
    throw coreError('BAD_FLAGS', '--count and --skip do not apply to frozen reads, which last until cleared.')
  }
  const defaults = { ...kind, ...variants[variant ?? ''] }
  const allowed = [...defaults.targets, ...(defaults.optionalTargets ?? [])]
  if (target && !allowed.includes(target)) throw refuse('--target', name, allowed)
  const targets = target ? [target] : [...defaults.targets]
  return { name, variant, targets, skip: skip ?? defaults.skip ?? 0, remaining: count ?? defaults.count ?? null }
}

function refuse(flag: string, name: FaultName, choices: readonly string[]): Error {
  const problem = choices.length > 0 ? `for ${name} must be one of ${choices.join(', ')}` : `does not apply to ${name}`
  return coreError('BAD_FLAGS', `${flag} ${problem}.`)
}
