// `#scrypt` under Node, whose own runs on another thread.
import crypto from 'node:crypto'

export function scrypt(
  passphrase: string,
  salt: Uint8Array,
  cost: { N: number; r: number; p: number; maxmem: number },
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    crypto.scrypt(passphrase, salt, 32, cost, (error, key) => (error ? reject(error) : resolve(key)))
  })
}
