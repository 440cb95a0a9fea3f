import type { Address } from 'viem'
import { optional } from '../../../core/optional.ts'
import { listOwnSteps } from '../../account/own-steps.ts'
import { type Registration, readRegistration } from '../../account/registration.ts'
import type { Context } from '../../chain/context.ts'
import { createReader } from '../../chain/reader.ts'
import { wireAddress } from '../../chain/reply.ts'
import * as views from '../../chain/views.ts'
import { type Coverage, readKeptLogs } from '../../rewards/earnings/kept-logs.ts'
import { readPayers } from '../../rewards/earnings/payers.ts'
import { scanBudgetMs } from '../../rewards/earnings/scan.ts'
import { acts, addressAt, isEvent } from '../../rewards/earnings/streams.ts'
import { readPositions } from '../../staking/positions.ts'
import { type Allowance, type NftApproval, readAllowances, readNftApprovals } from './approvals.ts'
import { findLiveSignatures, type LiveSignature } from './signatures.ts'

/** Each entry is confirmed by the chain's state. The lists are whole only if no blocks are `missing`. */
export interface Permissions extends Registration, Coverage {
  /** Undefined if the chain of bindings is too long to resolve. */
  payee: Address | undefined
  delegates: Address[]
  allowances: Allowance[]
  nftApprovals: NftApproval[]
  signatures: LiveSignature[]
}

/** What others may do with an account. No contract lists that, so the logs since the protocol began and the journal suggest it. */
export async function readPermissions(context: Context, owner: Address, budgetMs = scanBudgetMs): Promise<Permissions> {
  const stopAt = context.host.now() + budgetMs
  const first = createReader(context)
  const [{ number: head }, payers, positions] = await Promise.all([
    first.block(),
    readPayers(context, first),
    optional(context, "this account's positions", readPositions(context, first, owner)),
  ])
  const from = context.chain.firstBlock <= head ? context.chain.firstBlock : 0n
  const { logs, ...coverage } = await readKeptLogs(context, acts(payers, [owner]), { from, to: head, head, stopAt })
  const steps = listOwnSteps(context, owner)
  const named = [
    ...logs.filter((log) => isEvent(log, 'DelegateGranted')).map((log) => addressAt(log, 2)),
    ...steps.flatMap(({ step }) => wireAddress.safeParse(step.intent.delegate).data ?? []),
  ]
  const candidates = [...new Set(named)].filter((delegate) => delegate !== owner)
  const reader = createReader(context)
  const [registration, payee, areDelegates, allowances, ofPositions, ofWorknets, signatures] = await Promise.all([
    readRegistration(reader, owner),
    reader.tryRead(views.resolvedRecipient(owner)),
    Promise.all(candidates.map((delegate) => reader.read(views.isDelegate(owner, delegate)))),
    readAllowances(reader, owner, payers, logs),
    readNftApprovals(reader, owner, 'veAWP', { logs, known: positions?.map(({ id }) => id) ?? [] }),
    readNftApprovals(reader, owner, 'awpWorkNet', { logs, known: payers.map(({ worknet }) => worknet) }),
    findLiveSignatures(reader, owner, steps),
  ])
  const delegates = candidates.filter((_, index) => areDelegates[index])
  const nftApprovals = [...ofPositions, ...ofWorknets]
  return { ...registration, ...coverage, payee, delegates, allowances, nftApprovals, signatures }
}
