import type { Address } from 'viem'
import * as z from 'zod'
import { inOrder } from '../../../core/in-order.ts'
import { count } from '../../../core/text.ts'
import { requireAuthority } from '../../account/delegate.ts'
import { tags } from '../../chain/cache-tags.ts'
import { call } from '../../chain/call.ts'
import { contracts } from '../../chain/contracts.ts'
import { wireAddress, wireInteger } from '../../chain/reply.ts'
import { readStake, sumAmounts } from '../../chain/stake-totals.ts'
import * as views from '../../chain/views.ts'
import { defineAction, type RelayForm } from '../../write/action.ts'
import { assumed, type Change, moves, showAwp } from '../../write/change.ts'
import type { Allocation } from '../allocations.ts'
import { stakingError } from '../errors.ts'
import { reviewDestination } from './destination.ts'
import { reviewSource } from './source.ts'

const { awpAllocator } = contracts
const seeStatus = { next: { command: 'query-status' } }

const entry = z.object({ agent: wireAddress, worknet: wireInteger, amount: wireInteger })
const staked = entry.extend({ staker: wireAddress })
const incoming = staked.extend({ belowMinimum: z.boolean() })

const undoing = {
  reversibility: 'It can be allocated again at once. No tokens move.',
  worstCase: 'The agent no longer has this stake behind it, and may stop earning there.',
}

export const allocate = defineAction<z.output<typeof incoming>>({
  kind: 'allocate',
  schema: incoming,
  repetition: 'adds',
  async review(context, intent) {
    const { staker, agent, worknet, amount } = intent
    const [, destination, { free }] = await inOrder([
      requireAuthority(context, staker),
      reviewDestination(context, intent),
      readStake(context.state, staker),
    ])
    if (free < amount) {
      throw stakingError(
        'INSUFFICIENT_UNALLOCATED',
        `${staker} has ${showAwp(free)} of free stake, and this needs ${showAwp(amount)}.`,
        seeStatus,
      )
    }
    return {
      ...destination,
      tier: 1,
      title: `Allocate ${showAwp(amount)} to agent ${agent} on worknet ${worknet}`,
      quantity: { amount, unit: 'AWP' },
      terms: [['Staker', staker]],
      reversibility: 'It can be deallocated at once. No tokens move.',
      worstCase: 'The stake backs this agent and earns nothing: what a worknet pays is up to its operator.',
      checks: [...destination.checks, 'the free stake covers it'],
    }
  },
  changes: (intent) => [shifts(intent.staker, intent, 1n), shiftsTotal(intent.staker, intent.amount)],
  call: ({ staker, agent, worknet, amount }) =>
    call(awpAllocator, 'function allocate(address, address, uint256, uint256)', staker, agent, worknet, amount),
  relay: relayed('allocate', 'Allocate'),
})

/** `all` is pinned as an amount, so the contract's `deallocateAll`, which takes whatever it finds, is never used. */
export const deallocate = defineAction({
  kind: 'deallocate',
  schema: staked,
  repetition: 'adds',
  async review(context, intent) {
    const { staker, agent, worknet, amount } = intent
    const [, warnings] = await inOrder([requireAuthority(context, staker), reviewSource(context, staker, intent)])
    const title = `Deallocate ${showAwp(amount)} from agent ${agent} on worknet ${worknet}`
    return {
      ...undoing,
      tier: 1,
      title,
      quantity: { amount, unit: 'AWP' },
      terms: [['Staker', staker]],
      checks: ['the allocation covers it'],
      warnings,
    }
  },
  changes: (intent) => [shifts(intent.staker, intent, -1n), shiftsTotal(intent.staker, -intent.amount)],
  call: ({ staker, agent, worknet, amount }) =>
    call(awpAllocator, 'function deallocate(address, address, uint256, uint256)', staker, agent, worknet, amount),
  relay: relayed('deallocate', 'Deallocate'),
})

