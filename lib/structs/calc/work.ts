import { coreError } from '../../core/errors.ts'
import { objectId } from '../ids.ts'
import { difficultyAt, hashInput, isValidProof, type Puzzle, proofOf, readyAge } from '../rules/proof.ts'
import { parseValue } from '../variant.ts'
import { type Answer, type Formula, type FormulaInputs, formula } from './inputs.ts'

const difficulty = formula(['age', 'range'], [], ({ age, range }) => describeDifficulty(age, range))

export const workFormulas = {
  difficulty,
  'build-difficulty': difficulty,
  'ore-mining-difficulty': difficultyOver(14_000n),
  'ore-refining-difficulty': difficultyOver(28_000n),
  'raid-difficulty': difficulty,
  'ready-age': formula(['range', 'targetDifficulty'], [], ({ range, targetDifficulty }) => ({
    result: readyAge(range, targetDifficulty) ?? null,
    unit: 'blocks',
  })),
  'hash-input': formula(['kind', 'id', 'start', 'nonce'], ['planetId'], (inputs) => {
    const input = toInput(inputs, inputs.nonce)
    return { result: input, proof: proofOf(input) }
  }),
  'proof-check': formula(['input', 'proof', 'age', 'range'], [], ({ input, proof, age, range }) => {
    const needed = difficultyAt(age, range)
    return { result: isValidProof(input, proof, needed), difficulty: needed }
  }),
  'raid-proof': formula(['id', 'planetId', 'start', 'nonce'], ['age', 'range'], (inputs) => {
    const input = toInput({ ...inputs, kind: 'raid' }, inputs.nonce)
    return { result: proofOf(input), input, ...judge(input, inputs) }
  }),
}

/** The default is the range of today's only extractor or refinery. `structs-work` reads it from the node. */
function difficultyOver(usualRange: bigint): Formula {
  return formula(['age'], ['range'], ({ age, range = usualRange }) => describeDifficulty(age, range))
}

function describeDifficulty(age: bigint, range: bigint): Answer {
  const result = difficultyAt(age, range)
  return { result, range, expectedHashes: 16n ** BigInt(result) }
}

function toInput(puzzle: Puzzle, nonce: string): string {
  const isRaid = puzzle.kind === 'raid'
  parseValue('--id', objectId(isRaid ? 'fleet' : 'struct'), puzzle.id)
  if (isRaid !== (puzzle.planetId !== undefined)) {
    throw coreError('BAD_FLAGS', '--planet-id is needed for a raid, and for no other kind of proof.')
  }
  return hashInput(puzzle, nonce)
}

function judge(input: string, { age, range }: FormulaInputs): object {
  if (age === undefined && range === undefined) return {}
  if (age === undefined || range === undefined) throw coreError('BAD_FLAGS', '--age and --range go together.')
  const needed = difficultyAt(age, range)
  return { difficulty: needed, valid: isValidProof(input, proofOf(input), needed) }
}
