import { join } from 'node:path'
import { encodeAbiParameters, keccak256, parseSignature, toHex } from 'viem'
import { afterAll, describe, expect, test } from 'vitest'
import { packageRoot } from '../../lib/core/package.ts'
import { replay } from '../../tools/conformance/replay.ts'
import { readScenarioFile } from '../../tools/conformance/scenario-file.ts'
import { startStandIns } from '../../tools/conformance/target.ts'
import recorded from '../data/eip712-vectors.json' with { type: 'json' }

const { start } = readScenarioFile(join(packageRoot, 'test/data/behaviour.json'))
const vector = (id) => recorded.vectors.find((each) => each.id === id)
const node = await startStandIns(start)
afterAll(node.stop)

const call = (from, target, args, expect = { ok: true }) => {
  const [contract, fn] = target.split('.')
  return { call: contract, from, fn, args, expect }
}
const nonce = (contract, owner, returns) => ({
  view: contract,
  fn: 'nonces(address)',
  args: [owner],
  expect: { returns },
})
const stake = (amount) => [
  call('alice', 'AWPToken.approve(address,uint256)', ['@veAWP', amount]),
  call('alice', 'veAWP.deposit(uint256,uint64)', [amount, '7776000']),
]
const play = (steps) => replay(node.url, start, { steps })

const vrs = (signature) => {
  const { v, r, s } = parseSignature(signature)
  return [String(v), r, s]
}

/** Most calls take the signed fields in order, without the nonce, and then the signature. */
function argumentsOf({ id, typedData, signature }) {
  const { nonce: _, ...fields } = typedData.message
  if (id === 'Permit-stake') return [fields.owner, fields.value, '7776000', fields.deadline, ...vrs(signature)]
  if (id === 'RegisterWorknet' || id === 'Permit-worknet') {
    const { user, params, deadline } = vector('RegisterWorknet').typedData.message
    return [user, params, deadline, ...['Permit-worknet', 'RegisterWorknet'].flatMap((id) => vrs(vector(id).signature))]
  }
  return [...Object.values(fields), ...(typedData.domain.name === 'AWPDAO' ? [signature] : vrs(signature))]
}

const allocate = 'AWPAllocator.allocate(address,address,uint256,uint256)'
const preconditions = {
  Unbind: [call('agent', 'AWPRegistry.bind(address)', ['@alice'])],
  RevokeDelegate: [call('alice', 'AWPRegistry.grantDelegate(address)', ['@bob'])],
  Allocate: stake('100e18'),
  Deallocate: [...stake('100e18'), call('alice', allocate, ['@alice', '@agent', '3133700000001', '60e18'])],
  ExtendedBallot: [
    ...stake('200000e18'),
    ...stake('100e18'),
    { warp: 1n },
    call('alice', 'AWPDAO.signalPropose(string,uint256[])', ['Poll', []]),
    { warp: 3601n },
  ],
}

test.each(recorded.vectors.filter(({ accepted }) => accepted !== null))(
  '$id is accepted or refused as on the real contracts',
  async (each) => {
    const { id, accepted, revert, submittedTo, signer, typedData } = each
    const steps = [
      ...(preconditions[id] ?? []),
      call('relayer', submittedTo, argumentsOf(each), accepted ? { ok: true } : { revert }),
      nonce(typedData.domain.name.replace(' ', ''), signer.address, accepted ? '1' : '0'),
    ]
    expect(await play(steps)).toEqual([])
  },
)

describe.each([
  ['Propose', 'AWPDAO.proposeBySig(address,address[],uint256[],bytes[],string,uint256[],uint256,bytes)'],
  ['SignalPropose', 'AWPDAO.signalProposeBySig(address,string,uint256[],uint256,bytes)'],
])('a signed %s, which only the stand-in DAO takes,', (id, target) => {
  const signed = vector(id)
  const { message } = signed.typedData
  const submit = (expect, changes = {}) => {
    const args = argumentsOf({ ...signed, typedData: { ...signed.typedData, message: { ...message, ...changes } } })
    return call('relayer', target, args, expect)
  }
  const refused = { revert: 'GovernorInvalidSignature', args: ['@alice'] }

  test("makes the signer's proposal, once, up to the deadline second", async () => {
    const { targets = [start.contracts.AWPDAO], values = ['0'], calldatas = ['0x'], description } = message
    const types = ['address[]', 'uint256[]', 'bytes[]', 'bytes32'].map((type) => ({ type }))
    const content = encodeAbiParameters(types, [targets, values.map(BigInt), calldatas, keccak256(toHex(description))])
    const proposal = String(BigInt(keccak256(content)))
    const created = [proposal, '@alice', targets, values, [''], calldatas, '1800007200', '1800093600', description]
    const steps = [
      ...stake('200000e18'),
      { warp: 3600n },
      submit({ returns: proposal, events: [['AWPDAO', 'ProposalCreated', ...created]] }),
      { view: 'AWPDAO', fn: 'isSignalProposal(uint256)', args: [proposal], expect: { returns: id !== 'Propose' } },
      nonce('AWPDAO', '@alice', '1'),
      submit(refused),
    ]
    expect(await play(steps)).toEqual([])
  })

  test('is refused without stake, when altered and when late, and uses no nonce', async () => {
    const steps = [
      submit({ revert: 'GovernorInsufficientProposerVotes', args: ['@alice', '0', '200000e18'] }),
      ...stake('200000e18'),
      submit(refused, { description: 'Something else' }),
      submit(refused, { tokenIds: ['2'] }),
      submit(refused, { deadline: '1800003601' }),
      { warp: 3601n },
      submit({ revert: 'ExpiredSignature' }),
      nonce('AWPDAO', '@alice', '0'),
    ]
    expect(await play(steps)).toEqual([])
  })
})
