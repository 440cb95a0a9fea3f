import { join } from 'node:path'
import type { Host } from '../../core/host.ts'
import type { Settings } from '../settings.ts'
import { createFileStore } from './files.ts'
import type { Store } from './store.ts'

/** The store that the settings name. */
export async function chooseStore(host: Host, { cache }: Settings): Promise<Store> {
  const maxBytes = Math.floor(cache.maxMegabytes * 1024 * 1024)
  return createFileStore({ cacheDir: host.cacheDir, budgetDir: join(host.stateDir, 'budgets'), maxBytes })
}
