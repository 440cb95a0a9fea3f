import { generateKeyPairSync, sign } from 'node:crypto'

/** One DER element. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)))
  const size = body.length
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255]
  return Buffer.concat([Buffer.from([tag, ...length]), body])
}

const sequence = (...parts) => der(0x30, ...parts)
const oid = (hex) => der(6, Buffer.from(hex, 'hex'))
const [ecdsaWithSha256, commonName, subjectAltName] = ['2a8648ce3d040302', '550403', '551d11'].map(oid)

/** A new self-signed certificate for these host names, with its throwaway key. Node can read these but not make them. */
export function createCertificate(names) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const subject = sequence(der(0x31, sequence(commonName, der(12, 'test'))))
  const validity = sequence(der(0x17, '200101000000Z'), der(0x18, '99991231235959Z'))
  const extension = sequence(subjectAltName, der(4, sequence(...names.map((name) => der(0x82, name)))))
  const body = sequence(
    der(0xa0, der(2, [2])),
    der(2, [1]),
    sequence(ecdsaWithSha256),
    subject,
    validity,
    subject,
    publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(extension)),
  )
  const signed = sequence(body, sequence(ecdsaWithSha256), der(3, [0], sign('sha256', body, privateKey)))
  const lines = signed.toString('base64').replace(/.{1,64}/g, '$&\n')
  return {
    cert: `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`,
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  }
}
