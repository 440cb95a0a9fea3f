import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** Copies the state of a sandbox's home. Returns what puts that copy back. */
export function backUp({ home, stateDir }) {
  const copy = mkdtempSync(join(home, 'backup-'))
  // The sandbox stops if its own file goes missing.
  const isState = (name) => !name.endsWith('sandbox.json')
  cpSync(stateDir, copy, { recursive: true, preserveTimestamps: true, filter: isState })
  return () => {
    for (const name of readdirSync(stateDir).filter(isState)) rmSync(join(stateDir, name), { recursive: true })
    cpSync(copy, stateDir, { recursive: true, preserveTimestamps: true })
  }
}

/** As a person would at a terminal. */
export function setAutonomy({ stateDir }, autonomy) {
  writeFileSync(join(stateDir, 'policy.json'), JSON.stringify({ version: 1, autonomy }))
}
