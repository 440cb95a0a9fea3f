import { parseEther, toHex } from 'viem'
import * as z from 'zod'
import { inert } from '../../lib/core/text.ts'
import { nodeError } from '../../lib/sandbox/chain/errors.ts'
import { hex, request } from '../../lib/sandbox/chain/node.ts'
import { compare } from './compare.ts'
import { StepError, startingNames } from './names.ts'
import { observe, type Stage } from './observe.ts'
import type { Scenario, Start, Step } from './scenario-file.ts'

/** Replays one scenario on a node in the `start` state. Resolves to lines about its first failed step, or to none. */
export function replay(url: string, start: Start, { steps }: Scenario): Promise<string[]> {
  return onFreshStage(url, start, async (stage) => {
    for (const [index, step] of steps.entries()) {
      const problems = await check(stage, step)
      if (problems.length > 0) return [`step ${index + 1}: ${describe(step)}`, ...problems]
    }
    return []
  })
}

/** Runs `play` with the clock at `start.time` and every actor able to send, then puts the node back as it was. */
async function onFreshStage<T>(url: string, start: Start, play: (stage: Stage) => Promise<T>): Promise<T> {
  const unlocked = z.array(hex).parse(await request(url, 'eth_accounts'))
  const locked = Object.values(start.actors)
    .map(({ address }) => address)
    .filter((address) => !unlocked.some((account) => account.toLowerCase() === address.toLowerCase()))
  const snapshot = await request(url, 'evm_snapshot')
  try {
    for (const address of locked) {
      await request(url, 'anvil_impersonateAccount', address)
      await request(url, 'anvil_setBalance', address, toHex(parseEther('10000')))
    }
    // Unlike a block's own timestamp, this may go backwards, which a node that has been ticking needs.
    await request(url, 'evm_setTime', Number(start.time))
    const stage = { url, names: startingNames(start), time: start.time }
    await warp(stage, 0n)
    return await play(stage)
  } finally {
    await rewind(url, snapshot)
    for (const address of locked) await request(url, 'anvil_stopImpersonatingAccount', address)
  }
}

/** Mines a block, since views see the time of the latest one. */
async function warp(stage: Stage, seconds: bigint): Promise<void> {
  stage.time += seconds
  if (stage.time > Number.MAX_SAFE_INTEGER) throw new StepError('the clock cannot go that far')
  await request(stage.url, 'evm_setNextBlockTimestamp', Number(stage.time))
  await request(stage.url, 'evm_mine')
}

async function check(stage: Stage, step: Step): Promise<string[]> {
  try {
    if (!('warp' in step)) return compare(stage.names, step.expect, await observe(stage, step))
    await warp(stage, step.warp)
    return []
  } catch (error) {
    if (error instanceof StepError) return [`cannot be run: ${error.message}`]
    throw error
  }
}

async function rewind(url: string, snapshot: unknown): Promise<void> {
  if (await request(url, 'evm_revert', snapshot)) return
  throw nodeError('ANVIL_FAILED', 'The node lost its snapshot, so something else is rewinding it.')
}

function describe(step: Step): string {
  if ('warp' in step) return `warp ${step.warp}`
  const action = 'call' in step ? `${step.from} calls ${step.call}` : `view ${step.view}`
  return inert(`${action}.${step.fn} with ${JSON.stringify(step.args)}`, 400)
}
