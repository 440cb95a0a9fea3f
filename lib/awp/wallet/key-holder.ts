import type { Hex } from 'viem'
import * as z from 'zod'
import type { Host } from '../../core/host.ts'
import { toJson } from '../../core/json.ts'
import { hex } from '../chain/quantities.ts'
import { type Bridge, startBridge } from './bridge.ts'
import { requireWallet, type Wallet } from './find.ts'
import type { KeyHolder, SignRequest } from './request.ts'
import { runWallet, unlock, type WalletAnswer, walletFailed } from './run.ts'

const wantsToken = /session token|required option '--token|scope '.*' insufficient/i

/**
 * The installed awp-wallet. Whether it needs a token is learnt from its behaviour, since its version numbers are not
 * in order. A stale token breaks a wallet that needs none, so no token is tried before unlocking.
 */
export function openInstalledWallet(host: Host): KeyHolder {
  const wallet = requireWallet(host)
  let bridge: Bridge | undefined
  let token = host.token
  const openBridge = (): Bridge | undefined => {
    if (wallet.root) bridge ??= startBridge(host, wallet.root)
    return bridge
  }
  const ask = async (request: SignRequest): Promise<WalletAnswer<Hex>> => {
    const reply = await openBridge()?.({ request, token })
    if (!reply || !('signed' in reply || 'problem' in reply)) return signByCommand(host, wallet, request, token)
    return 'problem' in reply ? reply : { value: hex.safeParse(reply.signed).data ?? '0x' }
  }
  return {
    warmUp: openBridge,
    async sign(request) {
      let answer = await ask(request)
      for (const nextToken of [...(token ? [async () => undefined] : []), () => unlock(host, wallet)]) {
        if ('value' in answer || !wantsToken.test(answer.problem)) break
        token = await nextToken()
        answer = await ask(request)
      }
      if ('problem' in answer) throw walletFailed(host, 'sign', answer.problem)
      return answer.value
    },
  }
}

/** For a wallet whose modules cannot be found. Integers go as strings, since it would round a bare number and sign that. */
function signByCommand(
  host: Host,
  wallet: Wallet,
  request: SignRequest,
  token: string | undefined,
): Promise<WalletAnswer<Hex>> {
  const session = token ? ['--token', token] : []
  if ('typedData' in request) {
    const signature = z.object({ signature: hex }).transform((reply) => reply.signature)
    return runWallet(host, wallet, ['sign-typed-data', ...session, '--data', toJson(request.typedData)], signature)
  }
  const { chainId: chain, to, data, value, gas, nonce } = request.transaction
  const flags = Object.entries({ chain, to, data, value, gas, nonce }).flatMap(([name, it]) => [
    `--${name}`,
    String(it),
  ])
  const signed = z.object({ signedTx: hex }).transform((reply) => reply.signedTx)
  return runWallet(host, wallet, ['sign-tx', ...session, ...flags], signed)
}
