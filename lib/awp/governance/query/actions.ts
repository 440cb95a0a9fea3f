import * as z from 'zod'
import { isRecord, toJson } from '../../../core/json.ts'
import { optional } from '../../../core/optional.ts'
import { choosePage, type PageRequest, withRest } from '../../../core/page.ts'
import type { Panel, Result } from '../../../core/result.ts'
import { count, inert } from '../../../core/text.ts'
import type { Context } from '../../chain/context.ts'
import { printProposalId } from '../../chain/proposal-id.ts'
import { createReader } from '../../chain/reader.ts'
import { callApi } from '../../service/api/call.ts'
import { rows } from '../../service/api/wire.ts'
import { proposalIdOf, proposedCalls, toContent } from '../content.ts'
import { decodeAction, type ProposedCall } from '../decode-action.ts'
import { readRecord } from '../record.ts'
import { askDao, bound, daoCaching, type Loose } from './service.ts'

export interface Actions {
  rows: Loose[]
  /** Whether the calls and the description hash to the proposal's id, which proves both. */
  verified: boolean
}

/** The calls of a proposal, decoded here. The service's own decoding is shown only where it gives no bytes. */
export async function showActions(context: Context, id: bigint, request: PageRequest): Promise<Result> {
  const proposalId = printProposalId(id)
  const [record, listed, detail] = await Promise.all([
    readRecord(context, createReader(context, { cache: daoCaching }), id),
    listActions(context, id),
    optional(context, "the proposal's text", askDao(context, 'getProposal', { proposalId })),
  ])
  const actions = checkActions(context, id, listed, detail?.description)
  const rows = record.isSignal ? [] : actions.rows
  const page = choosePage(request, [rows])
  return {
    message: record.isSignal
      ? 'This is a signal proposal: it makes no call.'
      : `If it passes, the treasury makes ${count(rows.length, 'call')}.`,
    ...withRest({ nextAction: 'info_only' }, page, {
      command: 'query-dao',
      flags: { mode: 'actions', proposal: proposalId },
    }),
    fields: { proposalId, actions: page.of(rows), actionCount: rows.length, verified: actions.verified },
    panels: [showCalls(page.of(rows))],
  }
}

export function listActions(context: Context, id: bigint): Promise<unknown[]> {
  const params = { proposalId: printProposalId(id) }
  return callApi(context, 'governance.decodeProposalActions', params, rows(z.unknown()), { cache: daoCaching })
}

export function checkActions({ host }: Context, id: bigint, listed: unknown[], description: unknown): Actions {
  const parsed = proposedCalls.safeParse(listed).data
  const verified =
    parsed !== undefined && typeof description === 'string' && proposalIdOf(toContent(parsed, description)) === id
  if (!verified) host.warn("The text and calls are the service's word: they could not be matched to the proposal's id.")
  if (!parsed) return { verified, rows: listed.map((it) => bound(isRecord(it) ? it : { action: it }, 1_200)) }
  const print = (call: ProposedCall): Loose => {
    const { summary, args, ...decoded } = decodeAction(call)
    return { target: call.target, value: call.value, ...decoded, args: bound(args, 700), summary: inert(summary, 500) }
  }
  return { verified, rows: parsed.map(print) }
}

export function showCalls(actions: Loose[]): Panel {
  return { title: 'calls', rows: actions.map((it) => (typeof it.summary === 'string' ? it.summary : toJson(it))) }
}
