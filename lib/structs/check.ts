import type { Host } from '../core/host.ts'
import type { Guidance, Invocation, Result } from '../core/result.ts'
import { type Assessment, blockersOf, type Call, type Condition, waitFor } from './actions/action.ts'
import { assessCall } from './actions/catalog.ts'
import { describeEffect } from './actions/effect.ts'
import { openNode } from './node.ts'
import { hasPaid } from './payees.ts'
import { choosePlayer } from './player.ts'
import { type Request, readRequest } from './request.ts'
import { formatBlocks, toSeconds } from './units.ts'
import { openWorld, type World } from './world.ts'

/** Tests each precondition of an action on fresh state. It needs no key, and signs nothing. */
export async function checkAction(host: Host, request: Request, address: string | undefined): Promise<Result> {
  const resolve = readRequest(request)
  const world = openWorld(openNode(host))
  const scene = { world, signer: address ?? (await likelySigner(world, request)), hasPaid: hasPaid(world.node) }
  const call = await resolve(scene)
  const assessment = await assessCall(scene, call)
  const { summary, tier, conditions, losses = [], effects } = assessment
  const blockers = blockersOf(conditions)
  const ready = blockers.length === 0
  const repeat = { command: 'structs-check', flags: { ...toFlags(request), signer: address } }
  return {
    message: ready ? `Ready: ${summary}.` : explainBlockers(blockers),
    fields: {
      ready,
      summary,
      tier,
      signer: scene.signer,
      conditions: conditions.map(conditionFields),
      losses,
      effects: effects.map(describeEffect),
      call: ready ? call : undefined,
    },
    panels: [
      { title: `${call.command}, tier ${tier}`, rows: conditions.map(describeCondition) },
      { title: 'lost', rows: losses },
    ],
    ...(ready ? wayToAct(world, request, call, assessment) : wayToUnblock(blockers, repeat)),
  }
}

/** One sentence on why a call cannot be made. */
export function explainBlockers(blockers: Condition[]): string {
  return `Not ready: ${blockers.map(({ detail }) => detail).join('; ')}.`
}

export function conditionFields({ waitBlocks, ...condition }: Condition): object {
  return { ...condition, waitBlocks, waitSeconds: waitBlocks === undefined ? undefined : toSeconds(waitBlocks) }
}

export function describeCondition({ met, advisory, detail, fix, waitBlocks }: Condition): string {
  const way = waitBlocks === undefined ? fix : `Wait ${formatBlocks(waitBlocks)}`
  return met ? `[x] ${detail}` : `[${advisory ? '!' : ' '}] ${detail}. ${way}`
}

/** A wait, where time alone clears every blocker. */
export function wayToUnblock(blockers: Condition[], repeat: Invocation | undefined): Guidance {
  const wait = waitFor(blockers)
  return wait === undefined
    ? { nextAction: 'fix_conditions' }
    : { nextAction: 'wait', next: repeat, retryAfterSeconds: toSeconds(wait) }
}

/** Handing in finished work loses nothing. Any other move is a decision, however low its tier. */
function wayToAct({ node }: World, request: Request, { command }: Call, { tier, summary }: Assessment): Guidance {
  const run = { command: 'structs-act', flags: toFlags(request) }
  const hasKey = node.settings.key !== undefined
  if (hasKey && tier === 0 && command.endsWith('-complete')) return { nextAction: 'act', next: run }
  return { nextAction: 'act', options: { A: { label: summary, run, needs: hasKey ? undefined : ['--key'] } } }
}

async function likelySigner(world: World, { player, struct }: Request): Promise<string> {
  const { player: own, key } = world.node.settings
  const owner =
    player === undefined && struct && !own && !key ? (await world.get('struct', struct)).Struct.owner : player
  return (await world.get('player', await choosePlayer(world, owner))).Player.primaryAddress
}

/** A request as it would be typed again. */
export function toFlags({ amount, target, args, ...rest }: Request): Invocation['flags'] {
  return { ...rest, amount: amount && `${amount}ualpha`, target: target?.join(','), args: args && JSON.stringify(args) }
}
