// A bare client of the sandbox's services. It shares no code with lib/awp, so it checks the wire and not our reading of it.
import { parse } from 'lossless-json'
import { encodeFunctionData, parseEther, zeroAddress, zeroHash } from 'viem'
import { abis } from '../../lib/sandbox/chain/abis.ts'
import { actors, addresses } from '../../lib/sandbox/chain/addresses.ts'

export const chainId = 31337

const structs = {
  EIP712Domain: 'string name,string version,uint256 chainId,address verifyingContract',
  SetRecipient: 'address user,address recipient,uint256 nonce,uint256 deadline',
  Bind: 'address agent,address target,uint256 nonce,uint256 deadline',
  Unbind: 'address user,uint256 nonce,uint256 deadline',
  GrantDelegate: 'address user,address delegate,uint256 nonce,uint256 deadline',
  RevokeDelegate: 'address user,address delegate,uint256 nonce,uint256 deadline',
  Allocate: 'address staker,address agent,uint256 worknetId,uint256 amount,uint256 nonce,uint256 deadline',
  Deallocate: 'address staker,address agent,uint256 worknetId,uint256 amount,uint256 nonce,uint256 deadline',
  Permit: 'address owner,address spender,uint256 value,uint256 nonce,uint256 deadline',
  RegisterWorknet: 'address user,WorknetParams params,uint256 nonce,uint256 deadline',
  WorknetParams: 'string name,string symbol,address worknetManager,bytes32 salt,uint128 minStake,string skillsURI',
}

/** A number beyond 2^53 comes back as a bigint, so a test can tell a bare number from a string. */
export async function http(url, body, options) {
  const text = typeof body === 'string' ? body : JSON.stringify(body)
  const reply = await fetch(url, { method: body === undefined ? 'GET' : 'POST', body: text, ...options })
  const answer = await reply.text()
  const toNumber = (digits) => (/^\d{17,}$/.test(digits) ? BigInt(digits) : Number(digits))
  const isJson = reply.headers.get('content-type') === 'application/json'
  return { status: reply.status, headers: reply.headers, body: isJson ? parse(answer, null, toNumber) : answer }
}

export const rpcCall = (method, params, id = 1) => ({ jsonrpc: '2.0', method, params, id })

/** The result of a JSON-RPC call, or `{ error }`. */
async function resultOf(url, method, params) {
  const { body } = await http(url, rpcCall(method, params))
  return body.error ? { error: body.error } : body.result
}

export const api = (sandbox, method, params = {}) => resultOf(`${sandbox.apiUrl}/v2`, method, { chainId, ...params })
export const rpc = (sandbox, method, ...params) => resultOf(sandbox.rpcUrl, method, params)
export const relay = (sandbox, route, body) => http(`${sandbox.apiUrl}/api/relay/${route}`, { chainId, ...body })
export const relayStatus = async (sandbox, hash) => (await http(`${sandbox.apiUrl}/api/relay/status/${hash}`)).body

export async function signTypedData(sandbox, typedData) {
  return (await http(sandbox.walletUrl, { typedData })).body.signature
}

/** Signs `message` with the contract's current nonce. Gives `{ deadline, signature }`. */
export async function sign(sandbox, contract, primaryType, message, deadline) {
  deadline ??= (await sandbox.now()) + 600
  const members = (name) =>
    structs[name].split(',').map((member) => ({ type: member.split(' ')[0], name: member.split(' ')[1] }))
  const names = ['EIP712Domain', primaryType, ...(primaryType === 'RegisterWorknet' ? ['WorknetParams'] : [])]
  const nonce = String(await sandbox.read(contract, 'nonces', [sandbox.address]))
  const name = contract === 'AWPToken' ? 'AWP Token' : contract
  const signature = await signTypedData(sandbox, {
    types: Object.fromEntries(names.map((type) => [type, members(type)])),
    primaryType,
    domain: { name, version: '1', chainId, verifyingContract: addresses[contract] },
    message: { ...message, nonce, deadline: String(deadline) },
  })
  return { deadline, signature }
}

/** A signed body for the `set-recipient` route. */
export async function recipientBody(sandbox, recipient = sandbox.address) {
  const message = { user: sandbox.address, recipient }
  return { ...message, ...(await sign(sandbox, 'AWPRegistry', 'SetRecipient', message)) }
}

/** Funds the account and gives a signed body that stakes 100 AWP for a day. */
export async function stakeBody(sandbox) {
  await sandbox.fund({ awp: 100 })
  const amount = String(parseEther('100'))
  const permit = { owner: sandbox.address, spender: addresses.VeAWPHelper, value: amount }
  return { user: sandbox.address, amount, lockDuration: 86_400, ...(await sign(sandbox, 'AWPToken', 'Permit', permit)) }
}

/** A signed transaction that sets the account's recipient. */
export async function rawTransaction(sandbox, nonce = 0, recipient = actors.alice) {
  const data = encodeFunctionData({ abi: abis.AWPRegistry, functionName: 'setRecipient', args: [recipient] })
  const fees = { gas: '200000', maxFeePerGas: '5000000000', maxPriorityFeePerGas: '1000000' }
  const transaction = { chainId, nonce, to: addresses.AWPRegistry, data, value: '0', ...fees }
  return (await http(sandbox.walletUrl, { transaction })).body.signedTransaction
}

/** Registers a worknet on the chain, leaving it pending. Gives its id. */
export async function registerWorknet(sandbox, owner, salt = zeroHash) {
  await sandbox.send(owner, 'AWPToken', 'approve', [addresses.AWPRegistry, parseEther('1000000')])
  const params = { name: 'New', symbol: 'NEW', worknetManager: zeroAddress, salt, minStake: 0n, skillsURI: '' }
  return (await sandbox.send(owner, 'AWPRegistry', 'registerWorknet', [params])).result
}
