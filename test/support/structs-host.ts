import { join } from 'node:path'
import * as z from 'zod'
import { writeAtomically } from '../../lib/core/files.ts'
import { toJson } from '../../lib/core/json.ts'
import { answer, toWire } from '../../lib/sandbox/structs/rest.ts'
import { checkAction } from '../../lib/structs/check.ts'
import { requestFlags } from '../../lib/structs/request.ts'
import { scratchDir } from './cli.ts'
import { newGame, own } from './structs-game.ts'

const quiet = () => {}

/** A host whose node is `game`, with no process and no socket. `intercept` may answer in the node's place. */
export function hostOf(game, { settings, intercept } = {}) {
  const home = scratchDir()
  if (settings) writeAtomically(join(home, '.awp', 'config.json'), JSON.stringify({ structs: settings }))
  const transport = async ({ url }) => {
    const address = new URL(url)
    const options = { chainId: 'structs', pageSize: 100, isIndexed: true }
    const [status, body] = intercept?.(address) || answer(game, address, options)
    return { status, headers: {}, text: toWire(body, true) }
  }
  const warnings = []
  const folders = { home, stateDir: home, cacheDir: home }
  const warn = (warning) => warnings.push(warning)
  return { ...folders, env: {}, transport, now: Date.now, sleep: quiet, warn, warnings, debug: quiet, onExit: quiet }
}

/** A result as it would be printed, with its fields at the top. */
export const printed = ({ fields, ...way }) => JSON.parse(toJson({ ...fields, ...way }))

/** Checks `action flag=value…` or `command: arguments` of player 1-7, in a game that `arrange` has changed. */
export async function check(line, arrange = quiet, { version, intercept } = {}) {
  const game = newGame(version)
  arrange(game.objects, game)
  const [first, ...words] = line.split(' ')
  const flags = first.endsWith(':')
    ? { command: first.slice(0, -1), args: words.join(' ') }
    : { action: first, ...Object.fromEntries(words.map((word) => word.split('='))) }
  return printed(await checkAction(hostOf(game, { intercept }), z.object(requestFlags).parse(flags), own))
}
