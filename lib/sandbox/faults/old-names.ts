import { isRecord } from '../../core/json.ts'

const renamed: Record<string, string> = {
  subnet_id: 'worknetId',
  subnet_contract: 'worknetManager',
  worknet_token: 'alphaToken',
  skills_uri: 'skillsURI',
  agent_address: 'agent',
}

/** A result as another release of the service might write it: lists wrapped, and rows in camelCase. */
export function toOtherDialect(result: unknown): unknown {
  return Array.isArray(result) ? { items: toCamelCase(result) } : toCamelCase(result)
}

function toCamelCase(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toCamelCase)
  if (!isRecord(value)) return value
  const rename = (key: string): string => renamed[key] ?? key.replace(/_(.)/g, (_, next: string) => next.toUpperCase())
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [rename(key), toCamelCase(item)]))
}
