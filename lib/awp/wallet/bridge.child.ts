// Runs in a process of its own, so that the key, which the wallet's modules load, never enters the toolkit's.
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { SignRequest } from './request.ts'

export interface BridgeRequest {
  /** `open` only tries whether the key can be loaded. */
  request: SignRequest | 'open'
  token: string | undefined
}

export type BridgeReply =
  { signed: string } | { opened: string; needsToken: boolean } | { problem: string } | { unsupported: true }

interface Account {
  address: string
  signTypedData(typedData: unknown): Promise<string>
  signTransaction(transaction: unknown): Promise<string>
}

interface WalletModules {
  requireScope?(token: string | undefined, scope: string): void
  loadSigner?(): { account: Account }
}

const [root = ''] = process.argv.slice(2)
const load = (name: string): Promise<WalletModules> => import(pathToFileURL(join(root, 'scripts', 'lib', name)).href)
const modules: Promise<WalletModules> = Promise.all([load('session.js'), load('keystore.js')]).then(
  ([session, keystore]) => ({ ...session, ...keystore }),
  () => ({}),
)

async function answer({ request, token }: BridgeRequest): Promise<BridgeReply> {
  const { requireScope, loadSigner } = await modules
  if (!requireScope || !loadSigner) return { unsupported: true }
  if (request === 'open')
    return { opened: loadSigner().account.address, needsToken: throws(() => requireScope(token, 'full')) }
  // `loadSigner` checks nothing, so the wallet's own rule is applied first, with the scopes that its commands ask for.
  requireScope(token, 'typedData' in request ? 'full' : 'transfer')
  const { account } = loadSigner()
  if ('typedData' in request) return { signed: await account.signTypedData(request.typedData) }
  return { signed: await account.signTransaction({ ...request.transaction, type: 'eip1559' }) }
}

function throws(check: () => void): boolean {
  try {
    check()
    return false
  } catch {
    return true
  }
}

process.on('message', async (message: BridgeRequest) => {
  const problem = (error: unknown): BridgeReply => ({
    problem: error instanceof Error ? error.message : 'unknown error',
  })
  process.send?.(await answer(message).catch(problem))
})
process.on('disconnect', () => process.exit())
