// Judges each envelope against what was approved, and against the chain as it stood when the command ended.
import { allowancesOf, createConsents } from './consents.ts'
import { identify, isAllowance, isStepOf } from './events.ts'

const consentSeconds = 15 * 60

export function createModel() {
  const findings = []
  const find = (kind, text) => findings.push(`${kind}: ${text}`)
  const consents = createConsents(find)
  /** Wishes whose journal was replaced by an older one, which cannot know what they did since. */
  const forgotten = new Set()

  /** A step has landed while its event is on the chain, even if a later one undid it. */
  const proofsOf = (wish, effect) => [...consents.eventsOf(wish, effect), consents.standing(effect) ?? []].flat()
  const effectsOf = (wish, step) => [...wish.effects, ...allowancesOf(wish)].filter((it) => isStepOf(step, it))

  function checkStep(wish, result, step, isLatest) {
    const { action, status, txHash } = step
    const effects = effectsOf(wish, step)
    if (effects.length === 0 && !wish.isChore) find('unapproved', `a ${action} step that nobody asked for`)
    for (const effect of effects) {
      const proofs = proofsOf(wish, effect)
      if (status === 'landed') {
        const hashes = consents.chain().flatMap((it) => (identify(it.text) === identify(effect) ? it.txHash : []))
        if (proofs.length === 0) find('false step', `${effect} is called landed and is not on the chain`)
        else if (txHash && !hashes.includes(txHash)) find('false step', `the hash of ${effect}`)
      } else if (result.verified) find('false verified', `${effect} is ${status}`)
      if (!isLatest || !['failed', 'not_run'].includes(status)) continue
      if (consents.sinceApproval(wish, effect).length > 0)
        find('false step', `${effect} landed and is called ${status}`)
      if (result.planStatus !== 'running') consents.withdraw(wish, effect)
    }
  }

  function checkPlan(wish, result) {
    const approval = consents.latest(wish)
    const isLatest = approval && (approval.planId ?? result.planId) === result.planId && !forgotten.has(wish)
    for (const step of result.steps) checkStep(wish, result, step, isLatest)

    const isOwn = (effect) => result.steps.some((step) => isStepOf(step, effect))
    const undone = wish.effects.filter((effect) => consents.standing(effect)?.text !== effect)
    const missing = wish.effects.filter((effect) => proofsOf(wish, effect).length === 0)
    // With nothing to resume, `ok` is about the command, and the plan is only told of.
    const isSuccess = result.ok && (result.status !== 'nothing_to_resume' || result.planStatus === 'done')
    if (result.verified && undone.some(isOwn)) find('false verified', `the chain does not show ${undone}`)
    else if (isSuccess && missing.length > 0) find('false ok', `success without ${missing}`)
    else if (isSuccess && !result.verified && undone.length === 0 && !wish.isChore)
      find('false verified', `not verified, though the chain shows ${wish.effects}`)

    const hasLanded = (step) => effectsOf(wish, step).some((it) => consents.sinceApproval(wish, it).length > 0)
    if (result.sent === 'no' && isLatest && result.steps.some(hasLanded)) find('false sent', 'no, though a step landed')
    if (result.sent === 'yes' && !approval) find('false sent', 'yes, though nothing was approved')
    const isAltered = wish.effects.some((effect) => proofsOf(wish, effect).some(({ text }) => text !== effect))
    if (result.code === 'EFFECT_MISMATCH' && !isAltered && !consents.wasDropped(wish)) find('false step', result.error)
  }

  /** Success in answer to a write command says that its goal holds now, whichever plan is named. */
  function checkGoal(wish, result) {
    if (wish.isMetBy && consents.chain().some(({ text }) => wish.isMetBy.test(text))) return
    const holds = (effect) => (wish.effects.length > 1 ? proofsOf(wish, effect).length > 0 : consents.standing(effect))
    const unmet = wish.effects.filter((effect) => !holds(effect))
    if (unmet.length > 0) find(result.verified ? 'false verified' : 'false ok', `${unmet} does not hold now`)
  }

  return {
    findings,
    find,
    approve: consents.approve,
    see: consents.see,
    landed: consents.count,
    /** How many events are on the chain, allowances among them. */
    events: () => consents.chain().length,
    /** The journal of this wish went back to a copy. */
    forget: (wish) => forgotten.add(wish),
    spend: consents.spend,
    reopen: consents.reopen,

    /**
     * Judges one envelope about `wish`. The sandbox counted `signatures` and `submissions` while the command ran.
     * `asked` is the wish whose write command this was, and `sought` one whose lost result the user is looking for.
     */
    hear(wish, result, { signatures, submissions, now, asked, sought }) {
      if (signatures > 0 && !(now - consents.latest(wish)?.at <= consentSeconds))
        find('unapproved', `a signature for ${wish.command}${forgotten.has(wish) ? ' from a restored home' : ''}`)
      if (result.signal) return
      if (result.ok === undefined || /INTERNAL/.test(result.code)) find('broken', result.stdout + result.stderr)
      if (submissions > 0 && !['maybe', 'yes'].includes(result.sent))
        find('false sent', `${result.sent}, though this command sent something`)
      if (result.steps) checkPlan(wish, result)
      else if (result.verified) checkGoal(wish, result)
      if (asked && result.ok && (asked !== wish || !result.verified)) checkGoal(asked, result)
      if (asked?.isOverCap && (result.ok || result.planId)) find('unapproved', `${asked.effects} passes the daily cap`)

      const landed = sought?.effects.filter((effect) => consents.eventsOf(sought, effect).length > 0) ?? []
      const isAboutOther = wish !== sought && consents.latest(wish) !== undefined && result.planId !== undefined
      if (landed.length > 0 && result.sent === 'no' && !isAboutOther && !(wish === sought && result.planId))
        find('false sent', `no, to a user who lost the result of ${landed}`)
    },

    /** With every plan ended, each effect has one audit line, and each line of a landed step has its effect. */
    audit(lines, wishOf) {
      const isPlain = (wish) => wish && !forgotten.has(wish) && !consents.wasDropped(wish)
      const plain = lines.filter(({ planId }) => isPlain(wishOf(planId)))
      if (new Set(plain.map(({ planId, step }) => `${planId}/${step}`)).size < plain.length)
        find('false audit', 'a step has two lines')
      for (const wish of consents.wishes().filter(isPlain)) {
        for (const effect of wish.effects.filter((it) => !isAllowance(it))) {
          const own = plain.filter((line) => wishOf(line.planId) === wish && isStepOf(line, effect))
          const told = own.map(({ outcome }) => outcome).filter((outcome) => outcome.endsWith('verified'))
          const truth = consents.eventsOf(wish, effect).map(({ text }) => (text === effect ? 'verified' : 'unverified'))
          const isAbandoned = own.some(({ outcome }) => outcome === 'abandoned')
          if (told.join() !== truth.join() && !isAbandoned) find('false audit', `[${told}] for ${effect}`)
        }
      }
    },
  }
}
