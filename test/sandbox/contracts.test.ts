import { join } from 'node:path'
import { pad, toHex } from 'viem'
import { formatAbiItem } from 'viem/utils'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { packageRoot } from '../../lib/core/package.ts'
import { abis } from '../../lib/sandbox/chain/abis.ts'
import { startAnvil } from '../../lib/sandbox/chain/anvil.ts'
import { findArtifacts } from '../../lib/sandbox/chain/artifacts.ts'
import { deployStandIns } from '../../lib/sandbox/chain/deploy.ts'
import { replay } from '../../tools/conformance/replay.ts'
import { readScenarioFile } from '../../tools/conformance/scenario-file.ts'

const read = (name) => readScenarioFile(join(packageRoot, 'test/data', name))
const { start } = read('behaviour.json')
const node = await startAnvil({ timestamp: start.time })
const url = process.env.AWP_TEST_RPC ?? node.url

// Deployed with its defaults and not from the file, since those are what the sandbox runs on.
beforeAll(() => deployStandIns(node.url))
afterAll(node.stop)

describe.each(['behaviour.json', 'contract-rules.json'])('%s', (name) => {
  const file = read(name)
  test.each(file.scenarios)('$id: $title', async (scenario) => {
    expect(await replay(url, file.start, scenario)).toEqual([])
  })
})

test('255 links resolve, the 256th can be made but not resolved, and the 257th is refused', async () => {
  const links = Array.from({ length: 258 }, (_, n) => [`link${n}`, { address: pad(toHex(0x10000 + n), { size: 20 }) }])
  const bind = (n, expect) => ({
    call: 'AWPRegistry',
    from: `link${n}`,
    fn: 'bind(address)',
    args: [`@link${n - 1}`],
    expect,
  })
  const resolve = (n, expect) => ({ view: 'AWPRegistry', fn: 'resolveRecipient(address)', args: [`@link${n}`], expect })
  const steps = [
    ...Array.from({ length: 256 }, (_, n) => bind(n + 1, { ok: true })),
    resolve(255, { returns: '@link0' }),
    resolve(256, { revert: 'ChainTooDeep' }),
    bind(257, { revert: 'ChainTooDeep' }),
  ]
  expect(await replay(url, { ...start, actors: Object.fromEntries(links) }, { steps })).toEqual([])
})

test.each(Object.keys(abis))('%s has every function, event and error of its interface', (name) => {
  const shape = (item) =>
    [
      item.type,
      formatAbiItem(item),
      formatAbiItem({ type: 'function', name: 'returns', inputs: item.outputs ?? [] }),
      item.inputs.flatMap(({ indexed }, position) => (indexed ? [position] : [])),
    ].join(' ')
  const { abi } = findArtifacts().contracts[name === 'veAWP' ? 'VeAWP' : name]
  const compiled = abi.filter((item) => item.name).map(shape)
  expect(abis[name].map(shape).filter((item) => !compiled.includes(item))).toEqual([])
})
