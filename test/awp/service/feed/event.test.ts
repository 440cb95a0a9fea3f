import { expect, test } from 'vitest'
import { presetEvents, presets, subscription } from '../../../../lib/awp/service/feed/catalog.ts'
import { addressesOf, parseEvent } from '../../../../lib/awp/service/feed/event.ts'
import { printEvent } from '../../../../lib/awp/service/feed/print.ts'
import { touchedBy } from '../../../../lib/awp/service/feed/touched.ts'

const [a, b] = [`0x${'11'.repeat(20)}`, `0x${'22'.repeat(20)}`]
const txHash = `0x${'ab'.repeat(32)}`
const wei = '5000000000000000000001'
const worknetId = '845300000002'
const parse = (type, data) => parseEvent(JSON.stringify({ type, chainId: 8453, blockNumber: 7, txHash, data }))
const print = (type, data) => printEvent({}, parse(type, data))

/** Each event of the presets, as the service sends it. */
const samples = {
  Deposited: { user: a, tokenId: '1', amount: wei, lockEndTime: 1_800_000_000 },
  PositionIncreased: { tokenId: '1', addedAmount: wei, newLockEndTime: 1_800_000_000 },
  Withdrawn: { user: a, tokenId: '1', amount: wei },
  Allocated: { staker: a, agent: b, worknetId, amount: wei, operator: a },
  Deallocated: { staker: a, agent: b, worknetId, amount: wei, operator: a },
  Reallocated: { staker: a, fromAgent: a, fromSubnet: worknetId, toAgent: b, toSubnet: '845300000003', amount: wei },
  WorknetRegistered: { worknetId, owner: a, name: 'Mine', symbol: 'MINE', worknetManager: '' },
  ...Object.fromEntries(presets.worknets.slice(1).map((type) => [type, { worknetId }])),
  EpochSettled: { epoch: '42', totalEmission: wei, recipientCount: '150' },
  AllocationsSubmitted: { epoch: '42', totalWeight: '3', recipients: [a, b], weights: ['1', '2'] },
  Bound: { addr: a, target: b },
  Unbound: { addr: a },
  RecipientSet: { addr: a, recipient: b },
  DelegateGranted: { staker: a, delegate: b },
  DelegateRevoked: { staker: a, delegate: b },
  ProposalCreated: { proposalId: '255', proposer: a, voteStart: '1', voteEnd: '2', description: 'Raise it' },
  VoteCast: { voter: a, proposalId: '0xff', support: 1, weight: wei, reason: '' },
  ProposalQueued: { proposalId: '255', etaSeconds: '1800000000' },
  ProposalExecuted: { proposalId: '255' },
  ProposalCanceled: { proposalId: '255' },
  ApprovedProposerSet: { proposer: a, approved: true },
  GuardianUpdated: { newGuardian: a },
  InitialAlphaPriceUpdated: { newPrice: '1000000000000000' },
  WorknetTokenFactoryUpdated: { newFactory: a },
  WorknetNFTTransfer: { from: a, to: b, worknetId },
}

test('all 31 events come out under our names, with a whole summary', () => {
  const lines = Object.entries(samples).map(([type, data]) => print(type, data).line)
  expect(lines.map(({ type }) => type)).toEqual(presetEvents)
  expect(lines).toHaveLength(31)
  expect(lines.filter(({ summary }) => /\?|undefined/.test(summary))).toEqual([])
})

test("the subscription has both sets of names, within the service's limit", () => {
  expect(subscription).toEqual(expect.arrayContaining([...Object.keys(samples), ...presetEvents]))
  expect(subscription.length).toBeLessThanOrEqual(50)
})

test('an event with no fields still prints', () => {
  for (const type of subscription) expect(print(type, {}).text).not.toMatch(/undefined|NaN/)
})

test('amounts are exact, even as bare numbers, and keys and ids have one form', () => {
  const bare = parseEvent(`{"type":"Allocated","chainId":8453,"data":{"amount":${wei}}}`)
  expect(printEvent({}, bare).line.data).toEqual({ amount: '5,000.0000', amount_wei: wei })
  expect(print('Reallocated', samples.Reallocated).line.data).toMatchObject({
    fromWorknetId: 845300000002,
    toWorknetId: 845300000003,
  })
  expect(print('WorknetNFTTransfer', samples.WorknetNFTTransfer).line.data.tokenId).toBe(worknetId)
  expect(print('VoteCast', samples.VoteCast).line.data.proposalId).toBe(
    print('ProposalQueued', samples.ProposalQueued).line.data.proposalId,
  )
  expect(print('Deposited', samples.Deposited).text).toBe(
    `$ StakePositionCreated | 0x1111…1111 staked 5,000.0000 AWP | lock ends 2027-01-15 08:00 UTC | https://basescan.org/tx/${txHash}`,
  )
})

test("a stranger's text is inert and bounded, and names no participant", () => {
  const name = `x"\n\u001b[2J\u202e{"ok":true}${'y'.repeat(5_000)}`
  const { line, text } = print('WorknetRegistered', { worknetId, owner: a, name, symbol: b })
  for (const shown of [text, line.summary, line.data.name]) expect(shown).toMatch(/^[^\p{Cc}\p{Cf}]{1,300}$/u)
  expect(addressesOf(parse('WorknetRegistered', { owner: a, name: b, symbol: b }))).toEqual([a])
})

test('a long list is cut for printing and whole for filtering', () => {
  const data = { recipients: [...Array(149).fill(a), b] }
  expect(print('AllocationsSubmitted', data).line.data).toEqual({
    recipients: Array(20).fill(a),
    recipientsOmitted: 130,
  })
  expect(addressesOf(parse('AllocationsSubmitted', data))).toContain(b)
})

test.each([
  ['Bound', [`account:${a}`, `account:${b}`]],
  ['Reallocated', [`account:${a}`, `account:${b}`, `worknet:${worknetId}`, 'worknet:845300000003', 'worknets']],
  ['WorknetPaused', [`worknet:${worknetId}`, 'worknets']],
  ['VoteCast', [`account:${a}`, 'dao']],
  ['EpochSettled', ['emission']],
])('%s touches its own tags and the totals', (type, tags) => {
  expect(touchedBy(parse(type, samples[type]))).toEqual([...tags, 'totals'])
})
