#!/usr/bin/env node
// Answers as awp-wallet does, with a throwaway key, so that the tests need no real wallet.
import { behaviour, note } from './lib/behaviour.js'
import { create, loadAccount, loadSigner } from './lib/keystore.js'
import { validToken } from './lib/session.js'

const [command, ...words] = process.argv.slice(2)
const flag = (name) => (words.includes(`--${name}`) ? words[words.indexOf(`--${name}`) + 1] : undefined)

const commands = {
  init() {
    create()
    return { status: 'created' }
  },
  receive: () => ({ eoaAddress: loadAccount().address }),
  unlock() {
    if (behaviour.unlockFails) throw new Error(`Wrong password for session ${validToken}`)
    loadSigner()
    return { sessionToken: validToken }
  },
  'sign-typed-data': async () => ({ signature: await loadSigner().account.signTypedData(JSON.parse(flag('data'))) }),
  async 'sign-tx'() {
    const fields = { chainId: Number(flag('chain')), nonce: Number(flag('nonce')), to: flag('to'), data: flag('data') }
    const fees = { gas: BigInt(flag('gas')), maxFeePerGas: BigInt(behaviour.maxFeePerGas), maxPriorityFeePerGas: 1n }
    return { signedTx: await loadSigner().account.signTransaction({ ...fields, ...fees }) }
  },
}

note(command === 'unlock' ? `unlock ${words.join(' ')}` : command)
if (command.startsWith('sign') && behaviour.needsToken && !flag('token')) {
  console.error("error: required option '--token <token>' not specified")
  process.exit(1)
}
try {
  console.log(JSON.stringify(await commands[command]()))
} catch (error) {
  console.error(JSON.stringify({ error: error.message }))
  process.exit(1)
}
