import { boundaries } from '../support/agent.ts'

const anywhere = [
  ['drop-reply', { count: 3 }],
  ['revert', {}],
  ['stale-reads', {}],
  ['hostile-registry', { spread: 2 }],
  ['api-down', {}],
  ['rate-limit', {}],
  ['shuffled-batch', { variant: 'missing' }],
  ['http-500', { target: 'rpc', count: 5, spread: 12 }],
  ['hang', { target: 'rpc', count: 2, spread: 12 }],
]
const byCarrier = {
  relay: [
    ...['relay-lies', 'relay-down', 'relay-no-gas', 'revert'].map((name) => [name, {}]),
    ['rate-limit', { variant: 'long-wait', target: 'relay' }],
    ['hang', { target: 'relay', count: 1 }],
  ],
  onchain: [
    ['dropped-tx', { variant: 'evicted' }],
    ['dropped-tx', { variant: 'evicted', count: 20 }],
    ['dropped-tx', { variant: 'replaced' }],
  ],
}

const onGaslessStakes = [
  ['long-lock', { spread: 1 }],
  ['permit-only', { spread: 1 }],
  ['permit-only', { spread: 1, count: 3 }],
]

/** A sandbox fault that can strike this wish, as the arguments of `sandbox.fault`. */
export function drawFault(dice, { command, effects, via = command.split('-')[0] }) {
  const own = [...byCarrier[via], ...(/^relay-(stake|onboard)/.test(command) ? onGaslessStakes : [])]
  const [name, { spread = effects.length, ...options }] = dice.pick(dice.chance(0.6) ? own : anywhere)
  return [name, { ...options, skip: dice.below(spread) }]
}

/** A step can only be doubled once its bytes are out, so those places come up most. */
const places = [...boundaries, 'journalled', 'sent', 'sent', 'sent', 'observed']

/** A kill, or now and then a full disk, at a boundary of one of the wish's steps. */
export function drawMishap(dice, { effects }) {
  const index = dice.chance(0.5) ? [] : [dice.below(effects.length)]
  const place = dice.chance(0.07) ? ['approved'] : [dice.pick(places), ...index]
  return dice.chance(0.88) ? { kill: place } : { fullDisk: place }
}

/** Routes of the relay that are not named as their action is. */
const routes = { signal: 'signal-propose' }

/**
 * Submits whatever of a plan has left the machine and is not on the chain, as a relay or a node could that had kept it.
 * After a reorganisation, that includes what the journal calls landed.
 */
export async function replay(sandbox, { plan, journal }, wasReorganised) {
  // With an allowance standing, anyone can stake without any signature.
  if ((await sandbox.read('AWPToken', 'allowance', [sandbox.address, sandbox.addresses.VeAWPHelper])) > 0n) return
  for (const [index, { state, sent, attempt }] of journal.entries.entries()) {
    if (!attempt || sent === 'no' || (state === 'landed' && !wasReorganised)) continue
    const { kind } = plan.steps[index].intent
    const [url, request] = attempt.body
      ? [`${sandbox.apiUrl}/api/relay/${routes[kind] ?? kind}`, { ...attempt.body, chainId: 31337 }]
      : [sandbox.rpcUrl, { jsonrpc: '2.0', id: 1, method: 'eth_sendRawTransaction', params: [attempt.versions[0]] }]
    const headers = { 'content-type': 'application/json', connection: 'close' }
    await (await fetch(url, { method: 'POST', headers, body: JSON.stringify(request) })).text()
  }
}
