import { hasCode } from '../core/errors.ts'
import type { Option, Result } from '../core/result.ts'
import { chooseReactor } from './power.ts'
import { type GameState, playerIdOf } from './state.ts'
import { addressOfKey, runStructsd } from './structsd.ts'
import { formatAlpha } from './units.ts'

const status = (key: string | undefined) => ({ command: 'structs-status', flags: { key } })
const rehearse: Option = {
  label: 'Rehearse in the sandbox, which needs no structsd, key or Alpha',
  run: { command: 'sandbox', args: ['start'], flags: { structs: true }, chain: 'sandbox' },
}

/** The player of the key that would sign, or else the first thing that is missing on the way to one. */
export async function findOwnPlayer(state: GameState, named: string | undefined): Promise<string | Result> {
  const { host, settings } = state.node
  const key = named ?? settings.key
  try {
    if (key === undefined) {
      await runStructsd(host, settings, ['version'])
      return lackKey('No key is named to sign with.')
    }
    const address = await addressOfKey(host, settings, key)
    return (await playerIdOf(state, address)) ?? lackPlayer(state, address, named)
  } catch (error) {
    if (hasCode(error, 'STRUCTS_NO_KEY'))
      return lackKey(`structsd has no key named ${key} that opens without a password.`)
    if (!hasCode(error, 'STRUCTS_NO_BINARY')) throw error
    const label = 'Look again, once the user has installed structsd from github.com/playstructs/structsd'
    return {
      message: 'The structsd program, which signs every move, was not found on PATH or at structs.binary.',
      fields: { stage: 'no_binary' },
      nextAction: 'install_structsd',
      options: { A: { label, run: status(named) }, B: rehearse },
    }
  }
}

/** Making a key prints its mnemonic, so that is never a command for an agent to run. */
function lackKey(cause: string): Result {
  const label = 'Use a key that the user has made with "structsd keys add", in their own terminal'
  return {
    message: `${cause} Only the user makes one, since that shows its mnemonic; structs.key in ~/.awp/config.json names it for good.`,
    fields: { stage: 'no_key' },
    nextAction: 'choose_key',
    options: { A: { label, run: status(undefined), needs: ['--key'] }, B: rehearse },
  }
}

async function lackPlayer(state: GameState, address: string, key: string | undefined): Promise<Result> {
  const [{ ualpha }, reactor] = await Promise.all([state.balance(address), chooseReactor(state, '')])
  const stake: Option | undefined = reactor && {
    label: 'Check becoming a player by staking some of that Alpha',
    run: { command: 'structs-check', flags: { action: 'sign-up', reactor: reactor.id, key } },
    needs: ['--amount'],
  }
  const again = { label: 'Look again, once the address has Alpha or a guild has signed it up', run: status(key) }
  const guilds = { label: 'List the guilds', run: { command: 'structs-query', flags: { entity: 'guild' } } }
  return {
    message: `${address} belongs to no player, and holds ${formatAlpha(ualpha)}. Staking Alpha makes it one, and so does a guild's sign-up.`,
    fields: { stage: 'no_player', address, ualpha },
    nextAction: 'sign_up',
    options: { A: stake && ualpha > 0n ? stake : again, B: guilds },
  }
}
