import { CarpinError } from '../util/errors.ts'
import { formatSize } from '../util/units.ts'
import { reasonIn, statusError } from './failures.ts'
import { excerpt } from './secrets.ts'

type HeaderFields = Record<string, string | string[] | undefined>

export interface ResponseParts {
  subject: string
  host: string
  status: number
  headers: HeaderFields
  trailers: HeaderFields
  body: AsyncIterable<Uint8Array>
  secrets: string[]
  discard(): void
}

const defaultMaxBytes = 16 * 2 ** 20
const maxErrorBytes = 64 * 1024

const joined = (value: string | string[] | undefined): string | undefined =>
  Array.isArray(value) ? value.join(', ') : value

/** Read the body once, by any one method, or call `discard`: until then it holds a connection. */
export class HttpResponse {
  readonly status: number
  readonly ok: boolean
  /** Who answered, after any redirects. */
  readonly host: string
  /** Leaving the loop early closes the connection. */
  readonly body: AsyncIterable<Uint8Array>
  readonly #parts: ResponseParts

  constructor(parts: ResponseParts) {
    this.#parts = parts
    this.status = parts.status
    this.ok = parts.status >= 200 && parts.status < 300
    this.host = parts.host
    this.body = parts.body
  }

  header(name: string): string | undefined {
    return joined(this.#parts.headers[name.toLowerCase()])
  }

  /** What the names and values of its headers add up to. */
  get headerBytes(): number {
    return Object.keys(this.#parts.headers).reduce((sum, name) => sum + `${name}${this.header(name)}`.length, 0)
  }

  /** Known once the body has been read to its end. */
  trailer(name: string): string | undefined {
    return joined(this.#parts.trailers[name.toLowerCase()])
  }

  discard(): void {
    this.#parts.discard()
  }

  /** Any text from the other side goes through this before it is shown or stored. */
  excerpt(text: string): string {
    return excerpt(text, this.#parts.secrets)
  }

  async bytes(maxBytes = defaultMaxBytes): Promise<Buffer> {
    const chunks: Uint8Array[] = []
    let size = 0
    for await (const chunk of this.body) {
      size += chunk.length
      if (size > maxBytes) throw this.#tooLong(maxBytes)
      chunks.push(chunk)
    }
    return Buffer.concat(chunks)
  }

  async text(maxBytes?: number): Promise<string> {
    return new TextDecoder().decode(await this.bytes(maxBytes))
  }

  /** Gives an object or an array, whose fields are still unchecked. */
  async json<T = unknown>(maxBytes?: number): Promise<T> {
    return this.#parse(await this.text(maxBytes))
  }

  /** Streams newline-delimited JSON objects. */
  async *ndjson<T = unknown>(maxLineBytes = defaultMaxBytes): AsyncGenerator<T> {
    const decoder = new TextDecoder()
    let rest = ''
    for await (const chunk of this.body) {
      const [first = '', ...others] = decoder.decode(chunk, { stream: true }).split('\n')
      const lines = [rest + first, ...others]
      if (lines.some((line) => line.length > maxLineBytes)) throw this.#tooLong(maxLineBytes)
      rest = lines.pop() ?? ''
      for (const line of lines) if (line.trim()) yield this.#parse<T>(line)
    }
    if (rest.trim()) yield this.#parse<T>(rest)
  }

  /** Reads the body as the reason for this status, and gives the error to throw. */
  async error(): Promise<CarpinError> {
    return this.errorFrom(await this.text(maxErrorBytes).catch(() => ''))
  }

  /** The same, for a body that the caller has read. */
  errorFrom(body: string): CarpinError {
    return statusError(this.#parts.subject, this.status, this.excerpt(reasonIn(body)), this.header('retry-after'))
  }

  /** The error for an answer that the protocol does not allow. */
  unexpected(what: string): CarpinError {
    return new CarpinError('remote_error', `${this.#parts.subject} sent an unexpected answer: ${this.excerpt(what)}`, {
      hint: 'Check that the URL points at the right kind of service.',
    })
  }

  #parse<T>(text: string): T {
    try {
      const value: unknown = JSON.parse(text)
      if (typeof value === 'object' && value !== null) return value as T
    } catch {
      // The parser's own message quotes the text, secrets included.
    }
    throw this.unexpected(`it is not JSON (${reasonIn(text) || (text.trim() ? 'a web page' : 'no text')})`)
  }

  #tooLong(maxBytes: number): CarpinError {
    return new CarpinError('limit_exceeded', `${this.#parts.subject} sent more than ${formatSize(maxBytes)}`)
  }
}
