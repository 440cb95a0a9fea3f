import * as z from 'zod'
import { coreError } from '../../core/errors.ts'
import type { Result } from '../../core/result.ts'
import { namesOf } from '../variant.ts'
import { battleFormulas } from './battle.ts'
import { economyFormulas } from './economy.ts'
import type { FormulaInputs } from './inputs.ts'
import { workFormulas } from './work.ts'

const formulas = { ...battleFormulas, ...economyFormulas, ...workFormulas }

export const formulaName = z.enum(namesOf(formulas))

/** Works out one formula, or with none named lists each with its flags. Nothing is read from the network. */
export function calculate(name: keyof typeof formulas | undefined, inputs: FormulaInputs): Result {
  if (name !== undefined) {
    const answer = formulas[name].run(name, inputs)
    return { message: `Worked out ${name}.`, nextAction: 'info_only', fields: { formula: name, ...answer } }
  }
  if (Object.values(inputs).some((value) => value !== undefined && value !== false)) {
    throw coreError('BAD_FLAGS', '--formula is required; with no flags at all, the formulas are listed.')
  }
  const list = Object.entries(formulas).map(([formula, { usage }]) => ({ formula, flags: usage }))
  return {
    message: 'Name one with --formula and give its flags. For the odds of a real attack, run structs-check attack.',
    nextAction: 'info_only',
    fields: { formulas: list },
    panels: [{ title: 'formulas', rows: list.map(({ formula, flags }) => [formula, flags]) }],
  }
}
