// The library's own payload code is the second opinion on ours.
import { createCipheriv, hkdfSync } from 'node:crypto'
import { Decrypter, Encrypter, generateIdentity, identityToRecipient } from 'age-encryption'
import { expect, it } from 'vitest'
import { chunksOf } from '../../../../../test/support/dags.js'
import { collect, seededBytes } from '../../../../../test/support/files.js'
import { decrypt, startEncryption } from './streams.ts'

const identity = await generateIdentity()
const recipient = await identityToRecipient(identity)
const decrypter = new Decrypter()
decrypter.addIdentity(identity)

function newEncrypter() {
  const encrypter = new Encrypter()
  encrypter.addRecipient(recipient)
  return encrypter
}
const opened = (file, step) => collect(decrypt(decrypter, chunksOf(file, step), { label: 'it', onHeader() {} }))

it.each([
  [0, 1],
  [65_535, 7],
  [65_536, 65_536],
  [131_072, 65_552],
  [257 * 65_536 + 1, 100_000],
])('agrees with the library on %i bytes that come %i at a time', async (size, step) => {
  const plaintext = seededBytes(size)
  const { encrypt, encryptedSize } = await startEncryption(newEncrypter())
  const ours = await collect(encrypt(chunksOf(plaintext, step)))
  expect(ours.length).toBe(encryptedSize(size))
  expect(plaintext.equals(await decrypter.decrypt(ours))).toBe(true)
  expect(plaintext.equals(await opened(await newEncrypter().encrypt(plaintext), step))).toBe(true)
})

it('refuses an empty last piece after a full one, though it is authentic', async () => {
  const { header, encrypt } = await startEncryption(newEncrypter())
  const longer = await collect(encrypt(chunksOf(seededBytes(65_537))))
  const salt = longer.subarray(header.length, header.length + 16)
  const key = Buffer.from(hkdfSync('sha256', await decrypter.decryptHeader(header), salt, 'payload', 32))
  const endingIn = (bytes) => {
    const cipher = createCipheriv('chacha20-poly1305', key, Buffer.from('0101'.padStart(24, '0'), 'hex'))
    return Buffer.concat([longer.subarray(0, -17), cipher.update(bytes), cipher.final(), cipher.getAuthTag()])
  }
  expect(await opened(endingIn(Buffer.of(1)))).toHaveLength(65_537)
  await expect(opened(endingIn(Buffer.of()))).rejects.toMatchObject({ code: 'decryption_failed' })
})
