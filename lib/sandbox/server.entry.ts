// The sandbox's background process. It tells its launcher, over IPC, that it is ready or why it is not.
import { toToolkitError } from '../core/errors.ts'
import { serverOptions } from './protocol.ts'
import { runSandbox } from './server/run.ts'

const options = serverOptions.parse(JSON.parse(process.argv[2] ?? '{}'))
// Everything that must be undone is registered on the exit event.
const exit = (): never => process.exit()

for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, exit)
if (options.tethered) process.on('disconnect', exit)

runSandbox(options, exit).then(
  () => process.send?.('ready', () => {}),
  (thrown: unknown) => {
    const { code, message } = toToolkitError(thrown)
    process.send?.({ failure: { code, message } }, exit)
  },
)
