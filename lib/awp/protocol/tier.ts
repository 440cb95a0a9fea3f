import { inOrder } from '../../core/in-order.ts'
import { describePayee, findPayee } from '../account/payee.ts'
import * as views from '../chain/views.ts'
import type { Action } from '../write/action.ts'
import type { Change } from '../write/change.ts'
import { type WriteContext, withChanges } from '../write/context.ts'

/**
 * An action's own tier is the least that it needs. Whatever it is called, a step is tier 2 if its changes alter who is
 * paid in the end or the code that agents will install.
 */
export function withTierByEffect(action: Action): Action {
  return {
    ...action,
    async review(context, intent, via) {
      const changes = action.changes(intent, context.signer, via)
      // A change that the action refuses may have no payee, so its refusal comes first.
      const [finding, redirection] = await inOrder([
        action.review(context, intent, via),
        findRedirection(context, changes),
      ])
      if (redirection) return { ...finding, tier: 2, estimates: [redirection, ...(finding.estimates ?? [])] }
      return changes.some(({ view }) => views.isSkillsUri(view)) ? { ...finding, tier: 2 } : finding
    },
  }
}

/** The block's line on who stops being paid. Undefined if the same address is paid before and after. */
async function findRedirection(
  { state, signer }: WriteContext,
  changes: Change[],
): Promise<[string, string] | undefined> {
  const links = [views.boundTo(signer).key, views.recipient(signer).key]
  if (!changes.some(({ view }) => links.includes(view.key))) return undefined
  const [before, after] = await Promise.all([findPayee(state, signer), findPayee(withChanges(state, changes), signer)])
  return before === after ? undefined : ['Paid until now', before ? describePayee(before, signer) : 'nobody']
}
