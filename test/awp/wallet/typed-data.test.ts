import { readFileSync } from 'node:fs'
import { hashTypedData, parseSignature, toHex } from 'viem'
import { expect, test } from 'vitest'
import { buildTypedData } from '../../../lib/awp/wallet/typed-data.ts'
import { verifySignature } from '../../../lib/awp/wallet/verify.ts'

const { vectors } = JSON.parse(readFileSync(new URL('../../data/eip712-vectors.json', import.meta.url), 'utf8'))
const build = ({ typedData }) => buildTypedData(typedData.domain.chainId, typedData.primaryType, typedData.message)
const find = (id) => vectors.find((vector) => vector.id === id)
// No contract takes ActivateWorknet, and the other is a mistake that we must be unable to make.
const buildable = vectors.filter(({ id }) => !['ActivateWorknet', 'Permit-wrong-domain-name'].includes(id))

test.for(buildable)('$id has the recorded digest and signer', async (vector) => {
  expect(hashTypedData(build(vector))).toBe(vector.digest)
  expect(await verifySignature(vector.signer.address, build(vector), vector.signature)).toBe(vector.signature)
})

test('a signature under another domain is refused', async () => {
  const vector = find('Permit-wrong-domain-name')
  await expect(verifySignature(vector.signer.address, build(vector), vector.signature)).rejects.toMatchObject({
    code: 'WRONG_SIGNATURE',
  })
})

test('a high s and a v of 0 or 1 are brought to the form that the contracts take', async () => {
  const vector = find('Bind')
  const { r, s, yParity } = parseSignature(vector.signature)
  const high = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n - BigInt(s)
  const twisted = `${r}${toHex(high, { size: 32 }).slice(2)}0${1 - yParity}`
  expect(await verifySignature(vector.signer.address, build(vector), twisted)).toBe(vector.signature)
})
