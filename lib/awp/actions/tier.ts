import { inOrder } from '../../core/in-order.ts'
import * as views from '../chain/views.ts'
import type { Action } from '../write/action.ts'
import type { Change } from '../write/change.ts'
import { type Scene, withChanges } from '../write/world.ts'
import { describePayee, findPayee } from './payee.ts'

/**
 * An action's own tier is the least that it needs. Whatever it is called, a step is tier 2 if its changes alter who is
 * paid in the end or the code that agents will install.
 */
export function withTierByEffect(action: Action): Action {
  return {
    ...action,
    async review(scene, intent, via) {
      const changes = action.changes(intent, scene.signer, via)
      // A change that the action refuses may have no payee, so its refusal comes first.
      const [finding, redirection] = await inOrder([action.review(scene, intent, via), findRedirection(scene, changes)])
      if (redirection) return { ...finding, tier: 2, estimates: [redirection, ...(finding.estimates ?? [])] }
      return changes.some(({ view }) => views.isSkillsUri(view)) ? { ...finding, tier: 2 } : finding
    },
  }
}

/** The block's line on who stops being paid. Undefined if the same address is paid before and after. */
async function findRedirection({ world, signer }: Scene, changes: Change[]): Promise<[string, string] | undefined> {
  const links = [views.boundTo(signer).key, views.recipient(signer).key]
  if (!changes.some(({ view }) => links.includes(view.key))) return undefined
  const [before, after] = await Promise.all([findPayee(world, signer), findPayee(withChanges(world, changes), signer)])
  return before === after ? undefined : ['Paid until now', before ? describePayee(before, signer) : 'nobody']
}
