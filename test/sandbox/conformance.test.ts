import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { packageRoot } from '../../lib/core/package.ts'
import { request } from '../../lib/sandbox/chain/node.ts'
import { replay } from '../../tools/conformance/replay.ts'
import { readScenarioFile } from '../../tools/conformance/scenario-file.ts'
import { borrowNode, startStandIns } from '../../tools/conformance/target.ts'
import behaviour from '../data/behaviour.json' with { type: 'json' }
import { runProgram, scratchDir } from '../support/cli.ts'

const tsx = createRequire(import.meta.url).resolve('tsx/cli')
const folder = scratchDir()
const { start } = readScenarioFile(join(packageRoot, 'test/data/behaviour.json'))
const node = await startStandIns(start)
afterAll(node.stop)

const conformance = (...words) =>
  runProgram(['node', tsx, 'tools/conformance.ts', ...words], { cwd: packageRoot, env: { INIT_CWD: folder } })

function save(content) {
  const path = join(folder, 'scenarios.json')
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify({ ...behaviour, ...content }))
  return path
}

/** A recorded scenario with one piece of its text replaced. */
function altered(id, before, after) {
  const text = JSON.stringify(behaviour.scenarios.find((scenario) => scenario.id === id))
  expect(text).toContain(before)
  return JSON.parse(text.replace(before, after))
}

test('the recorded scenarios all pass', async () => {
  const run = await conformance(join(packageRoot, 'test/data/behaviour.json'))
  expect(run).toMatchObject({ exitCode: 0, stdout: '77 passed, 0 failed\n' })
})

test('a wrong expectation is shown and counted, and a borrowed node is left as found', async () => {
  const latest = () => request(node.url, 'eth_getBlockByNumber', 'latest', false)
  const before = await latest()
  save({ scenarios: [altered('add-amount', '"returns":"150e18"', '"returns":"151e18"'), behaviour.scenarios[1]] })
  const run = await conformance('scenarios.json', '--rpc', node.url)
  expect(run.exitCode).toBe(1)
  expect(run.stdout).toMatchInlineSnapshot(`
    "FAIL add-amount: Adding tokens keeps the lock end and resets createdAt
      step 7: view veAWP.getUserTotalStaked(address) with ["@alice"]
      wrong result:
        expected "151e18"
        got      "150e18"

    1 passed, 1 failed
    "
  `)
  expect(await latest()).toEqual(before)
})

test('a run that cannot start says why and counts nothing', async () => {
  const run = await conformance()
  expect(run).toMatchObject({ exitCode: 2, stdout: '', stderr: expect.stringContaining('Usage: npm run conformance') })
})

const registered = '["AWPRegistry","UserRegistered","@agent"]'
const bound = '["AWPRegistry","Bound","@agent","@alice"]'

test.each([
  ['wrong result', 'deposit-basic', '"returns":"1"', '"returns":"2"'],
  ['wrong result', 'bind-basic', '"returns":true', '"returns":false'],
  ['wrong result', 'bind-basic', '"returns":"@bob"', '"returns":"@carol"'],
  ['wrong result', 'worknet-activate', '"worknetToken":"@token1"', '"worknetToken":"@manager1"'],
  ['wrong result', 'worknet-ban', ',"activatedAt":"1800000000"', ''],
  ['wrong result', 'add-amount', '{"warp":100}', '{"warp":101}'],
  ['wrong event 1', 'bind-basic', `${registered},${bound}`, `${bound},${registered}`],
  ['wrong event 2', 'bind-basic', `,${bound}`, ''],
  ['wrong event 3', 'bind-basic', bound, `${bound},${bound}`],
  ['wrong event 1', 'bind-basic', registered, '["AWPAllocator","UserRegistered","@agent"]'],
  ['wrong event 2', 'worknet-name-limits', '"@alice",{"repeat":["n",64]}', '"@alice",{"repeat":["n",63]}'],
  ['reverted', 'bind-self-zero', '"SelfBind"', '"CycleDetected"'],
  ['reverted', 'bind-self-zero', '"SelfBind"', 'null'],
  ['reverted', 'bind-self-zero', '"revert":"SelfBind"', '"ok":true'],
  ['reverted', 'vote-bad-input', '"revert":null', '"revert":"NoTokens"'],
  ['reverted', 'deposit-limits', '"args":["17"]', '"args":["18"]'],
  ['did not revert', 'bind-self-zero', '"args":["@agent"]', '"args":["@bob"]'],
  ['"mallory" is not an actor', 'bind-basic', '"from":"agent"', '"from":"mallory"'],
  ['takes 1 argument, not 0', 'bind-basic', '"args":["@alice"]', '"args":[]'],
  ['is not a function signature', 'bind-basic', 'bind(address)', 'bind'],
  ['amount must be a uint256, not "1.5"', 'deposit-basic', '["1000e18","2592000"]', '["1.5","2592000"]'],
  ['the arguments do not fit', 'deposit-basic', '["1000e18","2592000"]', '["1","99e18"]'],
])('%s: %s with %s as %s', async (problem, id, before, after) => {
  const [scenario] = readScenarioFile(save({ scenarios: [altered(id, before, after)] })).scenarios
  expect((await replay(node.url, start, scenario))[1]).toContain(problem)
})

const oneStep = (step) => ({ scenarios: [{ id: 'one', steps: [step] }] })
const paused = { view: 'AWPRegistry', fn: 'paused()', args: [] }

test.each([
  ['', 'it is empty'],
  ['{"start": }', 'is not valid JSON'],
  [{ start: undefined }, 'wrong at start'],
  [{ scenarios: [] }, 'wrong at scenarios'],
  [oneStep({ sleep: 5 }), 'steps.0: must have exactly one of call, view and warp'],
  [oneStep({ warp: -5 }), 'steps.0.warp'],
  [oneStep({ ...paused, expect: { return: false } }), 'steps.0.expect: Unrecognized key: "return"'],
  [oneStep({ ...paused, expect: {} }), 'either a success'],
  [oneStep({ ...paused, expect: { ok: true, revert: null } }), 'either a success'],
])('a bad file is refused: %j', (content, problem) => {
  expect(() => readScenarioFile(save(content))).toThrow(problem)
})

test("the stand-ins take a file's own settings and balances", async () => {
  const own = {
    ...start,
    actors: { ...start.actors, agent: { ...start.actors.agent, awp: 7n } },
    settings: { ...start.settings, guardian: '@bob', votingDelay: 60n },
  }
  const steps = [
    { view: 'AWPToken', fn: 'balanceOf(address)', args: ['@agent'], expect: { returns: '7' } },
    { view: 'AWPRegistry', fn: 'guardian()', args: [], expect: { returns: '@bob' } },
    { view: 'AWPDAO', fn: 'votingDelay()', args: [], expect: { returns: '60' } },
  ]
  const other = await startStandIns(own)
  expect(await replay(other.url, own, { steps }).finally(other.stop)).toEqual([])
})

test('a malformed address, a node on another chain and one without the contracts are refused', async () => {
  await expect(borrowNode('localhost:8545', start)).rejects.toThrow('a node on this machine')
  await expect(borrowNode(node.url, { ...start, chainId: 8453 })).rejects.toThrow('for chain 8453')
  const contracts = { AWPToken: start.actors.bob.address }
  await expect(borrowNode(node.url, { ...start, contracts })).rejects.toThrow('no contract there')
})
