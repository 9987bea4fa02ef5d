// age's scrypt recipient. The library's is synchronous, and would stall the event loop for seconds.
import { chacha20poly1305 } from '@noble/ciphers/chacha.js'
import { type Identity, type Recipient, Stanza } from 'age-encryption'
import { base64 } from 'multiformats/bases/base64'
import { concat } from '#platform'
import { scrypt } from '#scrypt'
import { toUtf8 } from '../../format/bytes.ts'
import { CarpinError } from '../../util/errors.ts'

/** log2 of scrypt's N. 18 is age's own, and takes 256 MiB; each step doubles the time and the memory. */
const workFactor = 18
const maxWorkFactor = 20
const label = toUtf8('age-encryption.org/v1/scrypt')
const nonce = new Uint8Array(12)

export function stretch(passphrase: string, salt: Uint8Array, factor = workFactor): Promise<Uint8Array> {
  return scrypt(passphrase, salt, { N: 2 ** factor, r: 8, p: 1, maxmem: 2 ** (maxWorkFactor + 11) }).catch((cause) => {
    const message = `It takes ${2 ** (factor - 10)} MiB of memory to stretch the passphrase, which could not be had`
    throw new CarpinError('limit_exceeded', message, { cause, hint: 'Try again where there is more memory.' })
  })
}

export function passphraseRecipient(passphrase: string): Recipient {
  return {
    async wrapFileKey(fileKey) {
      const salt = crypto.getRandomValues(new Uint8Array(16))
      const body = chacha20poly1305(await stretch(passphrase, concat([label, salt])), nonce).encrypt(fileKey)
      return [new Stanza(['scrypt', base64.baseEncode(salt), String(workFactor)], body)]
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
      const key = await stretch(passphrase, concat([label, base64.baseDecode(salt)]), Number(factor))
      try {
        return chacha20poly1305(key, nonce).decrypt(body)
      } catch {
        return null
      }
    },
  }
}
