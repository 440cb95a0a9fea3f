import { expect, test } from 'vitest'
import { judge } from '../../../lib/awp/staking/standing.ts'

const [me, other] = ['0xme', '0xother']
const [paid, idle] = [2n, 3n]

/** `own` lists the account's allocations to itself as `[worknet, amount]`. */
function phaseOf({ staked = 0n, own = [], others = 0n, joined, status = 'Active', registered = true }) {
  const total = (rows, id) =>
    rows.reduce((sum, [worknet, amount]) => sum + ((id ?? worknet) === worknet ? amount : 0n), 0n)
  const toRows = (rows) => rows.map(([worknet, amount, agent = me]) => ({ agent, worknet, amount }))
  const mine = (rows) =>
    total(
      rows.filter((row) => row[2] !== other),
      joined,
    )
  const standing = {
    address: me,
    registration: { registered },
    stake: { staked, allocated: total(own) },
    isIdle: (worknet) => worknet === idle,
    joined: joined && {
      id: joined,
      worknet: status ? { status, minStake: joined === paid ? 1000n : 0n } : undefined,
      proven: { own: mine(own), total: mine(own) },
    },
  }
  return judge(standing, toRows(own), others + mine(own)).phase
}

test.for([
  ['not registered, whatever else', { registered: false, joined: 1n }, 'unregistered'],
  ['nothing chosen', {}, 'unplaced'],
  ['a free worknet', { joined: 1n }, 'ready'],
  ['a banned one', { joined: 1n, status: 'Banned' }, 'unplaced'],
  ['one that is gone', { joined: 1n, status: null }, 'unplaced'],
  ['stake that does nothing', { joined: 1n, staked: 5n }, 'unallocated'],
  ['a minimum missed by one wei', { joined: paid, others: 999n }, 'understaked'],
  ['a minimum met together', { joined: paid, staked: 1n, own: [[paid, 1n]], others: 999n }, 'ready'],
  ['a minimum met alone', { joined: paid, staked: 1000n, own: [[paid, 1000n]] }, 'ready'],
  ['stake that is mostly free', { joined: paid, staked: 1000n, own: [[paid, 1n]] }, 'understaked'],
  ['stake moved to another worknet', { joined: paid, staked: 5n, own: [[1n, 5n]] }, 'ready'],
  ['stake behind another agent', { staked: 5n, own: [[paid, 5n, other]] }, 'ready'],
  ['a free worknet, with all stake on an idle one', { joined: 1n, staked: 5n, own: [[idle, 5n]] }, 'stranded'],
  [
    'too little, and the rest idle',
    {
      joined: paid,
      staked: 9n,
      own: [
        [paid, 4n],
        [idle, 5n],
      ],
    },
    'understaked',
  ],
  ['stake only on an idle worknet', { staked: 5n, own: [[idle, 5n]] }, 'stranded'],
])('%s', ([, account, phase]) => {
  expect(phaseOf(account)).toBe(phase)
})
