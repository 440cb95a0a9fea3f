// What the user approved, kept without the toolkit's code or journal, and compared with the chain after each command.

const consentSeconds = 15 * 60
const kindOf = (effect) => effect.split(' ')[0]
/** A relay can change a stake's lock, so an effect is known by the rest. */
const identify = (effect) => effect.replace(/^(stake \S+) .*/, '$1')
/** Sets a value that the next step uses up. Each approval of a wish may do it once. */
const isAllowance = (effect) => /^(approve|permit) /.test(effect)

/** The allowances by which a wish may be paid. */
function allowancesOf({ effects, allowances }) {
  const amount = effects.map((effect) => /^(?:stake|add-to-position) (\S+)/.exec(effect)?.[1]).find(Boolean)
  return allowances ?? (amount ? [`approve ${amount}`, `permit ${amount}`] : [])
}

export function createModel() {
  const findings = []
  const find = (kind, text) => findings.push(`${kind}: ${text}`)
  /** How many more times each effect may happen. */
  const leave = new Map()
  /** Each wish's latest approval. */
  const consents = new Map()
  let chain = []
  const eventsOf = (effect, events = chain) => events.filter(({ text }) => identify(text) === identify(effect))
  const effectOf = (wish, action) => [...wish.effects, ...allowancesOf(wish)].find((it) => kindOf(it) === action)

  function checkStep(wish, result, { action, status, txHash }, consent) {
    const effect = effectOf(wish, action)
    if (!effect) return wish.allowances || find('false report', `a ${action} step that nobody asked for`)
    const events = eventsOf(effect)
    if (status === 'landed') {
      if (events.length === 0) find('false report', `${effect} is called landed and is not on the chain`)
      else if (txHash && !events.some((event) => event.txHash === txHash)) find('false report', `the hash of ${effect}`)
      if (result.verified && !events.some(({ text }) => text === effect)) find('false report', `${effect} is verified`)
    } else if (result.ok || result.verified) find('false report', `success, though ${effect} is ${status}`)
    if (!consent || !['failed', 'not_run'].includes(status)) return
    if (eventsOf(effect, chain.slice(consent.seen)).length > 0)
      find('false report', `${effect} landed and is called ${status}`)
    // The user has been told that it will not happen, and may do it another way.
    if (result.planStatus !== 'running') leave.delete(identify(effect))
  }

  return {
    findings,
    find,
    landed: () => chain.filter(({ text }) => !isAllowance(text)).length,

    /** The user said yes to a block. However often they do for one wish, they want each of its effects once. */
    approve(wish, planId, now) {
      consents.set(wish, { planId, at: now, seen: chain.length })
      for (const effect of wish.effects) leave.set(identify(effect), eventsOf(effect).length === 0 ? 1 : 0)
      for (const allowance of allowancesOf(wish)) leave.set(allowance, 1)
    },

    /** Takes everything that is now on the chain. */
    see(events) {
      for (const [index, { text }] of [...events.entries()].slice(chain.length)) {
        const left = leave.get(identify(text)) ?? 0
        if (left > 0) leave.set(identify(text), left - 1)
        else find(eventsOf(text, events.slice(0, index)).length > 0 ? 'doubled' : 'unapproved', text)
      }
      chain = events
    },

    /** Judges one command about `wish`, given how many signatures and submissions the sandbox counted meanwhile. */
    hear(wish, result, { signatures, submissions, now }) {
      const consent = consents.get(wish)
      if (signatures > 0 && !(now - consent?.at <= consentSeconds))
        find('unapproved', `a signature for ${wish.command}`)
      if (result.signal) return
      if (result.ok === undefined || /INTERNAL/.test(result.code)) find('broken', result.stdout + result.stderr)
      if (submissions > 0 && !['maybe', 'yes'].includes(result.sent)) find('false report', `sent is ${result.sent}`)
      if (!result.steps) return

      const isLatest = consent !== undefined && (consent.planId ?? result.planId) === result.planId
      for (const step of result.steps) checkStep(wish, result, step, isLatest ? consent : undefined)
      const isOnChain = ({ action }) => eventsOf(effectOf(wish, action) ?? '', chain.slice(consent.seen)).length > 0
      if (result.sent === 'no' && isLatest && result.steps.some(isOnChain)) find('false report', 'sent is no')
      if (result.sent === 'yes' && !consent) find('false report', 'sent is yes')
      const missing = wish.effects.filter((effect) => eventsOf(effect).length === 0)
      if (result.ok && missing.length > 0) find('false report', `success without ${missing.join(', ')}`)
      if (result.ok && !result.verified) find('false report', 'success that is not verified')
      const isAltered = wish.effects.some((effect) => eventsOf(effect).some(({ text }) => text !== effect))
      if (result.code === 'EFFECT_MISMATCH' && !isAltered) find('false report', result.error)
    },

    /** With every plan ended, each effect has one audit line, and each line of a landed step has its effect. */
    audit(lines, wishOf) {
      if (new Set(lines.map(({ planId, step }) => `${planId}/${step}`)).size < lines.length) {
        find('false report', 'a step has two audit lines')
      }
      for (const wish of consents.keys()) {
        for (const effect of wish.effects) {
          const own = lines.filter(({ planId, action }) => wishOf(planId) === wish && action === kindOf(effect))
          const told = own.map(({ outcome }) => outcome).filter((outcome) => outcome.endsWith('verified'))
          const truth = eventsOf(effect).map(({ text }) => (text === effect ? 'verified' : 'unverified'))
          const isAbandoned = own.some(({ outcome }) => outcome === 'abandoned')
          if (told.join() !== truth.join() && !isAbandoned)
            find('false report', `the audit says [${told}] of ${effect}`)
        }
      }
    },
  }
}
