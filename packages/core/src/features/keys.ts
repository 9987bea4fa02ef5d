// Ed25519 signing keys: their forms, their files in the home, and when one may be made unasked.
import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto'
import type { HomeContext } from '../ledger/context.ts'
import { CarpinError } from '../util/errors.ts'
import { shellWord } from '../util/hints.ts'
import type { JsonSchema } from '../util/json-schema.ts'
import { secretPath, writeSecret } from '../util/secret-files.ts'

export interface KeySettings {
  /** Whether a key that is needed, and not given, is made in the home. True by default, but false where `CI` is set. */
  makeKeys?: boolean | undefined
}

export const keySettingsSchema: Record<string, JsonSchema> = {
  makeKeys: {
    type: 'boolean',
    description: 'whether a signing key that is needed, and not given, is made in the home',
  },
}

/** What a key is for, in words for messages. */
export interface KeyUse {
  /** Such as "the announcements of www". */
  signs: string
  /** The configuration key that gives it. */
  setting: string
  /** A file name for the key with this public half. */
  fileName(publicKey: Uint8Array): string
}

const howToMake = '"openssl genpkey -algorithm ed25519"'

export const publicBytesOf = (key: KeyObject): Buffer =>
  createPublicKey(key).export({ type: 'spki', format: 'der' }).subarray(-32)

export const publicKeyFrom = (bytes: Uint8Array): KeyObject =>
  createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x: Buffer.from(bytes).toString('base64url') }, format: 'jwk' })

/** Takes PKCS #8 in PEM, or its base64 alone, however a store of secrets has broken or joined the lines. */
export function parseKey(text: string): KeyObject | undefined {
  const [, body = text] = /-----BEGIN PRIVATE KEY-----(.*?)-----END/s.exec(text) ?? []
  const der = Buffer.from(body.replace(/\\n|\s/g, ''), 'base64')
  try {
    const key = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' })
    return key.asymmetricKeyType === 'ed25519' ? key : undefined
  } catch {
    return undefined
  }
}

export function configuredKey(text: string, { setting }: KeyUse): KeyObject {
  const key = parseKey(text)
  if (key) return key
  throw new CarpinError('invalid_config', `${setting} is not an Ed25519 private key`, {
    hint: `Give the text of a key file from the home's keys folder, or what ${howToMake} prints.`,
  })
}

export async function writeNewKey(home: string, fileName: KeyUse['fileName']): Promise<KeyObject> {
  const key = generateKeyPairSync('ed25519').privateKey
  await writeSecret(home, fileName(publicBytesOf(key)), key.export({ type: 'pkcs8', format: 'pem' }).toString())
  return key
}

/** For a key that nobody asked for by name. It must outlive the home, so this is said loudly, or refused. */
export async function makeNeededKey(
  { home, options, notify }: HomeContext<KeySettings & { databaseUrl?: string | undefined }>,
  { signs, setting, fileName }: KeyUse,
): Promise<KeyObject> {
  const refuse = (why: string, otherwise = ''): never => {
    throw new CarpinError('invalid_config', `There is no key to sign ${signs}, and ${why}`, {
      hint: `Make one with ${howToMake}, keep it as a secret, and give it as ${setting}.${otherwise}`,
    })
  }
  if (options.databaseUrl) refuse('one made in this home would be unknown to the rest of the fleet')
  if (options.makeKeys === false) refuse('makeKeys is false')
  if (!options.makeKeys && !/^(|0|false)$/i.test(process.env.CI ?? '')) {
    refuse('one made under CI would be lost with its home', ' If this home lasts, set CARPIN_MAKE_KEYS=true.')
  }
  const key = await writeNewKey(home, fileName)
  const file = shellWord(secretPath(home, fileName(publicBytesOf(key))))
  const message = `Made the key that signs ${signs}. Keep a copy: a backup of the ledger leaves it out, and no other key can take its place. To export it, run "cat ${file}", and give that text as ${setting} in any other home.`
  notify({ level: 'warn', message })
  return key
}
