// Certificates for loopback, made on the spot so that no key is committed and none expires.
import { generateKeyPairSync, randomBytes, sign, X509Certificate } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { temporaryFolder } from './files.js'

const day = 86_400_000

/** One element of DER. */
function element(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)))
  const { length } = body
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255]
  return Buffer.concat([Buffer.of(tag, ...size), body])
}

const sequence = (...parts) => element(0x30, ...parts)
const oid = (hex) => element(0x06, Buffer.from(hex, 'hex'))
const time = (ms) => element(0x17, `${new Date(ms).toISOString().replace(/\D/g, '').slice(2, 14)}Z`)
const ecdsaWithSha256 = sequence(oid('2a8648ce3d040302'))
const commonName = oid('550403')
const subjectAltName = oid('551d11')

/** A self-signed pair for `localhost` and 127.0.0.1: the files `tlsCert` and `tlsKey`, and `ca` for a client to trust. */
export function makeCertificate({ expired = false } = {}) {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const name = sequence(element(0x31, sequence(commonName, element(0x0c, randomBytes(8).toString('hex')))))
  const hosts = sequence(element(0x82, 'localhost'), element(0x87, [127, 0, 0, 1]))
  const claims = sequence(
    element(0xa0, element(0x02, [2])),
    element(0x02, [1]),
    ecdsaWithSha256,
    name,
    sequence(time(Date.now() - 2 * day), time(Date.now() + (expired ? -day : day))),
    name,
    publicKey.export({ type: 'spki', format: 'der' }),
    element(0xa3, sequence(sequence(subjectAltName, element(0x04, hosts)))),
  )
  const signature = element(0x03, [0], sign('sha256', claims, privateKey))
  const ca = new X509Certificate(sequence(claims, ecdsaWithSha256, signature)).toString()

  const folder = temporaryFolder()
  const [tlsCert, tlsKey] = [join(folder, 'cert.pem'), join(folder, 'key.pem')]
  writeFileSync(tlsCert, ca)
  writeFileSync(tlsKey, privateKey.export({ type: 'pkcs8', format: 'pem' }))
  return { tlsCert, tlsKey, ca }
}