export const batchDeallocate = defineAction({
  kind: 'batch-deallocate',
  schema: z.object({ staker: wireAddress, entries: z.array(entry).min(1) }),
  repetition: 'adds',
  async review(context, { staker, entries }) {
    const warnings = await Promise.all(entries.map((it) => reviewSource(context, staker, it)))
    return {
      ...undoing,
      tier: 1,
      title: `Deallocate ${showAwp(sumAmounts(entries))} from ${count(entries.length, 'allocation')}`,
      quantity: { amount: sumAmounts(entries), unit: 'AWP' },
      terms: entries.map(({ agent, worknet, amount }) => [
        'From',
        `agent ${agent} on worknet ${worknet}: ${showAwp(amount)}`,
      ]),
      checks: ['each allocation covers its part'],
      warnings: warnings.flat(),
    }
  },
  changes: ({ staker, entries }) => [
    ...entries.map((it) => shifts(staker, it, -1n)),
    shiftsTotal(staker, -sumAmounts(entries)),
  ],
  call: ({ staker, entries }) =>
    call(
      awpAllocator,
      'function batchDeallocate(address, address[], uint256[], uint256[])',
      staker,
      entries.map((it) => it.agent),
      entries.map((it) => it.worknet),
      entries.map((it) => it.amount),
    ),
  gas: ({ entries }) => 100_000n + 70_000n * BigInt(entries.length),
  touches: [tags.worknets],
})

export const reallocate = defineAction({
  kind: 'reallocate',
  schema: incoming.extend({ fromAgent: wireAddress, fromWorknet: wireInteger }),
  repetition: 'adds',
  async review(context, intent) {
    const { staker, fromAgent, fromWorknet, agent, worknet, amount } = intent
    const [, warnings, destination] = await inOrder([
      requireAuthority(context, staker),
      reviewSource(context, staker, { agent: fromAgent, worknet: fromWorknet, amount }),
      reviewDestination(context, intent),
    ])
    return {
      ...destination,
      tier: 1,
      title: `Move ${showAwp(amount)} of allocated stake to worknet ${worknet}`,
      quantity: { amount, unit: 'AWP' },
      terms: [
        ['Staker', staker],
        ['From', `agent ${fromAgent} on worknet ${fromWorknet}`],
        ['To', `agent ${agent} on worknet ${worknet}`],
      ],
      reversibility: 'It can be moved back at once, if the old worknet is active. No tokens move.',
      worstCase: 'The agent stops earning on the old worknet and earns nothing on the new one.',
      checks: [...destination.checks, 'the old allocation covers it'],
      warnings: [...warnings, ...destination.warnings],
    }
  },
  changes: ({ staker, fromAgent, fromWorknet, ...to }) => [
    shifts(staker, { agent: fromAgent, worknet: fromWorknet, amount: to.amount }, -1n),
    shifts(staker, to, 1n),
  ],
  call: ({ staker, fromAgent, fromWorknet, agent, worknet, amount }) =>
    call(
      awpAllocator,
      'function reallocate(address, address, uint256, address, uint256, uint256)',
      staker,
      fromAgent,
      fromWorknet,
      agent,
      worknet,
      amount,
    ),
})

function shifts(staker: Address, { agent, worknet, amount }: Allocation, sign: bigint): Change {
  return moves(
    `the allocation to ${agent} on worknet ${worknet}`,
    views.allocation(staker, agent, worknet),
    sign * amount,
  )
}

function shiftsTotal(staker: Address, by: bigint): Change {
  return assumed(moves('the total allocated', views.totalAllocated(staker), by))
}

function relayed(route: string, type: 'Allocate' | 'Deallocate'): RelayForm<z.output<typeof staked>> {
  return {
    route,
    spaces: ['allocator'],
    async sign({ nonces, deadline, sign }, { staker, agent, worknet, amount }) {
      const fields = { staker, agent, worknetId: worknet, amount }
      const signature = await sign(type, { ...fields, nonce: nonces.allocator, deadline })
      return { body: { ...fields, deadline: Number(deadline), signature } }
    },
  }
}
