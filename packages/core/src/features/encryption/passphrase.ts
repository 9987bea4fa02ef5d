// age's scrypt recipient on Node's own scrypt. The library's is synchronous, and would stall the event loop for seconds.
import { createCipheriv, createDecipheriv, randomBytes, scrypt } from 'node:crypto'
import { type Identity, type Recipient, Stanza } from 'age-encryption'
import { CarpinError } from '../../util/errors.ts'

/** log2 of scrypt's N. 18 is age's own, and takes 256 MiB; each step doubles the time and the memory. */
const workFactor = 18
const maxWorkFactor = 20
const label = Buffer.from('age-encryption.org/v1/scrypt')
const cipher = 'chacha20-poly1305'
const nonce = Buffer.alloc(12)
const tag = { authTagLength: 16 }

export function stretch(passphrase: string, salt: Uint8Array, factor = workFactor): Promise<Buffer> {
  const cost = { N: 2 ** factor, r: 8, p: 1, maxmem: 2 ** (maxWorkFactor + 11) }
  return new Promise((resolve, reject) => {
    scrypt(passphrase, salt, 32, cost, (error, key) => (error ? reject(error) : resolve(key)))
  })
}

export function passphraseRecipient(passphrase: string): Recipient {
  return {
    async wrapFileKey(fileKey) {
      const salt = randomBytes(16)
      const sealer = createCipheriv(cipher, await stretch(passphrase, Buffer.concat([label, salt])), nonce, tag)
      const body = Buffer.concat([sealer.update(fileKey), sealer.final(), sealer.getAuthTag()])
      return [new Stanza(['scrypt', salt.toString('base64').replace(/=+$/, ''), String(workFactor)], body)]
    },
  }
}

export function passphraseIdentity(passphrase: string): Identity {
  return {
    async unwrapFileKey(stanzas) {
      const stanza = stanzas.find(({ args }) => args[0] === 'scrypt')
      if (!stanza) return null
      const { args, body } = stanza
      const [, salt, factor] = /^scrypt ([A-Za-z0-9+/]{21}[AQgw]) ([1-9]\d{0,8})$/.exec(args.join(' ')) ?? []
      if (!salt || stanzas.length > 1 || body.length !== 32) throw new Error('invalid scrypt stanza')
      if (Number(factor) > maxWorkFactor) {
        throw new CarpinError('limit_exceeded', `Its scrypt work factor is ${factor}, and the most is ${maxWorkFactor}`)
      }
      const key = await stretch(passphrase, Buffer.concat([label, Buffer.from(salt, 'base64')]), Number(factor))
      const opener = createDecipheriv(cipher, key, nonce, tag)
      opener.setAuthTag(body.subarray(16))
      try {
        return Buffer.concat([opener.update(body.subarray(0, 16)), opener.final()])
      } catch {
        return null
      }
    },
  }
}
