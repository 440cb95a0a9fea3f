import type { ChainName } from './networks.ts'

export type FlagValue = string | number | bigint | boolean | undefined

/** A command of this toolkit. `lib/cli` quotes it and names the chain, the profile and the home. */
export interface Invocation {
  command: string
  args?: string[] | undefined
  /** camelCase keys. `undefined` and `false` are left out. */
  flags?: Record<string, FlagValue> | undefined
  /** Set only when it differs from the chain of this run. */
  chain?: ChainName | undefined
  /** Set only when it differs from the profile of this run. */
  profile?: string | undefined
}

/** Other programs, run one after another while each succeeds. Each entry is an argument list. */
export interface ForeignInvocation {
  programs: string[][]
}

/** Something only a person may choose. `needs` lists the flags whose values that person supplies. */
export interface Option {
  label: string
  run: Invocation | ForeignInvocation
  needs?: string[] | undefined
}

/** The way forward: a command that is safe to run unasked, or choices for a person, or neither. */
export interface Guidance {
  nextAction: string
  /** Dropped when there are `options`. */
  next?: Invocation | ForeignInvocation | undefined
  options?: Record<string, Option> | undefined
  /** Required when `next` repeats an earlier command. */
  retryAfterSeconds?: number | undefined
}

/** One titled table of `--format text`. A pair is a label and its value; a string is a whole line. */
export interface Panel {
  title: string
  rows: (string | readonly [string, string])[]
}

/** Whether anything signed left this machine. */
export type Sent = 'no' | 'maybe' | 'yes'

/** What a command returns. */
export interface Result extends Guidance {
  /** One sentence of our own words. Text from strangers belongs in `fields`. */
  message: string
  /** Printed at the top level of the envelope. A bigint becomes a decimal string. */
  fields?: Record<string, unknown> | undefined
  /** Without panels, text output lists the fields. */
  panels?: Panel[] | undefined
  awaitingApproval?: boolean | undefined
}
