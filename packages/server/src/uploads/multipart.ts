import { CarpinError } from '@carpin/core'
import { Busboy, type BusboyInstance } from '@fastify/busboy'

export interface FilePart {
  /** The file name as sent, with any folders in it. */
  name: string
  type: string
  /** The bytes if they have all arrived. A stream throws rather than end short: read it before the next part. */
  content: Uint8Array | AsyncIterable<Uint8Array>
}

export interface MultipartOptions {
  contentType: string
  maxParts: number
  onField?(name: string, value: string): void
}

const maxFieldSize = 8192

function malformed(cause: unknown): CarpinError {
  const reason = cause instanceof Error ? cause.message : String(cause)
  return new CarpinError('invalid_input', `The multipart body is malformed: ${reason}`, { cause })
}

/** Browsers and curl escape these three in a file name, and nothing else. */
function unescapeName(name: string): string {
  return name.replace(/%(?:22|0A|0D)/g, decodeURIComponent)
}

function createParser({ contentType, maxParts }: MultipartOptions): BusboyInstance {
  try {
    return new Busboy({
      headers: { 'content-type': contentType },
      preservePath: true,
      // A form's file input that was left empty comes with an empty name.
      isPartAFile: (_field, _type, name) => Boolean(name),
      limits: { parts: maxParts, fieldSize: maxFieldSize },
    })
  } catch (error) {
    throw malformed(error)
  }
}

/** A part whose chunks wait here between the parser and the reader. */
interface Arrival extends Omit<FilePart, 'content'> {
  chunks: Buffer[]
  ended: boolean
}

const plainType = /^multipart\/form-data; boundary=([\w-]{1,70})$/
const plainHead =
  /^\r\nContent-Disposition: form-data; name="[\w-]+"; filename="([\w ./()-]+)"\r\n(?:Content-Type: ([a-z]+\/[a-z\d.+-]+)\r\n)?\r\n$/
const longestPlainHead = 1024

/**
 * The file in a chunk that is a whole form of just that, spelled as plainly as curl and browsers do. Most small uploads
 * are, and making a parser takes longer than hashing one. Any other form is left to the parser.
 */
function onlyFileIn(chunk: Buffer, contentType: string): FilePart | undefined {
  const boundary = plainType.exec(contentType)?.[1]
  const opening = `--${boundary}`
  if (!boundary || chunk.toString('latin1', 0, opening.length) !== opening) return undefined
  const start = chunk.subarray(0, longestPlainHead).indexOf('\r\n\r\n') + 4
  const [, name, type = 'text/plain'] = plainHead.exec(chunk.toString('latin1', opening.length, start)) ?? []
  const closing = `\r\n${opening}--\r\n`
  const end = chunk.length - closing.length
  if (!name || end < start || chunk.indexOf(`\r\n${opening}`) !== end) return undefined
  return chunk.toString('latin1', end) === closing ? { name, type, content: chunk.subarray(start, end) } : undefined
}

/** The file parts of a body, in order. The body is read only as fast as they are. */
export async function* fileParts(body: AsyncIterator<Buffer>, options: MultipartOptions): AsyncGenerator<FilePart> {
  // A type that the parser refuses is refused before any of the body is asked for.
  const first = plainType.test(options.contentType) ? await body.next() : undefined
  const file = first && !first.done && onlyFileIn(first.value, options.contentType)
  if (!file) return yield* parsedParts(first, body, options)
  yield file
  while (!(await body.next()).done);
}

async function* parsedParts(
  first: IteratorResult<Buffer> | undefined,
  body: AsyncIterator<Buffer>,
  options: MultipartOptions,
): AsyncGenerator<FilePart> {
  const parser = createParser(options)
  let taken = first
  const arrivals: Arrival[] = []
  let bodyEnded = false
  let parsed = false
  let failure: unknown
  let wake = (): void => {}
  const fail = (error: unknown): void => {
    failure ??= error
    wake()
  }

  parser.on('file', (_field, stream, name, _encoding, type) => {
    const arrival: Arrival = { name: unescapeName(name), type, chunks: [], ended: false }
    arrivals.push(arrival)
    stream.on('data', (chunk: Buffer) => arrival.chunks.push(chunk))
    stream.on('error', (error) => fail(malformed(error)))
    stream.on('end', () => {
      arrival.ended = true
    })
  })
  parser.on('field', (name, value) => options.onField?.(name, value))
  parser.on('error', (error) => fail(malformed(error)))
  parser.on('partsLimit', () => {
    const hint = 'Send a CAR, or raise server.limits.maxParts.'
    fail(new CarpinError('limit_exceeded', `The body has more than the limit of ${options.maxParts} parts`, { hint }))
  })
  parser.on('finish', () => {
    parsed = true
  })

  /** Moves one chunk through the parser, or ends it. */
  async function advance(): Promise<void> {
    if (bodyEnded) fail(malformed('it ends in the middle of a part'))
    if (failure) throw failure
    const next = taken ?? (await body.next().catch((error) => void fail(error)))
    taken = undefined
    if (next?.done) {
      bodyEnded = true
      parser.end()
      // The parser does no I/O, so it has said all that it will by the next turn of the event loop.
      if (!parsed) await new Promise(setImmediate)
      if (!parsed) fail(malformed('it has no closing boundary'))
    } else if (next) {
      await new Promise<void>((resolve) => {
        wake = resolve
        parser.write(next.value, () => process.nextTick(resolve))
      })
    }
    if (failure) throw failure
  }

  async function* contentOf(arrival: Arrival): AsyncGenerator<Buffer> {
    for (;;) {
      while (arrival.chunks.length > 0) yield* arrival.chunks.splice(0)
      if (arrival.ended) return
      await advance()
    }
  }

  for (;;) {
    const arrival = arrivals.shift()
    if (arrival) {
      const { name, type, chunks, ended } = arrival
      yield { name, type, content: ended ? Buffer.concat(chunks) : contentOf(arrival) }
      if (!arrival.ended) for await (const _unread of contentOf(arrival));
    } else if (!bodyEnded) await advance()
    else return
  }
}
