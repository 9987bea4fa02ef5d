// The keys that sign receipts, which are named by did:key.
import type { KeyObject } from 'node:crypto'
import { readdir } from 'node:fs/promises'
import { base58btc } from 'multiformats/bases/base58'
import { ifMissing } from '../../store/files.ts'
import { CarpinError } from '../../util/errors.ts'
import { readSecret, secretPath } from '../../util/secret-files.ts'
import { parseKey, publicBytesOf, publicKeyFrom, writeNewKey } from '../keys.ts'

export interface Signer {
  did: string
  privateKey: KeyObject
}

const scheme = 'did:key:'
const ed25519Code = Buffer.of(0xed, 0x01)
const didPattern = /^did:key:z6Mk[1-9A-HJ-NP-Za-km-z]{44}$/

const didOf = (publicKey: Uint8Array): string => scheme + base58btc.encode(Buffer.concat([ed25519Code, publicKey]))

export const signerOf = (privateKey: KeyObject): Signer => ({ did: didOf(publicBytesOf(privateKey)), privateKey })

export function isDid(value: unknown): value is string {
  if (typeof value !== 'string' || !didPattern.test(value)) return false
  return ed25519Code.equals(base58btc.decode(value.slice(scheme.length)).subarray(0, -32))
}

export function publicKeyOf(did: string): KeyObject {
  return publicKeyFrom(base58btc.decode(did.slice(scheme.length)).subarray(-32))
}

const fileName = (did: string): string => `${did.slice(scheme.length)}.pem`

export function keyFile(home: string, did: string): string {
  return secretPath(home, fileName(did))
}

export async function createKey(home: string): Promise<Signer> {
  return signerOf(await writeNewKey(home, (publicKey) => fileName(didOf(publicKey))))
}

export async function loadKey(home: string, did: string): Promise<Signer> {
  const pem = await readSecret(home, fileName(did))
  const hint = 'Copy it from the home that made it. If it is lost, "carpin key new --force" starts a new chain.'
  if (pem === undefined)
    throw new CarpinError('not_found', `The signing key ${keyFile(home, did)} is missing`, { hint })
  const privateKey = parseKey(pem)
  if (privateKey && signerOf(privateKey).did === did) return { did, privateKey }
  throw new CarpinError('invalid_input', `${keyFile(home, did)} does not hold the private key of ${did}`, { hint })
}

/** The keys that this home has files for. */
export async function keysOnDisk(home: string): Promise<string[]> {
  const names = (await readdir(secretPath(home)).catch(ifMissing)) ?? []
  return names.flatMap((name) => (name.endsWith('.pem') ? scheme + name.slice(0, -'.pem'.length) : [])).filter(isDid)
}
