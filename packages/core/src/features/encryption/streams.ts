// age over async iterables. The library makes and opens the header. The payload runs on Node's own ChaCha20-Poly1305,
// which is ten times as fast as the library's.

import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto'
import type { Decrypter, Encrypter } from 'age-encryption'
import { disposable, dispose } from '../../util/dispose.ts'
import { CarpinError } from '../../util/errors.ts'

type Chunks = AsyncIterable<Uint8Array>

const versionLine = Buffer.from('age-encryption.org/v1\n')
const macLine = { start: '\n--- ', length: '\n--- '.length + 43 + 1 }
const maxHeaderSize = 2 ** 20
const cipherName = 'chacha20-poly1305'
const saltLength = 16
const pieceSize = 64 * 1024
const authTagLength = 16

const payloadKey = (fileKey: Uint8Array, salt: Uint8Array): Buffer =>
  Buffer.from(hkdfSync('sha256', fileKey, salt, 'payload', 32))

/**
 * Cuts a payload into the pieces that age seals one by one. A nonce counts them and marks the last, which alone may be
 * short, and is empty only if all is. Each piece is good until the next is asked for.
 */
async function* piecesOf(payload: Chunks, size: number): AsyncGenerator<{ bytes: Uint8Array; nonce: Buffer }> {
  const held = Buffer.allocUnsafe(size)
  const nonce = Buffer.alloc(12)
  let filled = 0
  let count = 0
  for await (const chunk of payload) {
    let rest = chunk
    while (filled + rest.length > size) {
      const head = rest.subarray(0, size - filled)
      if (filled > 0) held.set(head, filled)
      yield { bytes: filled > 0 ? held : head, nonce }
      nonce.writeUIntBE(++count, 5, 6)
      rest = rest.subarray(head.length)
      filled = 0
    }
    held.set(rest, filled)
    filled += rest.length
    dispose(chunk)
  }
  nonce[11] = 1
  yield { bytes: held.subarray(0, filled), nonce }
}

/** One encryption. Its header is unique to it, and the plaintext may depend on that. */
export interface Encryption {
  header: Uint8Array
  /** The whole age file. To be called once, since a key must never seal two plaintexts. */
  encrypt(plaintext: Chunks): AsyncGenerator<Uint8Array>
  encryptedSize(plaintextSize: number): number
}

export async function startEncryption(encrypter: Encrypter): Promise<Encryption> {
  const salt = randomBytes(saltLength)
  let key: Buffer
  // The library shows the file key only to recipients. This one adds nothing to the header.
  encrypter.addRecipient({
    wrapFileKey(fileKey) {
      key = payloadKey(fileKey, salt)
      return []
    },
  })
  const header = (await encrypter.encrypt(new Uint8Array())).subarray(0, -saltLength - authTagLength)
  return {
    header,
    encryptedSize: (size) =>
      header.length + saltLength + size + authTagLength * Math.max(1, Math.ceil(size / pieceSize)),
    async *encrypt(plaintext) {
      yield Buffer.concat([header, salt])
      for await (const { bytes, nonce } of piecesOf(plaintext, pieceSize)) {
        const cipher = createCipheriv(cipherName, key, nonce, { authTagLength })
        yield disposable(cipher.update(bytes))
        cipher.final()
        yield cipher.getAuthTag()
      }
    },
  }
}

/** Reads as far as the payload's first piece. `rest` is what came after that. */
async function readStart(
  file: AsyncIterator<Uint8Array>,
): Promise<{ header: Uint8Array; salt: Uint8Array; rest: Uint8Array }> {
  let start = Buffer.alloc(0)
  for (let next = await file.next(); !next.done; next = await file.next()) {
    start = Buffer.concat([start, next.value])
    if (!versionLine.subarray(0, start.length).equals(start.subarray(0, versionLine.length))) {
      throw new CarpinError('decryption_failed', 'It is not a binary age file', { hint: 'Get it without a key.' })
    }
    const at = start.subarray(0, maxHeaderSize).indexOf(macLine.start)
    if (at < 0 && start.length > maxHeaderSize) throw new CarpinError('limit_exceeded', 'Its age header is over 1 MiB')
    const [headerEnd, saltEnd] = [at + macLine.length, at + macLine.length + saltLength]
    if (at < 0 || start.length < saltEnd) continue
    return {
      header: start.subarray(0, headerEnd),
      salt: start.subarray(headerEnd, saltEnd),
      rest: start.subarray(saltEnd),
    }
  }
  throw new CarpinError('decryption_failed', 'It ends before the end of an age header')
}

/** Each chunk is authentic, and the end is too: a file that was changed or cut short throws. */
export async function* decrypt(
  decrypter: Decrypter,
  file: Chunks,
  { label, onHeader }: { label: string; onHeader(header: Uint8Array): void },
): AsyncGenerator<Uint8Array> {
  const sourceFailure: unknown[] = []
  const source = (async function* () {
    try {
      yield* file
    } catch (error) {
      sourceFailure.push(error)
      throw error
    }
  })()
  try {
    const { header, salt, rest } = await readStart(source)
    onHeader(header)
    const key = payloadKey(await decrypter.decryptHeader(header), salt)
    const payload = (async function* () {
      yield rest
      yield* source
    })()
    let isFirst = true
    for await (const { bytes, nonce } of piecesOf(payload, pieceSize + authTagLength)) {
      if (bytes.length < authTagLength + (isFirst ? 0 : 1)) throw new Error('The last piece is too short')
      isFirst = false
      const decipher = createDecipheriv(cipherName, key, nonce, { authTagLength })
      decipher.setAuthTag(bytes.subarray(-authTagLength))
      const plaintext = decipher.update(bytes.subarray(0, -authTagLength))
      decipher.final()
      yield disposable(plaintext)
    }
  } catch (error) {
    throw sourceFailure[0] ?? explain(error, label)
  } finally {
    await source.return()
  }
}

function explain(error: unknown, label: string): CarpinError {
  if (error instanceof CarpinError) {
    const reason = error.message.replace(/^I/, 'i')
    return new CarpinError(error.code, `Cannot decrypt ${label}: ${reason}`, { hint: error.hint })
  }
  if (error instanceof Error && error.message.startsWith('no identity matched')) {
    return new CarpinError('decryption_failed', `Cannot decrypt ${label}: the key or passphrase is not the right one`, {
      hint: 'Give the identity of one of its recipients, or the passphrase that it was encrypted with.',
    })
  }
  return new CarpinError('decryption_failed', `Cannot decrypt ${label}: it was changed or cut short`, { cause: error })
}
