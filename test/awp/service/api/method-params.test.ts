import { expect, test } from 'vitest'
import { checkParams, paramsJson } from '../../../../lib/awp/service/api/method-params.ts'
import { findMethod } from '../../../../lib/awp/service/api/methods.ts'

const alice = '0x70997970C51812dc3A010C7d01b50e0d17dc79C8'
const check = (method, text) => checkParams(findMethod(method), paramsJson.parse(text), 8453)

test.for([
  ['subnets.get', '{"worknetId":2}', { worknetId: '845300000002', chainId: 8453 }],
  ['worknets.get', '{"worknetId":"#2","chainId":"56"}', { worknetId: '5600000002', chainId: 56 }],
  ['worknets.list', '{"status":"active","limit":"5","chainId":null}', { status: 'Active', limit: 5 }],
  [
    'governance.getProposal',
    `{"proposalId":${2n ** 255n + 1n}}`,
    { proposalId: `0x8${'0'.repeat(62)}1`, chainId: 8453 },
  ],
  ['governance.getUserProposals', `{"proposer":"${alice}"}`, { address: alice, proposer: alice, chainId: 8453 }],
  ['emission.getEpochDetail', '{"epochId":0}', { epochId: 0, chainId: 8453 }],
  ['stats.global', '', { chainId: 8453 }],
])('%s %s goes out in the types that the service wants', ([method, text, sent]) => {
  expect(check(method, text)).toEqual(sent)
})

test.for([
  ['users.get', '{}', 'needs address'],
  ['users.get', `{"address":"${alice.replace('C5', 'c5')}"}`, 'wrong checksum'],
  ['users.get', '{"address":["0x"]}', 'must be a string or a number'],
  ['users.list', '{"limit":101}', 'from 1 to 100'],
  ['users.list', '{"page":1.5}', 'not a whole number'],
  ['users.list', '{"chainid":1}', 'did you mean chainId'],
  ['worknets.list', '{"status":"Queued"}', 'must be one of Pending, Active'],
  ['agents.batchInfo', '{"agents":[],"worknetId":1}', '1 to 100 addresses'],
  ['constructor', '{}', 'No read method'],
])('%s %s is refused', ([method, text, cause]) => {
  expect(() => check(method, text)).toThrow(cause)
})
