// What the user approved, matched with the chain's events. It uses neither the toolkit's code nor its journal.
import { identify, isAllowance, subjectOf } from './events.ts'

const isSame = (a, b) => a.text === b.text && a.txHash === b.txHash

/** The allowances by which a wish may be paid. */
export function allowancesOf({ effects, allowances }) {
  const amounts = effects.flatMap((effect) => /^(?:stake|add-to-position) (\S+)/.exec(effect)?.[1] ?? [])
  return allowances ?? amounts.flatMap((amount) => [`approve ${amount}`, `permit ${amount}`])
}

/** A grant lets one effect of one wish happen once. `find` hears of each event that no grant covers. */
export function createConsents(find) {
  let [grants, chain] = [[], []]
  const approvals = new Map()
  const grantsOf = (wish, effect) => grants.filter((it) => it.wish === wish && it.effect === identify(effect))
  const eventsOf = (wish, effect) => grantsOf(wish, effect).flatMap(({ event }) => event ?? [])
  const isOpen = ({ event, isWithdrawn }) => !event && !isWithdrawn

  /** The event by which `effect` holds now, whoever caused it. An account starts unbound. */
  function standing(effect) {
    const last = chain.findLast(({ text }) => subjectOf(text) === subjectOf(effect)) ?? { text: 'unbind' }
    return identify(last.text) === identify(effect) ? last : undefined
  }

  return {
    eventsOf,
    standing,
    /** The wish's latest approval: `{ planId, at }`. */
    latest: (wish) => approvals.get(wish),
    wishes: () => [...approvals.keys()],
    /** The events of `effect` that came after the wish's latest approval. */
    sinceApproval: (wish, effect) =>
      eventsOf(wish, effect).filter((event) => !approvals.get(wish).before.some((it) => isSame(it, event))),
    wasDropped: (wish) => grants.some((it) => it.wish === wish && (it.wasDropped || it.wasReopened)),
    count: () => chain.filter(({ text }) => !isAllowance(text)).length,
    chain: () => chain,

    /** The user said yes to a block. However often they do for one wish, they want each of its effects to hold once. */
    approve(wish, planId, at) {
      approvals.set(wish, { planId, at, before: chain })
      grants = grants.filter((it) => it.wish !== wish || !isOpen(it) || it.wasDropped)
      for (const effect of [...wish.effects, ...allowancesOf(wish)]) {
        const isHad = !isAllowance(effect) && eventsOf(wish, effect).length > 0 && standing(effect)
        if (!isHad && !grantsOf(wish, effect).some(isOpen)) grants.push({ wish, effect: identify(effect) })
      }
    },

    /** The approval has had its use, so that it covers no further signature. */
    spend: (wish) => Object.assign(approvals.get(wish) ?? {}, { at: -Infinity }),

    /** The user was told that an effect will not happen, and may seek it another way. Dropped bytes can still return. */
    withdraw(wish, effect) {
      for (const grant of grantsOf(wish, effect)) if (isOpen(grant) && !grant.wasDropped) grant.isWithdrawn = true
    },

    /** A reorganisation dropped whatever made the wish fail, so its bytes can land until the user is told otherwise again. */
    reopen(wish) {
      for (const grant of grants)
        if (grant.wish === wish && grant.isWithdrawn) Object.assign(grant, { isWithdrawn: false, wasReopened: true })
    },

    /** Takes everything that is now on the chain. Where two wishes want the same effect, `likely` gets it. */
    see(events, likely) {
      for (const grant of grants) {
        if (grant.event && !events.some((it) => isSame(it, grant.event)))
          Object.assign(grant, { event: undefined, wasDropped: true })
      }
      const unmatched = [...chain]
      for (const [index, event] of events.entries()) {
        const seen = unmatched.findIndex((it) => isSame(it, event))
        if (seen >= 0) {
          unmatched.splice(seen, 1)
          continue
        }
        const open = grants.filter((it) => isOpen(it) && it.effect === identify(event.text))
        const grant = open.find(({ wish }) => wish === likely) ?? open.at(-1)
        const isSecond = events.slice(0, index).some(({ text }) => identify(text) === identify(event.text))
        if (grant) grant.event = event
        else find(isSecond ? 'doubled' : 'unapproved', event.text)
      }
      chain = events
    },
  }
}
