import type { Address } from 'viem'
import { ToolkitError } from '../../core/errors.ts'
import { attempt, optional } from '../../core/optional.ts'
import { unlessZero } from '../chain/address.ts'
import type { Context } from '../chain/context.ts'
import type { Reader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'
import { type Assessment, assess } from '../overview/assess.ts'
import { type Allocation, readAllocations } from '../staking/allocations.ts'
import { type Position, readPositions } from '../staking/positions.ts'
import { readStanding, type Standing } from '../staking/standing.ts'
import { readReportedBacking } from '../worknets/backing.ts'
import type { Member } from './members.ts'

/** One account as the chain has it. A list is undefined if it could not be proved whole. */
export interface AccountState extends Member {
  standing: Standing
  assessment: Assessment
  /** Undefined if the chain of bindings is too long to resolve. */
  payee: Address | undefined
  gas: bigint
  awp: bigint
  positions: Position[] | undefined
  allocations: Allocation[] | undefined
  /** The worknets on which the account that it is bound to has put stake behind it. */
  backedOn: readonly bigint[]
}

/** What an earlier run found. It only spares the service a question, and is proved like any other candidate. */
export interface Candidates {
  positions: bigint[]
  agents: Address[]
}

/** Accounts that are read at once with one `reader` share each of their requests. */
export async function readAccount(
  context: Context,
  reader: Reader,
  member: Member,
  known: Candidates | undefined,
): Promise<AccountState> {
  const { address } = member
  const [standing, payee, gas, awp, positions, allocations, backedOn] = await Promise.all([
    readStanding(context, reader, address),
    reader.tryRead(views.resolvedRecipient(address)),
    reader.read(views.gasBalance(address)),
    reader.read(views.balance(address)),
    whereStaked(reader, address, known, () =>
      readPositions(context, reader, address, { known: known?.positions ?? [] }),
    ),
    whereStaked(reader, address, known, () => readAllocations(context, reader, address, known?.agents)),
    readBackedOn(reader, address),
  ])
  const { joined } = standing
  const backing =
    joined?.worknet && joined.proven.total < joined.worknet.minStake
      ? await optional(context, 'the stake that others allocated to an agent', readReportedBacking(context, address))
      : undefined
  const assessment = await assess(context, reader, { standing, allocations: allocations ?? [], backing })
  return { ...member, standing, assessment, payee, gas, awp, positions, allocations, backedOn }
}

/** Most agents hold no stake of their own, and their lists need no reads. */
async function whereStaked<Item>(
  reader: Reader,
  address: Address,
  known: Candidates | undefined,
  read: () => Promise<Item[]>,
): Promise<Item[] | undefined> {
  if (!known) {
    const totals = await Promise.all(
      [views.totalStaked, views.totalAllocated].map((view) => reader.read(view(address))),
    )
    if (totals.every((total) => total === 0n)) return []
  }
  const list = await attempt(read())
  return list instanceof ToolkitError ? undefined : list
}

async function readBackedOn(reader: Reader, agent: Address): Promise<readonly bigint[]> {
  const owner = unlessZero(await reader.read(views.boundTo(agent)))
  return owner ? reader.read(views.allocatedWorknets(owner, agent)) : []
}
