// Ends the node if the server is killed outright. The server holds this process's stdin, which closes with it.
import { processBirth } from '../core/process-identity.ts'

const [pid, birth] = process.argv.slice(2)

process.stdin.resume().on('close', () => {
  if (processBirth(Number(pid)) === birth) process.kill(Number(pid), 'SIGKILL')
})
