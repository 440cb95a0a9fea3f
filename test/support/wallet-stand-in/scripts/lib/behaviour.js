import { appendFileSync, existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const settings = join(process.env.HOME, 'wallet-behaviour.json')

/** How this run of the stand-in behaves; a test writes the file. */
export const behaviour = existsSync(settings) ? JSON.parse(readFileSync(settings, 'utf8')) : {}

export function note(event) {
  appendFileSync(join(process.env.HOME, 'wallet-events.txt'), `${event}\n`)
}
