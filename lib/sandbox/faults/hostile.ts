import { isAddress, maxUint256 } from 'viem'
import { isRecord } from '../../core/json.ts'
import type { FaultSwitch } from './switch.ts'

/** Stands for an attacker in every hostile reply. */
export const stranger = '0xbad0000000000000000000000000000000000bad'

/** The value of an unlimited permit. */
export const unlimited: string = maxUint256.toString()

/** Changes the field of a `/prepare` reply that the fault's variant names. A reply that lacks it is left alone. */
export function changeField(faults: FaultSwitch, reply: object, path: string): object {
  // Through JSON, so that a list which appears twice in the reply becomes two lists.
  const copy: unknown = JSON.parse(JSON.stringify(reply))
  const keys = path.split('.')
  const last = keys.pop() ?? ''
  const parent = keys.reduce((node, key) => (holds(node, key) ? node[key] : undefined), copy)
  if (!isRecord(copy) || !holds(parent, last) || !faults.strike('hostile-prepare', 'relay')) return reply
  parent[last] = change(parent[last])
  return copy
}

function holds(node: unknown, key: string): node is Record<string, unknown> {
  return typeof node === 'object' && node !== null && Object.hasOwn(node, key)
}

/** Another value of the same form, so that only a comparison can tell. */
function change(value: unknown): unknown {
  if (typeof value === 'number') return value + 1
  if (Array.isArray(value)) return [...value, value.at(-1) ?? '1']
  if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, change(item)]))
  const text = String(value)
  if (isAddress(text, { strict: false })) return stranger
  if (/^\d+$/.test(text)) return String(BigInt(text) + 1n)
  if (text === '0x') return '0x00'
  if (/^0x[0-9a-f]+$/i.test(text)) return text.slice(0, -1) + (text.endsWith('0') ? '1' : '0')
  return `${text}x`
}
