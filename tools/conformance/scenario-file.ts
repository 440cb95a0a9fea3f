import { isAddress } from 'viem'
import * as z from 'zod'
import { badFile, parseUserJson, readUserFile } from '../../lib/core/user-file.ts'

/** Decimal digits, where the suffix `e18` multiplies by 10^18. A small JSON number is taken too. */
export const integer = z
  .union([z.string().regex(/^\d+(e18)?$/), z.int().nonnegative()], 'must be a whole number such as "60" or "5e18"')
  .transform((value) => BigInt(String(value).replace(/e18$/, '0'.repeat(18))))

const address = z.templateLiteral(['0x', z.string()]).refine((text) => isAddress(text), 'must be an address')

const start = z.object({
  chainId: z.int(),
  time: integer,
  actors: z.record(z.string(), z.object({ address, awp: integer })),
  contracts: z.record(z.string(), address),
  settings: z.object({
    guardian: z.string(),
    initialAlphaPrice: integer,
    initialAlphaMint: integer,
    vanityRule: integer,
    votingDelay: integer,
    votingPeriod: integer,
    lateQuorumVoteExtension: integer,
    quorumPercent: integer,
    proposalThreshold: integer,
    timelockDelay: integer,
    emissionGenesis: integer,
    epochDuration: integer,
    dailyEmission: integer,
    decayFactor: integer,
  }),
})

// Strict, because a misspelt key would otherwise be a check that never runs.
const expectation = z
  .strictObject({
    ok: z.literal(true).optional(),
    returns: z.unknown().optional(),
    events: z.array(z.tuple([z.string(), z.string()], z.unknown())).optional(),
    revert: z.string().nullable().optional(),
    args: z.array(z.unknown()).optional(),
  })
  .refine(
    ({ revert, args, ...success }) =>
      revert === undefined ? args === undefined && Object.keys(success).length > 0 : Object.keys(success).length === 0,
    'must describe either a success (ok, returns, events) or a revert (revert, args)',
  )

const invocation = { fn: z.string(), args: z.array(z.unknown()).default([]), expect: expectation }
const stepKinds = {
  call: z.object({ call: z.string(), from: z.string(), ...invocation }),
  view: z.object({ view: z.string(), ...invocation }),
  warp: z.object({ warp: integer }),
}

/** The kind is picked by its key first, so that an error names the wrong field and not every kind that it is not. */
const step = z.record(z.string(), z.unknown()).transform((fields, context) => {
  const [kind, ...others] = Object.entries(stepKinds).filter(([key]) => key in fields)
  const parsed = others.length === 0 ? kind?.[1].safeParse(fields) : undefined
  if (parsed?.success) return parsed.data
  const { message = 'must have exactly one of call, view and warp', path = [] } = parsed?.error.issues[0] ?? {}
  context.addIssue({ code: 'custom', message, path })
  return z.NEVER
})

const scenario = z.object({ id: z.string(), title: z.string().optional(), steps: z.array(step).min(1) })
const scenarioFile = z.object({ start, scenarios: z.array(scenario).min(1) })

export type Start = z.infer<typeof start>
export type Expectation = z.infer<typeof expectation>
export type Step = z.infer<typeof step>
export type Invocation = Exclude<Step, { warp: bigint }>
export type Scenario = z.infer<typeof scenario>
export type ScenarioFile = z.infer<typeof scenarioFile>

/** Reads recorded scenarios. The `format` key of test/data/behaviour.json describes the notation. */
export function readScenarioFile(path: string): ScenarioFile {
  const text = readUserFile(path)
  if (text === undefined) throw badFile(path, 'does not exist')
  return parseUserJson(text, scenarioFile, path)
}
