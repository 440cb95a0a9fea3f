import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import manifest from '../../package.json' with { type: 'json' }

export const packageName: string = manifest.name
export const packageVersion: string = manifest.version

/** This file and every bundle lie two folders below the root. */
export const packageRoot: string = fileURLToPath(new URL('../..', import.meta.url))
export const launcherPath: string = join(packageRoot, 'scripts', 'awp.mjs')
