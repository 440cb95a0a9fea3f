// A home folder can be copied and restored, and the chain cannot. An approval holds only while this journal accounts
// for every nonce that the signer has used since the plan was made.
import { type ToolkitError, toToolkitError } from '../core/errors.ts'
import type { Host } from '../core/host.ts'
import { planError } from './errors.ts'
import type { Entry, Nonces, PlanRecord } from './format.ts'
import { isVerified, type Progress, progressOf, sentOf } from './plan.ts'
import { listRecords } from './store.ts'
import type { Session } from './types.ts'
import { isSameAccount } from './unsettled.ts'

type Signer = Pick<Session, 'nonces'>
type Fields = Record<string, unknown>
/** Gives the plan's session, which is opened only if it is needed. */
export type Open = () => Promise<Session>

/** The first nonce of a space that was used with no entry in the journal. */
export interface Moved {
  space: string
  nonce: bigint
}

/** Refuses to sign for a plan that may have been carried on from another copy of the home folder. */
export async function requireUnmoved(host: Host, session: Signer, record: PlanRecord, now: Nonces): Promise<void> {
  const moved = await findMoved(host, session, record, now)
  if (moved.length === 0) return
  throw planError('PLAN_VOID', `The approval is void, and nothing more was sent. ${describeMoved(record, moved)}`, {
    remedy: 'Show the user the account as it stands. Plan the steps again only if they are still wanted.',
    nextAction: 'tell_user',
    fields: toFields(moved),
    options: {
      status: {
        label: 'See what the account holds now',
        run: { command: record.plan.protocol === 'structs' ? 'structs-status' : 'query-status' },
      },
    },
  })
}

/** Why a step's signed bytes must not be delivered again, if they must not. */
export async function whyOnlyWatched(
  host: Host,
  session: Signer,
  record: PlanRecord,
  { step, entry }: Progress,
): Promise<string | undefined> {
  const adds = step.review.repetition === 'adds'
  if (!session.nonces || !(adds || entry.wasDropped)) return undefined
  const { nonces } = await session.nonces.read()
  const gap = Object.entries(entry.nonces ?? {}).find(([space, own]) => own > (nonces[space] ?? own))
  if (gap && entry.wasDropped) {
    return `The reorganisation also freed ${gap[0]} nonce ${nonces[gap[0]]}, so it cannot land until something else uses that.`
  }
  // The other carrier may have done this step from a copy of the home.
  const moved = adds ? await findMoved(host, session, record, nonces) : []
  return moved.length > 0 ? describeMoved(record, moved) : undefined
}

/** Adds the likely cause to a failed check, since a plan that already ran often fails its own checks. */
export async function withMoved(
  host: Host,
  session: Session,
  record: PlanRecord,
  error: ToolkitError,
): Promise<ToolkitError> {
  const fields = await warnOfMoved(host, async () => session, record)
  return fields ? error.with({ fields }) : error
}

/** The same for a plan that is open or has expired: it may have run since the home was copied. */
export async function doubtUnsent(host: Host, open: Open, record: PlanRecord): Promise<Fields | undefined> {
  const { status } = record.journal
  if ((status !== 'awaiting_approval' && status !== 'expired') || sentOf(record) !== 'no') return undefined
  return warnOfMoved(host, open, record)
}

/** Gives `movedNonces`, which turns `sent` to "maybe", only if the plan's own steps could have used one of them. */
async function warnOfMoved(host: Host, open: Open, record: PlanRecord): Promise<Fields | undefined> {
  try {
    const session = await open()
    const moved = await findMoved(host, session, record, (await session.nonces?.read())?.nonces ?? {})
    if (moved.length === 0) return undefined
    host.warn(describeMoved(record, moved))
    const own = record.plan.steps.flatMap((step) => session.carrier(step).spaces(step))
    return moved.some(({ space }) => own.includes(space)) ? toFields(moved) : undefined
  } catch (thrown) {
    host.warn(`The chain was not asked whether plan ${record.id} ran from a copy: ${toToolkitError(thrown).message}`)
    return undefined
  }
}

function toFields(moved: Moved[]): Fields {
  return { movedNonces: moved.map(({ space, nonce }) => ({ space, nonce: String(nonce) })) }
}

export function describeMoved({ id }: PlanRecord, moved: Moved[]): string {
  const used = moved.map(({ space, nonce }) => (space === 'sequence' ? `sequence ${nonce}` : `${space} nonce ${nonce}`))
  return `Since plan ${id} was made, the account has used ${used.join(' and ')} with no entry in this journal. The plan may already have run from a copy of this home folder that was since restored or moved, or another program may be using the wallet.`
}

export async function findMoved(host: Host, session: Signer, record: PlanRecord, now: Nonces): Promise<Moved[]> {
  if (!session.nonces) return []
  const noted = record.plan.nonces ?? (await recall(host, session, record))
  let moved = Object.entries(noted).map(([space, nonce]): Moved => ({ space, nonce }))
  const isUsed = ({ space, nonce }: Moved): boolean => nonce < (now[space] ?? 0n)
  const journalled = new Set<string>()
  for (const shelf of ['recent', 'past'] as const) {
    if (!moved.some(isUsed)) break
    for (const other of listRecords(host, shelf).records.filter(({ plan }) => isSameAccount(plan, record.plan))) {
      for (const { space, nonce } of noncesIn(session, other, couldHaveUsed)) journalled.add(`${space} ${nonce}`)
    }
    moved = moved.map(({ space, nonce }) => {
      let next = nonce
      while (journalled.has(`${space} ${next}`)) next++
      return { space, nonce: next }
    })
  }
  return moved.filter(isUsed)
}

/** The nonces of a step that holds `spaces`: the one that its attempt names, and the others as they were just read. */
export function noncesTaken(read: Nonces, spaces: string[], named: Nonces | undefined): Nonces {
  return { ...Object.fromEntries(Object.entries(read).filter(([space]) => spaces.includes(space))), ...named }
}

/** A signature that died unused accounts for nothing: its nonce went to something else. */
function couldHaveUsed({ state, proof, mayStillLand }: Entry): boolean {
  return state === 'signed' || Boolean(proof?.txHash) || isVerified(proof) || mayStillLand === true
}

function noncesIn(session: Signer, record: PlanRecord, counts: (entry: Entry) => boolean): Moved[] {
  return progressOf(record).flatMap(({ step, entry }) => {
    const taken = entry.attempt && counts(entry) ? (entry.nonces ?? session.nonces?.of(step, entry.attempt)) : {}
    return Object.entries(taken ?? {}).map(([space, nonce]) => ({ space, nonce }))
  })
}

/**
 * A plan of 0.1.0 noted no nonces. Its own signed steps name some, and the chain may remember the others. The lowest
 * counts, because after a reorganisation the block that the journal names may hold later work.
 */
async function recall(host: Host, session: Signer, record: PlanRecord): Promise<Nonces> {
  const remembered = await session.nonces?.recall?.(record)
  if (!remembered)
    host.warn(`Plan ${record.id} was stored by 0.1.0, so a run of it from a copy of this home folder may go unnoticed.`)
  const lowest = { ...remembered }
  for (const { space, nonce } of noncesIn(session, record, () => true)) {
    if (nonce <= (lowest[space] ?? nonce)) lowest[space] = nonce
  }
  return lowest
}
