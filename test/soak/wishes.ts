import { parseEther, toHex } from 'viem'

const someone = (number) => toHex(0xa000_0000 + number, { size: 20 })
const [first, second] = [someone(1), someone(2)]

/** Gives the account AWP, gas, a locked position, two unlocked ones, an allocation and a delegate. */
export async function furnish(sandbox) {
  const { address } = sandbox
  const held = { own: address.toLowerCase(), delegate: someone(3) }
  await sandbox.fund({ awp: 10_000, eth: 10 })
  held.locked = await sandbox.stake({ amount: 5000, days: 1000 })
  held.unlocked = [await sandbox.stake({ amount: 1000, days: 1 }), await sandbox.stake({ amount: 70, days: 1 })]
  await sandbox.send(address, 'AWPAllocator', 'allocate', [address, first, sandbox.worknetId(1), parseEther('1000')])
  await sandbox.send(address, 'AWPRegistry', 'grantDelegate', [held.delegate])
  await sandbox.warp({ days: 2 })
  return held
}

/**
 * Returns a function that draws what a user wants next: a command, and the `effects` that it should have, worked out
 * from the flags alone. No two wishes share an amount or an address, so each event on the chain belongs to one.
 */
export function createWishes(dice, held) {
  let serial = 10
  const wish = (command, flags, ...effects) => ({ command, flags, effects })
  const stake = ({ amount, days }) => `stake ${amount} ${days}d`
  const allocate = ({ amount }, agent) => `allocate ${amount} ${agent}/1`
  const staking = ({ amount, days }) => ({ amount, 'lock-days': days })
  const allocation = (mode) => (it) => {
    const [flags, effect] = [{ agent: first, worknet: 1, amount: it.amount }, `${mode} ${it.amount} ${first}/1`]
    return it.via === 'relay'
      ? wish('relay-allocate', { mode, ...flags }, effect)
      : wish(`onchain-${mode}`, flags, effect)
  }
  const stakeAndAllocate = (it) =>
    wish(`${it.via}-stake`, { ...staking(it), agent: second, worknet: 1 }, stake(it), allocate(it, second))
  const onboard = (it) => {
    const flags = { ...staking(it), target: it.who, worknet: 1 }
    return wish(`${it.via}-onboard`, flags, `bind ${it.who}`, stake(it), allocate(it, it.who))
  }
  const always = [
    ...[stakeAndAllocate, onboard, stakeAndAllocate, onboard, allocation('allocate'), allocation('deallocate')],
    (it) => wish(`${it.via}-stake`, staking(it), stake(it)),
    ({ amount }) => {
      const flags = { 'from-agent': first, 'from-worknet': 1, 'to-agent': second, 'to-worknet': 1, amount }
      return wish('onchain-reallocate', flags, `reallocate ${amount} ${first}/1 ${second}/1`)
    },
    ({ amount }, position = held.locked) =>
      wish('onchain-add-position', { position, amount }, `add-to-position ${amount} #${position}`),
    ({ amount }, position = held.unlocked[0]) =>
      wish('onchain-partial-withdraw', { position, amount }, `partial-withdraw ${amount} #${position}`),
    ({ via, who }) => wish(`${via}-set-recipient`, { recipient: who }, `set-recipient ${who}`),
    ({ via, who }) => wish(`${via}-delegate`, { mode: 'grant', delegate: who }, `grant-delegate ${who}`),
  ]
  const once = new Set([
    (_, position = held.unlocked[1]) => wish('onchain-withdraw', { position }, `withdraw #${position}`),
    ({ via }, { delegate } = held) =>
      wish(`${via}-delegate`, { mode: 'revoke', delegate }, `revoke-delegate ${delegate}`),
    () => ({ ...wish('relay-unbind', {}, 'unbind'), mayBeMet: true }),
    () => ({
      ...wish('relay-start', { mode: 'principal' }, `set-recipient ${held.own}`),
      mayBeMet: true,
      isFree: true,
    }),
  ])

  return () => {
    const kind = dice.pick([...always, ...once])
    once.delete(kind)
    serial++
    const amount = `${1 + dice.below(40)}.${String(serial).padStart(17, '0')}1`
    return kind({
      via: dice.chance(0.65) ? 'relay' : 'onchain',
      amount,
      days: 1 + dice.below(700),
      who: someone(serial),
    })
  }
}
