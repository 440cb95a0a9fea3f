import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot } from '../../lib/core/package.ts'
import manifest from '../../package.json' with { type: 'json' }

const lock = JSON.parse(readFileSync(join(packageRoot, 'package-lock.json'), 'utf8'))
const { '': own, ...packages } = lock.packages

test('the lock file matches the manifest', () => {
  const { dependencies, devDependencies, engines, version } = manifest
  expect(own).toMatchObject({ dependencies, devDependencies, engines, version })
})

test('the lock file pins each package by its hash, and names no registry', () => {
  const loose = Object.entries(packages).filter(([, { resolved, integrity }]) => resolved || !integrity)
  expect(loose.map(([path]) => path)).toEqual([])
})
