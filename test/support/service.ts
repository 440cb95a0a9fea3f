import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { isLoopback } from '../../lib/core/loopback.ts'
import { awaitIndexing } from '../../lib/sandbox/api/external.ts'
import { connectNode } from '../../lib/sandbox/node/node.ts'

/** Keeps the outside service at `api`, if there is one, in step with the node at `rpc`. */
export function followService(api, rpc) {
  if (api && !(rpc && isLoopback(api))) throw new Error('AWP_TEST_API must be a loopback URL, and needs AWP_TEST_RPC')

  /** Waits until the service has indexed what the test did, and passes `value` on. */
  const settle = async (value) => {
    if (api) await awaitIndexing(api, (await connectNode(rpc).head()).number)
    return value
  }
  /** The real indexer keeps the users, positions and worknets of a rewound chain, so it must start again. */
  const reindex = async () => {
    if (!api || api !== process.env.AWP_TEST_API) return
    const program = process.env.AWP_TEST_API_RESET
    if (!program)
      throw new Error("AWP_TEST_API needs AWP_TEST_API_RESET, a program that empties the service's database")
    await promisify(execFile)(program)
    await settle()
  }
  return { settle, reindex }
}
