import type { Address } from 'viem'
import { amountFields, formatAmount } from '../../../core/amount.ts'
import { optional } from '../../../core/optional.ts'
import type { Result } from '../../../core/result.ts'
import { count } from '../../../core/text.ts'
import { type AmountOrAll, takeAmount } from '../../chain/amount.ts'
import type { Context } from '../../chain/context.ts'
import { printProposalId } from '../../chain/proposal-id.ts'
import { createReader } from '../../chain/reader.ts'
import { formatDays } from '../../chain/time.ts'
import { balance, positionCreatedAt } from '../../chain/views.ts'
import { readHoldings } from '../../staking/holdings.ts'
import { type LockRequest, resolveLock } from '../../staking/lock-end.ts'
import type { Position } from '../../staking/positions.ts'
import { type AddressFlag, chooseAddress } from '../../wallet/address-flag.ts'
import { readRecord } from '../record.ts'
import * as dao from '../views.ts'
import { readVotes, showRows } from './lists.ts'
import { daoCaching } from './service.ts'

const weekSeconds = 604_800n
const mostWeeks = 54

/** An account's voting power now, or the part of it that may still vote on one proposal. */
export async function showPower(context: Context, address: Address, proposal: bigint | undefined): Promise<Result> {
  const reader = createReader(context, { cache: daoCaching })
  const [{ positions, block, standing, verified }, threshold, votes, record] = await Promise.all([
    readHoldings(context, address),
    reader.read(dao.proposalThreshold()),
    optional(context, "the account's votes", readVotes(context, address)),
    proposal === undefined ? undefined : readRecord(context, reader, proposal),
  ])
  const isUsable = async ({ id, lockEnd }: Position): Promise<boolean> => {
    if (lockEnd <= block.timestamp || proposal === undefined) return lockEnd > block.timestamp
    const [createdAt, hasVoted] = await Promise.all([
      reader.read(positionCreatedAt(id)),
      reader.read(dao.hasVotedWithToken(proposal, id)),
    ])
    return createdAt < (record?.createdAt ?? 0n) && !hasVoted
  }
  const verdicts = await Promise.all(positions.map(isUsable))
  const usable = positions.filter((_, index) => verdicts[index])
  const power = usable.reduce((total, position) => total + weigh(position, block.timestamp), 0n)
  const recentVotes = votes?.slice(0, 5) ?? []
  const scope = proposal === undefined ? '' : ' that may still vote on this proposal'
  return {
    message: `This account has a voting power of ${formatAmount(power)} in ${count(usable.length, 'position')}${scope}.`,
    nextAction: 'info_only',
    fields: {
      address,
      proposalId: proposal === undefined ? undefined : printProposalId(proposal),
      votingPower: {
        totalPower: power,
        ...amountFields('power', power),
        tokenCount: usable.length,
        ...amountFields('totalStaked', standing.stake.staked),
      },
      meetsProposalThreshold: standing.stake.staked >= threshold,
      recentVotes,
      totalVotes: votes?.length ?? null,
      verified,
      hints:
        power === 0n
          ? ['Power comes from stake with a week or more of its lock left, made before the proposal.']
          : undefined,
    },
    panels: [
      {
        title: 'voting power',
        rows: [
          ['address', address],
          ['power', formatAmount(power)],
          ['staked', `${formatAmount(standing.stake.staked)} AWP`],
          ['stake to propose', `${formatAmount(threshold)} AWP`],
        ],
      },
      showRows('recent votes', recentVotes),
    ],
  }
}

/** The power that a stake would have if it were made now. Only a share of the balance needs an account. */
export async function foreseePower(
  context: Context,
  query: LockRequest & AddressFlag & { amount: AmountOrAll },
): Promise<Result> {
  const reader = createReader(context)
  const held = async (): Promise<bigint> => reader.read(balance(await chooseAddress(context, query)))
  const [{ timestamp }, threshold, all] = await Promise.all([
    reader.block(),
    reader.read(dao.proposalThreshold()),
    typeof query.amount === 'bigint' ? 0n : held(),
  ])
  const amount = takeAmount(context.host, query.amount, all)
  const lockEnd = timestamp + resolveLock(context.host, query, timestamp)
  // No vote can be in the stake's own second, which matters to a lock of whole weeks.
  const power = weigh({ amount, lockEnd }, timestamp + 1n)
  const lockDays = formatDays(lockEnd - timestamp)
  return {
    message: `${formatAmount(amount)} AWP locked for ${lockDays} days would have a voting power of ${formatAmount(power)}, which falls in steps as the lock runs down.`,
    nextAction: 'info_only',
    fields: {
      ...amountFields('amount', amount),
      lockDays,
      lockEnd: Number(lockEnd),
      votingPower: { totalPower: power, ...amountFields('power', power) },
      meetsProposalThreshold: amount >= threshold,
      hints: [
        'Power is the amount times the whole square root of the weeks left, so a lock beyond 49 weeks only keeps the highest power for longer.',
      ],
    },
  }
}

/** veAWP's formula, which cannot change since that contract cannot be upgraded. Asking it would cost a round trip. */
function weigh({ amount, lockEnd }: Pick<Position, 'amount' | 'lockEnd'>, now: bigint): bigint {
  const weeks = Math.min(Number((lockEnd - now) / weekSeconds), mostWeeks)
  return amount * BigInt(Math.floor(Math.sqrt(weeks)))
}
