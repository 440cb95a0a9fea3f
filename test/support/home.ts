import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchDir } from './cli.ts'

/** Copies the state of a sandbox's home. Returns what puts that copy back. */
export function backUp({ stateDir }) {
  const copy = scratchDir()
  cpSync(stateDir, copy, { recursive: true })
  return () => {
    for (const name of readdirSync(stateDir)) rmSync(join(stateDir, name), { recursive: true })
    cpSync(copy, stateDir, { recursive: true })
  }
}

/** As a person would at a terminal. */
export function setAutonomy({ stateDir }, autonomy) {
  writeFileSync(join(stateDir, 'policy.json'), JSON.stringify({ version: 1, autonomy }))
}
