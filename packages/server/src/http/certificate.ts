import { createPrivateKey, X509Certificate } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { createSecureContext } from 'node:tls'
import { CarpinError } from '@carpin/core'
import { toCarpinError } from '@carpin/core/internal'
import type { ServerContext } from '../context/context.ts'

export interface KeyPair {
  cert: Buffer
  key: Buffer
}

const pairHint = 'server.tlsCert is the chain, such as fullchain.pem, and server.tlsKey its key, such as privkey.pem.'

function read(path: string, what: string): Buffer {
  try {
    return readFileSync(path)
  } catch (error) {
    throw new CarpinError('invalid_config', toCarpinError(error, `Cannot read the ${what} ${path}`).message, {
      hint: pairHint,
    })
  }
}

function parsed<T>(parse: () => T, problem: string): T {
  try {
    return parse()
  } catch (cause) {
    const { reason = 'no reason' } = cause as { reason?: string }
    throw new CarpinError('invalid_config', `${problem}. OpenSSL says: ${reason}`, { hint: pairHint, cause })
  }
}

/** The files that TLS is served from, which a renewal replaces while the server runs. */
export class Certificate {
  readonly #certFile: string
  readonly #keyFile: string
  readonly #log: ServerContext['log']
  #stamp = ''

  constructor(certFile: string, keyFile: string, log: ServerContext['log']) {
    this.#certFile = certFile
    this.#keyFile = keyFile
    this.#log = log
  }

  load(): KeyPair {
    this.#stamp = this.#currentStamp()
    const [certFile, keyFile] = [this.#certFile, this.#keyFile]
    const pair = { cert: read(certFile, 'certificate'), key: read(keyFile, "certificate's key") }
    const certificate = parsed(() => new X509Certificate(pair.cert), `${certFile} holds no certificate`)
    const key = parsed(
      // With no passphrase at all, OpenSSL would ask for one on the terminal.
      () => createPrivateKey({ key: pair.key, passphrase: '' }),
      `${keyFile} holds no private key in PEM, or one with a passphrase`,
    )
    if (!certificate.checkPrivateKey(key)) {
      throw new CarpinError('invalid_config', `${keyFile} is not the key of ${certFile}`, { hint: pairHint })
    }
    parsed(() => createSecureContext(pair), `${certFile} cannot be used for TLS`)
    if (Date.parse(certificate.validTo) < Date.now()) {
      this.#log('warn', `The certificate ${certFile} expired on ${certificate.validTo}, so clients will refuse it`)
    }
    return pair
  }

  /** The new pair, if the files have changed. A renewal writes them one by one, so a bad pair only warns. */
  renewed(): KeyPair | undefined {
    if (this.#currentStamp() === this.#stamp) return undefined
    try {
      const pair = this.load()
      this.#log('info', `Took up the renewed certificate ${this.#certFile}`)
      return pair
    } catch (error) {
      this.#log('warn', `The certificate in use is kept: ${toCarpinError(error).message}`)
      return undefined
    }
  }

  #currentStamp(): string {
    const stampOf = (path: string): string => {
      try {
        const { ino, size, ctimeMs } = statSync(path)
        return `${ino} ${size} ${ctimeMs}`
      } catch {
        return 'unreadable'
      }
    }
    return `${stampOf(this.#certFile)} ${stampOf(this.#keyFile)}`
  }
}
