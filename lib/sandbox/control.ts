import * as z from 'zod'
import { coreError, type ToolkitError } from '../core/errors.ts'
import { toJson } from '../core/json.ts'
import { isLoopback } from '../core/loopback.ts'
import type { SandboxFile } from '../core/sandbox-file.ts'
import { nodeError } from './chain/errors.ts'
import { sandboxError } from './errors.ts'
import { post } from './post.ts'
import { type ControlAction, type ControlInput, type ControlReply, controlActions, failure } from './protocol.ts'

const outcome = z.union([z.object({ failure }), z.object({ result: z.unknown() })])

/** Asks a running sandbox to do something. Control traffic is not counted, delayed or hit by faults. */
export async function control<Action extends ControlAction>(
  { controlUrl }: SandboxFile,
  action: Action,
  request: ControlInput<Action>,
  timeoutMs?: number,
): Promise<ControlReply<Action>> {
  let answer: z.output<typeof outcome>
  try {
    const url = z.string().refine(isLoopback).parse(controlUrl)
    answer = outcome.parse(JSON.parse(await post(`${url}/${action}`, toJson(request), timeoutMs)))
  } catch (cause) {
    throw sandboxError('SANDBOX_UNRESPONSIVE', 'The sandbox does not answer.', { cause })
  }
  if ('failure' in answer) throw reviveFailure(answer.failure)
  return controlActions[action].reply.parse(answer.result)
}

/** The error that the server's process raised. */
export function reviveFailure({ code, message }: z.output<typeof failure>): ToolkitError {
  if (isCodeOf(sandboxError.kinds, code)) return sandboxError(code, message)
  if (isCodeOf(nodeError.kinds, code)) return nodeError(code, message)
  return coreError(isCodeOf(coreError.kinds, code) ? code : 'INTERNAL', message)
}

function isCodeOf<Code extends string>(kinds: Record<Code, unknown>, code: string): code is Code {
  return Object.hasOwn(kinds, code)
}
