import { type Hex, zeroHash } from 'viem'
import type { Reader } from '../chain/reader.ts'
import { tokenFactory } from '../worknets/views.ts'
import type { WriteContext } from '../write/context.ts'
import { worknetError } from './errors.ts'
import { isSaltReserved, saltAddress, vanityRule } from './views.ts'

/** A zero salt stands for the worknet's id, which will not meet a vanity rule. */
export async function needsSalt(reader: Reader): Promise<boolean> {
  return (await reader.read(vanityRule(await reader.read(tokenFactory())))) !== 0n
}

/** Checks a salt with the factory that the registry names, and gives its lines of the block. */
export async function reviewSalt({ state, host }: WriteContext, salt: Hex): Promise<[string, string][]> {
  if (salt === zeroHash) {
    if (!(await needsSalt(state))) return [['Salt', "none; the token's address follows from the worknet's id"]]
    if (host.dryRun) return [['Salt', "to be taken from the service's pool, which a dry run leaves alone"]]
    throw worknetError('SALT_UNUSABLE', 'The token factory now has a vanity rule, so the worknet needs a salt.')
  }
  const [factory, isReserved] = await Promise.all([state.read(tokenFactory()), state.read(isSaltReserved(salt))])
  if (isReserved) throw worknetError('SALT_UNUSABLE', 'Another worknet has that salt.')
  const token = await state.tryRead(saltAddress(factory, salt))
  if (!token) {
    const reasons = 'it breaks the vanity rule, or its token exists'
    throw worknetError('SALT_UNUSABLE', `The token factory ${factory} refuses the salt: ${reasons}.`)
  }
  return [
    ['Salt', salt],
    ['Token address', token],
  ]
}
