import { coreError } from '../../core/errors.ts'
import type { Action, Assessment, Call, Scene } from './action.ts'
import { defuseReactor, infuseGenerator, infuseReactor, transfer } from './alpha.ts'
import { startBuild } from './build.ts'
import { attack, moveFleet } from './combat.ts'
import { explore } from './explore.ts'
import { createAllocation, createSubstation, openAgreement } from './grid.ts'
import { completeBuild, completeRaid, mine, refine } from './proofs.ts'
import { unlisted } from './unlisted.ts'
import { activate, cancelBuild, deactivate, defend, hide, moveStruct, reveal, standDown, trash } from './upkeep.ts'

/** The commands of `structsd tx structs` whose rules are known. */
export const actions: ReadonlyMap<string, Action> = new Map([
  ['agreement-open', openAgreement],
  ['allocation-create', createAllocation],
  ['fleet-move', moveFleet],
  ['planet-explore', explore],
  ['planet-raid-complete', completeRaid],
  ['player-send', transfer],
  ['reactor-defuse', defuseReactor],
  ['reactor-infuse', infuseReactor],
  ['struct-activate', activate],
  ['struct-attack', attack],
  ['struct-build-cancel', cancelBuild],
  ['struct-build-complete', completeBuild],
  ['struct-build-initiate', startBuild],
  ['struct-deactivate', deactivate],
  ['struct-defense-clear', standDown],
  ['struct-defense-set', defend],
  ['struct-generator-infuse', infuseGenerator],
  ['struct-move', moveStruct],
  ['struct-ore-mine-complete', mine],
  ['struct-ore-refine-complete', refine],
  ['struct-stealth-activate', hide],
  ['struct-stealth-deactivate', reveal],
  ['struct-trash', trash],
  ['substation-create', createSubstation],
])

/** Refuses a malformed call, and spells its arguments the way the chain wants them. Reads nothing. */
export function normalizeCall(call: Call): Call {
  const { command, args, allocationType } = call
  if (command.endsWith('-compute')) {
    throw coreError('BAD_FLAGS', `${command} would sign hours after it was approved; use structs-work instead.`, {
      next: { command: 'structs-work', flags: { help: true } },
    })
  }
  if (allocationType !== undefined && command !== 'allocation-create') {
    throw coreError('BAD_FLAGS', '--allocation-type goes with allocation-create only.')
  }
  return { ...call, args: actionOf(call).normalize(command, args) }
}

export function assessCall(scene: Scene, call: Call): Promise<Assessment> {
  return actionOf(call).assess(scene, call)
}

function actionOf({ command, args }: Call): Action {
  const sendsGuildTokens = command === 'player-send' && args.length === 3 && /^\d+uguild\.[\d-]+$/.test(args[2] ?? '')
  return (sendsGuildTokens ? undefined : actions.get(command)) ?? unlisted
}
