import { once } from 'node:events'
import { type OutgoingHttpHeaders, ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import { type ByteRange, CarpinError, type ResolvedEntry } from '@carpin/core'
import { collect, dispose, type LocalFirstOptions, merged, toCarpinError } from '@carpin/core/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Transfer } from '../context/activity.ts'
import type { ServerContext } from '../context/context.ts'
import { type Claim, noMemory, ReadMemory, weightOfPlace } from '../context/memory.ts'
import { breakOff } from '../http/http2.ts'
import { holdReply } from './hold-reply.ts'

export type ReplyHeaders = Record<string, string | number>

const pieceSize = 64 * 1024
/** A file this small is held whole. */
const smallFile = 128 * 1024

async function peekAt(chunks: AsyncIterable<Uint8Array>): Promise<void> {
  for await (const _chunk of chunks) return
}

/** As `response.write`. An application that embeds the server may have wrapped that, and keep the chunks. */
function write(response: ServerResponse, chunk: Uint8Array): boolean {
  const isPlain = response.write === ServerResponse.prototype.write && response.socket instanceof Socket
  return isPlain ? response.write(chunk, (error) => error ?? dispose(chunk)) : response.write(chunk)
}

/** One read of content, and the reply that carries it. */
export class Download {
  readonly request: FastifyRequest
  readonly reply: FastifyReply
  /** Pass these to each read, so that it stops when it stalls or the client leaves. */
  readonly options: LocalFirstOptions
  readonly memory: Claim
  readonly #transfer: Transfer
  readonly #context: ServerContext
  readonly #reads: ReadMemory
  #endTurn: (() => void) | undefined

  constructor(request: FastifyRequest, reply: FastifyReply, transfer: Transfer, context: ServerContext) {
    this.#context = context
    this.request = request
    this.reply = reply
    this.#transfer = transfer
    this.memory = transfer.memory
    this.#reads = new ReadMemory(this.memory)
    this.options = {
      signal: transfer.signal,
      onProgress: ({ phase }) => phase === 'retry' || transfer.progressed(),
      // A router sent the client here. Asking it again would lead back here too, without end.
      routing: request.headers['x-carpin-routed'] === undefined,
      memory: this.#reads,
    }
  }

  /** Runs `send` once few enough replies are in the making. Its turn is over when its headers go out. */
  inTurn(send: () => Promise<void>): Promise<void> {
    return new Promise((resolve) => {
      void this.#context.activity.replyTurns(
        () =>
          new Promise<void>((end) => {
            this.#endTurn = end
            this.#transfer.progressed()
            resolve(send().finally(end))
          }),
      )
    })
  }

  /** Call it before a wait that may be long, so that it holds up nobody else. */
  endTurn(): void {
    this.#endTurn?.()
  }

  /** Answers 304 if the client has this version already. */
  sentNotModified(headers: ReplyHeaders): boolean {
    const strong = (tag: string): string => tag.trim().replace(/^W\//, '')
    const known = this.request.headers['if-none-match']?.split(',').map(strong)
    if (!known?.includes(strong(String(headers.etag))) && !known?.includes('*')) return false
    this.#begin(304, headers).end()
    return true
  }

  /** A file's bytes. On a crowded server they come in small pieces, so that a client that stalls holds no block. */
  read(file: Pick<ResolvedEntry, 'size' | 'read'>, range?: ByteRange): AsyncIterable<Uint8Array> {
    if (file.size <= smallFile) return file.read(range)
    return this.#readLarge(file, range?.start ?? 0, range?.end ?? file.size)
  }

  async *#readLarge(file: Pick<ResolvedEntry, 'read'>, from: number, end: number): AsyncGenerator<Uint8Array> {
    const { places, pieceTurns } = this.#context.activity
    let start = from
    for (; !places.files.take(); start += pieceSize) {
      if (this.#reads.usedNetwork) {
        // Each piece would fetch its whole block again.
        this.memory.add(weightOfPlace)
        return yield* file.read({ start, end })
      }
      this.endTurn()
      // The limit on a read's size is for all of it, which no piece would reach.
      if (start === from) await pieceTurns(() => peekAt(file.read({ start, end })))
      const piece = { start, end: Math.min(end, start + pieceSize) }
      yield await pieceTurns(async () => Buffer.concat(await collect(file.read(piece))))
      if (piece.end === end) return
    }
    try {
      yield* file.read({ start, end })
    } finally {
      places.files.leave()
    }
  }

  sendBytes(status: number, headers: ReplyHeaders, body: Uint8Array | string = ''): void {
    const bytes = typeof body === 'string' ? Buffer.from(body) : body
    // From here on, only the body is held.
    this.memory.release()
    holdReply(this.#context, this.reply, bytes.length)
    this.#begin(status, { 'content-length': bytes.length, ...headers }).end(bytes)
  }

  /**
   * The headers wait for the first chunk, so that most failures get a status of their own. A later one breaks the
   * connection: a short body must never look whole.
   */
  async sendStream(status: number, headers: ReplyHeaders, body: AsyncIterable<Uint8Array>): Promise<void> {
    const response = this.reply.raw
    const length = headers['content-length']
    // Of the bodies whose length is not known, only a file's ranges can be read in pieces.
    const places = length === undefined && status !== 206 ? this.#context.activity.places.streams : undefined
    if (places?.take() === false) throw noMemory('another download of this kind')
    let size = 0
    let last: Uint8Array | undefined
    try {
      for await (const chunk of body) {
        this.#transfer.progressed()
        size += chunk.length
        if (this.request.method === 'HEAD') return void this.#begin(status, headers).end()
        if (chunk.length === 0) continue
        // The chunk that completes the body waits until the source has ended well.
        if (size === length) last = chunk
        else if (size > Number(length)) break
        else if (!write(this.#begin(status, headers), chunk)) await once(response, 'drain', this.options)
      }
      if (length !== undefined && size !== length) {
        throw new CarpinError('invalid_block', `The content is not the ${length} bytes long that it claims to be`)
      }
      this.#begin(status, headers).end(last)
    } catch (error) {
      if (!response.headersSent) throw error
      const { signal } = this.#transfer
      this.request.failure = toCarpinError(signal.aborted ? signal.reason : error)
      breakOff(this.request.raw, response)
    } finally {
      places?.leave()
    }
  }

  #begin(status: number, headers: ReplyHeaders): FastifyReply['raw'] {
    const { raw } = this.reply.hijack()
    if (raw.headersSent) return raw
    this.endTurn()
    return raw.writeHead(status, merged(this.reply.getHeaders() as OutgoingHttpHeaders, headers))
  }
}

/** Runs a read under the limits on downloads. */
export function download(
  context: ServerContext,
  request: FastifyRequest,
  reply: FastifyReply,
  send: (download: Download) => Promise<void>,
): Promise<void> {
  return context.activity.transfer('download', async (transfer) => {
    const { socket } = request.raw
    const left = (): void => transfer.abort(new CarpinError('aborted', 'The client went away'))
    if (socket.destroyed) left()
    socket.on('close', left)
    try {
      await send(new Download(request, reply, transfer, context))
    } finally {
      socket.off('close', left)
    }
  })
}
