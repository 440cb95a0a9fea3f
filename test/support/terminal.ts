import { spawn } from 'node:child_process'
import { launcherPath } from '../../lib/core/package.ts'

const inPseudoTerminal = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))'

/** Runs a command in a real pseudo-terminal, types `answer` at its prompt, and gives all that the screen showed. */
export function runAtTerminal(sandbox, words, answer, program = [process.execPath, launcherPath]) {
  const env = { ...process.env, ...sandbox.env, HOME: sandbox.home }
  const command = [...program, ...words, '--chain', 'sandbox']
  const child = spawn('python3', ['-c', inPseudoTerminal, ...command], { env })
  let screen = ''
  child.stdout.setEncoding('utf8').on('data', (text) => {
    const wasAsked = screen.includes('Type yes')
    screen += text
    if (!wasAsked && screen.includes('Type yes')) child.stdin.write(`${answer}\n`)
  })
  return new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (exitCode) => resolve({ exitCode, screen })),
  )
}
