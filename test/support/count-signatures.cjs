// The sandbox never sees what an installed wallet signs, so each signature adds one byte to the file that
// AWP_TEST_SIGNATURES names. Nothing of the request or of the signature is kept.
const { appendFileSync } = require('node:fs')
const { basename } = require('node:path')

const path = process.env.AWP_TEST_SIGNATURES
const [program = '', command] = process.argv.slice(1)
const count = () => appendFileSync(path, '.')

if (path && basename(program) === 'bridge.mjs') {
  const send = process.send.bind(process)
  process.send = (reply) => {
    if ('signed' in reply) count()
    return send(reply)
  }
} else if (path && ['sign-typed-data', 'sign-tx'].includes(command)) {
  process.on('exit', (code) => code === 0 && count())
}
