import * as z from 'zod'
import { readConfig } from '../core/config.ts'
import type { Host } from '../core/host.ts'

const isRedisUrl = (text: string): boolean => URL.canParse(text) && /^rediss?:\/\/[^/]/.test(text)
const seconds = z.number().min(0.05).max(3600)

const schema = z.object({
  cache: z
    .strictObject({
      store: z
        .string()
        .trim()
        .toLowerCase()
        .pipe(z.enum(['files', 'memory', 'redis']))
        .optional(),
      redisUrl: z.string().trim().refine(isRedisUrl, 'must be a redis:// or rediss:// URL').optional(),
      maxMegabytes: z.number().min(0.01).max(10_000).default(50),
    })
    .refine(({ store, redisUrl }) => store !== 'redis' || redisUrl, 'the redis store needs redisUrl')
    .transform((cache) => ({ ...cache, store: cache.store ?? (cache.redisUrl ? 'redis' : 'files') }))
    .prefault({}),
  network: z
    .strictObject({
      timeoutSeconds: seconds.default(10),
      deadlineSeconds: seconds.default(60),
      requestsPerSecond: z.int().min(1).max(1000).optional(),
    })
    .prefault({}),
})

export type Settings = z.infer<typeof schema>

/** The `cache` and `network` sections of `~/.awp/config.json`. */
export function readSettings(host: Host): Settings {
  return readConfig(host, schema)
}
