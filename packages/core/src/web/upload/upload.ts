import { splitSettings } from '../../features/encryption/layout.ts'
import { resolveLayout } from '../../format/unixfs/write/profiles.ts'
import { parseRetryAfter, statusError } from '../../net/failures.ts'
import type { EncryptOptions } from '../../pins/types.ts'
import { sameRoot, tryParseCid } from '../../util/cid.ts'
import { CarpinError, type ErrorCode, toCarpinError } from '../../util/errors.ts'
import { outline, type PackInput, type PackOptions } from '../pack.ts'
import { type Post, type Reply, send } from './send.ts'

export interface UploadOptions extends PackOptions, EncryptOptions {
  /** A carpin server, such as `https://pins.example.org`. In a page it may be relative. */
  server: string | URL
  /** In a page, give an upload token: any other lasts, and allows more. */
  token?: string | undefined
  /** The pin's name. A File's own by default, unless it is encrypted. */
  name?: string | undefined
  /** Provider names. All of the server's by default. */
  to?: readonly string[] | undefined
  /** How many of the providers should hold it. */
  copies?: number | undefined
  /** With `false`, resolves once the server has stored it. By default its providers must have accepted it too. */
  wait?: boolean | undefined
}

export interface UploadResult {
  cid: string
  /** The pin's id. */
  id: string
  /** The CAR's length in bytes. */
  size: number
}

const optionNames = Object.keys({
  server: true,
  token: true,
  name: true,
  to: true,
  copies: true,
  wait: true,
  encryptTo: true,
  passphrase: true,
  signal: true,
  onProgress: true,
  onSkip: true,
  profile: true,
  hidden: true,
  wrap: true,
  ignore: true,
  include: true,
  preserveMode: true,
  preserveMtime: true,
  chunkSize: true,
  width: true,
  rawLeaves: true,
  cidVersion: true,
  trickle: true,
  shard: true,
} satisfies Record<keyof UploadOptions, true>)

/** With a misspelt `encryptTo` or `ignore`, it would publish what cannot be taken back. */
function checkOptions(options: UploadOptions | undefined): void {
  if (!options) throw new CarpinError('invalid_argument', 'upload needs options, such as { server, token }')
  const stray = Object.keys(options).find((key) => !optionNames.includes(key))
  if (stray !== undefined) {
    throw new CarpinError('invalid_argument', `upload has no option ${JSON.stringify(stray)}`, {
      hint: `Its options are: ${optionNames.join(', ')}.`,
    })
  }
  if (!Array.isArray(options.to ?? [])) throw new CarpinError('invalid_argument', 'to takes a list of provider names')
}

function urlOf({ server, name, to, copies, wait }: UploadOptions): URL {
  let url: URL | undefined
  try {
    if (server) url = new URL(server, globalThis.location?.href)
  } catch {
    // Refused below, in words that do not repeat a password.
  }
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new CarpinError('invalid_argument', 'The server must be an http or https URL, with no password in it')
  }
  url.pathname = url.pathname.replace(/\/*$/, '/upload')
  for (const [key, value] of Object.entries({ name, to: to?.join(','), copies, wait })) {
    if (value !== undefined) url.searchParams.set(key, String(value))
  }
  return url
}

function headersOf({ token }: UploadOptions): Post['headers'] {
  const headers = { 'content-type': 'application/vnd.ipld.car' }
  if (token === undefined || token === '') return headers
  if (typeof token === 'string' && /^[!-~]+$/.test(token)) return { ...headers, authorization: `Bearer ${token}` }
  throw new CarpinError('invalid_argument', 'The token is not text, or has spaces or other stray characters', {
    hint: 'Of a minted upload token, give the "secret".',
  })
}

function fieldsOf(text: string): Partial<Record<'cid' | 'id' | 'error' | 'code' | 'hint', string>> {
  try {
    return Object.fromEntries(Object.entries(JSON.parse(text)).filter(([, value]) => typeof value === 'string'))
  } catch {
    return {}
  }
}

/** Gives the pin's id. */
function checkReply({ status, text, retryAfter }: Reply, { host }: URL, root: string, size: number): string {
  const { cid, id, error, code, hint } = fieldsOf(text)
  if (cid !== undefined && !(tryParseCid(cid) && sameRoot(cid, root))) {
    throw new CarpinError('root_mismatch', `${host} pinned ${JSON.stringify(cid.slice(0, 200))}, and not ${root}`)
  }
  if (status === 200 && cid && id) return id
  if (error && code) {
    const retryAfterMs = parseRetryAfter(retryAfter)
    const retryable = status >= 500 || status === 429
    // Whoever allowed just the file's own size needs to hear that its CAR is larger.
    const message = status === 413 ? `${error} (packed, this takes ${size} bytes)` : error
    const next = status === 404 ? 'Give the address of the server itself, to which /upload is added.' : hint
    throw new CarpinError(code as ErrorCode, message, { hint: next, retryAfterMs, retryable })
  }
  // A proxy's page, or another program's.
  const { code: likely, message, retryable, retryAfterMs } = statusError(host, status, '', retryAfter)
  const notCarpin = 'That is not how carpin answers: check the address, and any proxy in front of it.'
  throw new CarpinError(likely, message, { hint: notCarpin, retryable, retryAfterMs })
}

async function packAndSend(
  input: PackInput,
  packing: PackOptions,
  post: Omit<Post, 'onSent'>,
  onProgress: PackOptions['onProgress'],
): Promise<UploadResult> {
  const car = await outline(input, packing)
  const [cid, size] = [car.root.toString(), car.size]
  const onSent = (bytes: number): void => onProgress?.({ phase: 'send', bytes, total: size, cid })
  onSent(0)
  return { cid, id: checkReply(await send(car, { ...post, onSent }), post.url, cid, size), size }
}

/** Packs the input, encrypted if there is a key, and has a carpin server pin that very CAR. */
export async function upload(input: PackInput, options: UploadOptions): Promise<UploadResult> {
  checkOptions(options)
  const { encryptTo, passphrase, signal, onProgress } = options
  const encrypts = encryptTo !== undefined || passphrase !== undefined
  const ownName = !encrypts && input instanceof Blob && 'name' in input ? String(input.name) : undefined
  const post = { url: urlOf({ ...options, name: options.name ?? ownName }), headers: headersOf(options), signal }
  try {
    if (!encrypts) return await packAndSend(input, options, post, onProgress)
    const { inner, outer } = splitSettings(options)
    // Bad settings are refused before the slow part.
    resolveLayout(outer)
    const [{ encrypt }, { withScratch }] = await Promise.all([import('./encrypt.ts'), import('./scratch.ts')])
    const ciphertext = await encrypt(input, { encryptTo, passphrase }, { ...inner, signal, onProgress })
    return await withScratch(ciphertext, (blob) => packAndSend(blob, { ...outer, signal }, post, onProgress))
  } catch (error) {
    const explained = toCarpinError(signal?.aborted ? signal.reason : error, 'The upload')
    if (!signal?.aborted || explained.code !== 'internal') throw explained
    throw new CarpinError('aborted', explained.message, { cause: signal.reason })
  }
}
