import * as z from 'zod'
import { isRecord } from '../../../core/json.ts'

/** A value that may be absent, null, empty, or the spaces of a fixed-width column. */
export function unset<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  const isBlank = (value: unknown): boolean => value === null || (typeof value === 'string' && value.trim() === '')
  return z.preprocess((value) => (isBlank(value) ? undefined : value), schema.optional()).optional()
}

const aliases: Readonly<Record<string, string>> = {
  subnetId: 'worknetId',
  subnetContract: 'manager',
  worknetContract: 'manager',
  worknetManager: 'manager',
  alphaToken: 'worknetToken',
  skillsURI: 'skillsUri',
  metadataURI: 'metadataUri',
  agentAddress: 'agent',
}

/** An object whose keys may come in snake_case or under an alias. `shape` uses camelCase and the names on the right above. */
export function row<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<ReturnType<typeof z.object<Shape>>>> {
  return z.preprocess(renameKeys, z.object(shape))
}

/** A list that may come bare, as null, or wrapped in an object that holds one list. */
export function rows<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  const unwrap = (value: unknown): unknown => {
    if (!isRecord(value)) return value ?? []
    return Object.values(value).find(Array.isArray) ?? (value.items === null ? [] : value)
  }
  return z.preprocess(unwrap, z.array(item))
}

function renameKeys(value: unknown): unknown {
  if (!isRecord(value)) return value
  const rename = (key: string): string => {
    const camel = key.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase())
    return (Object.hasOwn(aliases, camel) && aliases[camel]) || camel
  }
  // Reversed, so that of two spellings the first one wins.
  return Object.fromEntries(
    Object.entries(value)
      .map(([key, item]) => [rename(key), item])
      .reverse(),
  )
}
