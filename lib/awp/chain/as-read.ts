import type { Host } from '../../core/host.ts'
import type { Result } from '../../core/result.ts'
import { openNet } from '../../net/open.ts'
import { type Context, openAwp } from './context.ts'

/** Makes a command's `run` out of a read. An answer that leans on expired cache entries says so, and how old they are. */
export function asRead<Flags>(
  read: (context: Context, flags: Flags) => Promise<Result>,
): (host: Host, flags: Flags) => Promise<Result> {
  return async (host, flags) => {
    const result = await read(openAwp(host), flags)
    const ageSeconds = openNet(host).staleSeconds()
    return ageSeconds === undefined ? result : { ...result, fields: { ...result.fields, stale: true, ageSeconds } }
  }
}
