import * as z from 'zod'
import { readConfig } from '../core/config.ts'
import type { Host } from '../core/host.ts'

export interface Settings {
  cache: { store: 'files' | 'memory' | 'redis'; redisUrl?: string | undefined; maxMegabytes: number }
  network: { timeoutSeconds: number; deadlineSeconds: number; requestsPerSecond?: number | undefined }
}

const defaults: Settings = {
  cache: { store: 'files', maxMegabytes: 50 },
  network: { timeoutSeconds: 10, deadlineSeconds: 60 },
}

const isRedisUrl = (text: string): boolean => URL.canParse(text) && /^rediss?:\/\/[^/]/.test(text)

const schema: z.ZodType<Settings> = z.lazy(() => {
  const seconds = z.number().min(0.05).max(3600)
  const cache = z
    .strictObject({
      store: z
        .string()
        .trim()
        .toLowerCase()
        .pipe(z.enum(['files', 'memory', 'redis']))
        .optional(),
      redisUrl: z.string().trim().refine(isRedisUrl, 'must be a redis:// or rediss:// URL').optional(),
      maxMegabytes: z.number().min(0.01).max(10_000).default(defaults.cache.maxMegabytes),
    })
    .refine(({ store, redisUrl }) => store !== 'redis' || redisUrl, 'the redis store needs redisUrl')
    .transform((it) => ({ ...it, store: it.store ?? (it.redisUrl ? 'redis' : defaults.cache.store) }))
  const network = z.strictObject({
    timeoutSeconds: seconds.default(defaults.network.timeoutSeconds),
    deadlineSeconds: seconds.default(defaults.network.deadlineSeconds),
    requestsPerSecond: z.int().min(1).max(1000).optional(),
  })
  return z.object({ cache: cache.prefault({}), network: network.prefault({}) })
})

/** The `cache` and `network` sections of `~/.awp/config.json`. */
export function readSettings(host: Host): Settings {
  return readConfig(host, schema, defaults)
}
