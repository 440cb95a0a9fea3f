import type * as z from 'zod'
import { coreError } from '../core/errors.ts'

/** One choice of a command whose other flags depend on that choice, such as a formula or an action. */
export interface Variant<Inputs, Output> {
  /** Its flags as they are typed, with optional ones in brackets. */
  usage: string
  /** Refuses a missing flag, and one that the choice would ignore. `name` is the choice as typed. */
  run(name: string, inputs: Inputs): Output
}

type Having<Inputs, Key extends keyof Inputs> = Inputs & { [K in Key]-?: NonNullable<Inputs[K]> }

/** A maker of variants over one set of flags. A toggle that is off counts as absent. */
export function variantsOver<Inputs extends object, Output>() {
  return <Key extends keyof Inputs & string = never>(
    needs: Key[],
    takes: (keyof Inputs & string)[],
    work: (inputs: Having<Inputs, Key>) => Output,
  ): Variant<Inputs, Output> => {
    const usage = [...needs.map(asTyped), ...takes.map((key) => `[${asTyped(key)}]`)].join(' ') || 'no flags'
    const known = new Set<string>([...needs, ...takes])
    const hasAll = (inputs: Inputs): inputs is Having<Inputs, Key> => needs.every((key) => inputs[key] !== undefined)
    const run = (name: string, inputs: Inputs): Output => {
      const given = Object.entries(inputs).filter(([, value]) => value !== undefined && value !== false)
      const unused = given.map(([key]) => key).filter((key) => !known.has(key))
      if (unused.length === 0 && hasAll(inputs)) return work(inputs)
      const missing = needs.filter((key) => inputs[key] === undefined)
      const [verb, keys] = unused.length > 0 ? ['does not use', unused] : ['needs', missing]
      throw coreError('BAD_FLAGS', `${name} ${verb} ${keys.map(asTyped).join(', ')}; it takes ${usage}.`)
    }
    return { usage, run }
  }
}

/** Parses a value whose schema was not known until other flags had been read. `label` begins the refusal. */
export function parseValue<T>(label: string, schema: z.ZodType<T, string>, text: string): T {
  const parsed = schema.safeParse(text)
  if (parsed.success) return parsed.data
  const [issue] = parsed.error.issues
  const problem = issue?.code === 'invalid_value' ? `must be one of ${issue.values.join(', ')}` : issue?.message
  throw coreError('BAD_FLAGS', `${label} ${problem}.`)
}

/** The keys of a table, as the choices of a flag. */
export function namesOf<Table extends object>(table: Table): (keyof Table & string)[] {
  return Object.keys(table).filter((key): key is keyof Table & string => key in table)
}

/** A flag's key as it is typed: `ownerId` is `--owner-id`. */
export function asTyped(key: string): string {
  return `--${key
    .split(/(?=[A-Z])/)
    .join('-')
    .toLowerCase()}`
}
