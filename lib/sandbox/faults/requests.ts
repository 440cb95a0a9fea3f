import * as z from 'zod'
import { faultNames, faultTargets } from './catalog.ts'

export const faultRequest = z.object({
  name: z.enum([...faultNames, 'none']),
  count: z.number().optional(),
  skip: z.number().optional(),
  variant: z.string().optional(),
  target: z.enum(faultTargets).optional(),
})
export type FaultRequest = z.output<typeof faultRequest>

export const faultInForce = z.object({
  name: z.enum(faultNames),
  variant: z.string().nullable(),
  targets: z.array(z.enum(faultTargets)),
  skip: z.number(),
  /** Null when it strikes until it is cleared. */
  remaining: z.number().nullable(),
})
export type FaultInForce = z.output<typeof faultInForce>
