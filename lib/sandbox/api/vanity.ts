import { isAddressEqual, toHex } from 'viem'
import * as z from 'zod'
import { addresses } from '../chain/addresses.ts'
import type { Context } from '../context.ts'
import { type Answer, json, Refusal, type Request, readJson, wrongMethod } from '../http.ts'
import { hex, sandboxChainId } from '../protocol.ts'
import { countRequest } from './rate-limit.ts'
import { checkSalt, mineSalt, readMiningParams } from './salts.ts'

const upload = z.object({ salts: z.array(z.unknown()).default([]) })
const minedSalt = z.object({ salt: hex(32), address: hex(20) })

type Pool = Context['memory']['salts']

/** Answers the routes under `/api/vanity/`. Only a request that names the sandbox's chain reaches its pool. */
export async function answerVanity(context: Context, request: Request, route: string): Promise<Answer | undefined> {
  const query = request.url.searchParams
  const pool = Number(query.get('chainId')) === sandboxChainId ? context.memory.salts : []
  switch (`${request.method} ${route}`) {
    case 'GET mining-params': {
      const { initCodeHash, rule } = await readMiningParams(context.node)
      return json({ factoryAddress: addresses.WorknetTokenFactory, initCodeHash, vanityRule: toHex(rule, { size: 8 }) })
    }
    case 'GET salts/count':
      return json({ available: pool.length })
    case 'GET salts':
      return json(pool.slice(0, Number(query.get('limit')) || 20))
    case 'POST upload-salts':
      return json(await uploadSalts(context, pool, request))
    case 'POST compute-salt':
      return json(await computeSalt(context, pool))
    case 'GET upload-salts':
    case 'GET compute-salt':
      return wrongMethod
    default:
      return undefined
  }
}

async function uploadSalts(context: Context, pool: Pool, request: Request): Promise<object> {
  await countRequest(context, 'uploadSalts')
  const salts = upload.safeParse(readJson(request)).data?.salts
  if (!salts) throw new Refusal('invalid request body')
  if (salts.length === 0) throw new Refusal('empty salts array')
  if (salts.length > 1000) throw new Refusal('max 1000 salts per request')
  const params = await readMiningParams(context.node)
  const before = pool.length
  for (const item of salts.flatMap((item) => minedSalt.safeParse(item).data ?? [])) {
    const address = checkSalt(params, item.salt)
    if (!address || !isAddressEqual(address, item.address) || pool.some((held) => held.address === address)) continue
    pool.push({ salt: item.salt, address })
  }
  const inserted = pool.length - before
  return { inserted, rejected: salts.length - inserted }
}

async function computeSalt(context: Context, pool: Pool): Promise<object> {
  await countRequest(context, 'computeSalt')
  const startedAt = Date.now()
  const pooled = pool.shift()
  const salt = pooled ?? (await mineSalt(await readMiningParams(context.node)))
  if (!salt) throw new Refusal('search timed out', 408)
  return { ...salt, source: pooled ? 'pool' : 'mined', elapsed: `${Date.now() - startedAt}ms` }
}
