// Keeps callers' secrets out of the ledger: URLs are sealed with this key, and webhook secrets derive from it.
import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto'
import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { replaceFile } from '../../util/durable-file.ts'
import { CarpinError, systemCode, toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import type { ServiceSettings } from './settings.ts'

const nonceLength = 12
const tagLength = 16
const shareKeyHint =
  'Give every process the same service.key or CARPIN_SERVICE_KEY, such as "openssl rand -hex 32" prints.'

export class ServiceKey {
  readonly #key: string

  constructor(key: string) {
    this.#key = key
  }

  /** 32 bytes that only this key and purpose give. */
  derive(purpose: string): Buffer {
    return createHmac('sha256', this.#key).update(purpose).digest()
  }

  /** Only the row with this id can open it again. */
  seal(text: string, id: string): string {
    const nonce = randomBytes(nonceLength)
    const cipher = createCipheriv('aes-256-gcm', this.derive(`seal ${id}`), nonce)
    return Buffer.concat([nonce, cipher.update(text, 'utf8'), cipher.final(), cipher.getAuthTag()]).toString('base64')
  }

  open(sealed: string, id: string): string {
    const bytes = Buffer.from(sealed, 'base64')
    try {
      const decipher = createDecipheriv('aes-256-gcm', this.derive(`seal ${id}`), bytes.subarray(0, nonceLength))
      decipher.setAuthTag(bytes.subarray(-tagLength))
      return Buffer.concat([decipher.update(bytes.subarray(nonceLength, -tagLength)), decipher.final()]).toString()
    } catch {
      throw new CarpinError('invalid_config', 'The URL was sealed with another service key', {
        hint: shareKeyHint,
        retryable: true,
      })
    }
  }
}

async function readKey(path: string): Promise<string | undefined> {
  try {
    return (await readFile(path, 'utf8')).trim() || undefined
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined
    throw toCarpinError(error, 'Cannot read the service key')
  }
}

export async function loadServiceKey({ options, home, ledger }: Context<ServiceSettings>): Promise<ServiceKey> {
  const path = join(home, 'service.key')
  const known = options.service?.key ?? (await readKey(path))
  if (known) return new ServiceKey(known)
  // A key made in one machine's home would be unknown to the others.
  if (options.databaseUrl) {
    throw new CarpinError('invalid_config', 'Webhooks and URL jobs need a service key when the ledger is shared', {
      hint: shareKeyHint,
      retryable: true,
    })
  }
  return ledger.locks.holding('service-key', async () => {
    const made = await readKey(path)
    if (made) return new ServiceKey(made)
    const key = randomBytes(32).toString('hex')
    await replaceFile(path, (temporary) => writeFile(temporary, `${key}\n`, { mode: 0o600 }))
    return new ServiceKey(key)
  })
}
