import { keccak256 } from 'viem'
import type * as z from 'zod'
import { toToolkitError } from '../../core/errors.ts'
import { toJson } from '../../core/json.ts'
import { inert } from '../../core/text.ts'
import { isOutage, neverLeft, rpcFailure } from '../../net/errors.ts'
import type { ReviewedStep } from '../../plan/format.ts'
import type { Attempt, Carrier, Delivery, Landed } from '../../plan/types.ts'
import { readMinBlock } from '../chain/min-block.ts'
import { createReader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'
import type { Signer } from '../wallet/signer.ts'
import { checkStep } from './check-step.ts'
import { carrierError } from './errors.ts'
import { defaultGas, lacksGas, readPrice, showFee, toGasLimit, toSpendable } from './fees.ts'
import type { Operation } from './operation.ts'
import { readAttempt } from './proof.ts'
import type { Account } from './review.ts'
import { countTransactions, countTransactionsAt, settleTransaction, transactionAttempt } from './transaction-settle.ts'

type Terms = Pick<z.output<typeof transactionAttempt>, 'nonce' | 'gas' | 'maxFeePerGas' | 'maxPriorityFeePerGas'>

/** Carries a step as the signer's own transaction. */
export function transactionCarrier(account: Account, operation: Operation, signer: () => Promise<Signer>): Carrier {
  const { context } = account
  const { chain, net, rpc } = context
  const { to, data, value = 0n } = operation.call

  async function sign(step: ReviewedStep, terms: Terms): Promise<string> {
    const transaction = { ...terms, chainId: chain.id, to, data, value }
    return (await signer()).signTransaction(transaction, ceilingOf(step))
  }

  async function prepare(step: ReviewedStep): Promise<{ attempt: Attempt } | Landed> {
    net.renewDeadline()
    const reader = createReader(context)
    const [cleared, pending, price, tip, balance] = await Promise.all([
      checkStep(account, reader, step, operation),
      countTransactions(account, 'pending'),
      readPrice(context),
      readPrice(context, 'eth_maxPriorityFeePerGas'),
      reader.read(views.gasBalance(account.signer)),
    ])
    if ('state' in cleared) return cleared
    const gas = toGasLimit(cleared.gas ?? defaultGas)
    if (gas * price > ceilingOf(step)) {
      const [now, most] = [gas * price, ceilingOf(step)].map((wei) => showFee(context, wei))
      throw carrierError('GAS_ABOVE_APPROVED', `Gas may now cost ${now}, and at most ${most} was approved.`)
    }
    const maxFeePerGas = least(price * 2n, ceilingOf(step) / gas, toSpendable(balance - value) / gas)
    if (maxFeePerGas < price) throw lacksGas(context, account.signer, balance, gas * price, value)
    // A count below the one that we saw a moment ago comes from a trailing node or a reorganisation. The block tells which.
    const isInDoubt = pending < (readMinBlock(context).nonces[account.signer] ?? 0)
    const nonce = Math.max(pending, isInDoubt ? await countTransactionsAt(account, cleared.start.block.number) : 0)
    const terms = { nonce, gas, maxFeePerGas, maxPriorityFeePerGas: least(tip, maxFeePerGas) }
    return { attempt: JSON.parse(toJson({ ...cleared.start, ...terms, versions: [await sign(step, terms)] })) }
  }

  /** The same nonce at a higher fee, if the price has passed ours and the approved ceiling has room. */
  async function replace(step: ReviewedStep, attempt: Attempt): Promise<Attempt | undefined> {
    const { nonce, gas, versions, ...old } = readAttempt(transactionAttempt, attempt)
    const price = await readPrice(context)
    const maxFeePerGas = least(price * 2n, ceilingOf(step) / gas)
    // Nodes take a replacement only if it raises both fees by a tenth.
    const outbid = (fee: bigint): bigint => (fee * 9n) / 8n + 1n
    if (price <= old.maxFeePerGas || maxFeePerGas < outbid(old.maxFeePerGas)) return undefined
    const terms = { nonce, gas, maxFeePerGas, maxPriorityFeePerGas: outbid(old.maxPriorityFeePerGas) }
    return JSON.parse(toJson({ ...attempt, ...terms, versions: [...versions, await sign(step, terms)] }))
  }

  async function send(_: ReviewedStep, attempt: Attempt): Promise<Delivery> {
    net.renewDeadline()
    await net.invalidate(operation.touches)
    try {
      await rpc.call('eth_sendRawTransaction', [readAttempt(transactionAttempt, attempt).versions.at(-1)])
      return { status: 'accepted', attempt }
    } catch (error) {
      const reason = isOutage(error) ? undefined : rpcFailure(error)?.message
      if (reason === undefined)
        return { status: neverLeft(error) ? 'unsent' : 'unknown', attempt, error: toToolkitError(error) }
      // Either an earlier delivery arrived or another transaction has the nonce. The chain will say which.
      if (/already (known|imported)|known transaction|nonce too low|underpriced/i.test(reason))
        return { status: 'accepted', attempt }
      const fields = { nodeError: inert(reason, 160) }
      return {
        status: 'refused',
        attempt,
        error: carrierError('TRANSACTION_REFUSED', 'The node refused the transaction, for the reason in nodeError.', {
          fields,
        }),
      }
    }
  }

  return {
    canResend: true,
    hashOf: (attempt) => keccak256(readAttempt(transactionAttempt, attempt).versions.at(-1) ?? '0x'),
    spaces: () => ['transaction', ...operation.sets],
    prepare,
    replace,
    send,
    settle: (_, attempt, wait) => settleTransaction(account, operation, readAttempt(transactionAttempt, attempt), wait),
  }
}

function ceilingOf(step: ReviewedStep): bigint {
  return step.review.exposure.fee ?? 0n
}

function least(first: bigint, ...others: bigint[]): bigint {
  return others.reduce((low, value) => (value < low ? value : low), first)
}
