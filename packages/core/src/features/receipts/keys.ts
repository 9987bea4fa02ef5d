// Ed25519 keys, named by did:key, and their files.
import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto'
import { readdir } from 'node:fs/promises'
import { base58btc } from 'multiformats/bases/base58'
import { ifMissing } from '../../store/files.ts'
import { CarpinError } from '../../util/errors.ts'
import { readSecret, secretPath, writeSecret } from '../../util/secret-files.ts'

export interface Signer {
  did: string
  privateKey: KeyObject
}

const scheme = 'did:key:'
const ed25519Code = Buffer.of(0xed, 0x01)
const didPattern = /^did:key:z6Mk[1-9A-HJ-NP-Za-km-z]{44}$/

export function signerOf(privateKey: KeyObject): Signer {
  const raw = createPublicKey(privateKey).export({ type: 'spki', format: 'der' }).subarray(-32)
  return { did: scheme + base58btc.encode(Buffer.concat([ed25519Code, raw])), privateKey }
}

export function isDid(value: unknown): value is string {
  if (typeof value !== 'string' || !didPattern.test(value)) return false
  return ed25519Code.equals(base58btc.decode(value.slice(scheme.length)).subarray(0, -32))
}

export function publicKeyOf(did: string): KeyObject {
  const x = Buffer.from(base58btc.decode(did.slice(scheme.length)).subarray(-32)).toString('base64url')
  return createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' })
}

const fileName = (did: string): string => `${did.slice(scheme.length)}.pem`

export function keyFile(home: string, did: string): string {
  return secretPath(home, fileName(did))
}

export async function createKey(home: string): Promise<Signer> {
  const signer = signerOf(generateKeyPairSync('ed25519').privateKey)
  await writeSecret(home, fileName(signer.did), signer.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString())
  return signer
}

export async function loadKey(home: string, did: string): Promise<Signer> {
  const pem = await readSecret(home, fileName(did))
  const hint = 'Copy it from the home that made it. If it is lost, "carpin key new --force" starts a new chain.'
  if (pem === undefined)
    throw new CarpinError('not_found', `The signing key ${keyFile(home, did)} is missing`, { hint })
  try {
    const signer = signerOf(createPrivateKey(pem))
    if (signer.did === did) return signer
  } catch {
    // OpenSSL's reason would say no more than the message below.
  }
  throw new CarpinError('invalid_input', `${keyFile(home, did)} does not hold the private key of ${did}`, { hint })
}

/** The keys that this home has files for. */
export async function keysOnDisk(home: string): Promise<string[]> {
  const names = (await readdir(secretPath(home)).catch(ifMissing)) ?? []
  return names.flatMap((name) => (name.endsWith('.pem') ? scheme + name.slice(0, -'.pem'.length) : [])).filter(isDid)
}
