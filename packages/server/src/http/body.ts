import type { IncomingMessage, ServerResponse } from 'node:http'
import { CarpinError } from '@carpin/core'
import { collect, formatSize } from '@carpin/core/internal'
import { Claim } from '../context/memory.ts'
import type { Settings } from '../context/settings.ts'

export interface BodyOptions {
  maxSize: number
  /** What to do about a body that is too large. */
  hint?: string
  signal: AbortSignal
  isCrowded?: (() => boolean) | undefined
  /** Awaited for each chunk, before it is passed on. */
  onBytes?(count: number): void | Promise<void>
}

const maxSmallBodySize = 1_000_000
const pieceSize = 16 * 1024
const discardTimeout = 10_000
const awaitingContinue = new WeakMap<IncomingMessage, ServerResponse>()

/** Holds back "100 Continue" until the body is read, so that a refused client sends none of it. */
export function deferContinue(request: IncomingMessage, response: ServerResponse): void {
  awaitingContinue.set(request, response)
}

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
}

/** In lower case, and without its parameters. Empty if there is none. */
export function mediaType({ headers }: IncomingMessage): string {
  return (headers['content-type']?.split(';', 1)[0] ?? '').trim().toLowerCase()
}

function changed(request: IncomingMessage, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      request.off('readable', wake).off('end', wake).off('close', wake)
      signal.removeEventListener('abort', wake)
      resolve()
    }
    request.on('readable', wake).on('end', wake).on('close', wake)
    signal.addEventListener('abort', wake)
  })
}

/** Whatever reads a body holds on to a few of its last chunks, so in a crowd they are small, and views of nothing. */
function readPiece(request: IncomingMessage): Buffer | null {
  const piece: Buffer | null = request.read(Math.min(request.readableLength, pieceSize) || undefined)
  return piece && Buffer.from(piece)
}

/**
 * A request's body, which throws rather than end short. Unlike the stream's own iterator it can be stopped while it
 * waits, and it leaves the connection fit for an error reply.
 */
export function readBody(request: IncomingMessage, options: BodyOptions): AsyncGenerator<Buffer> {
  const { maxSize, hint, signal, onBytes } = options
  const tooLarge = (): CarpinError =>
    new CarpinError('limit_exceeded', `The body is larger than the limit of ${formatSize(maxSize)}`, { hint })
  if (Number(request.headers['content-length']) > maxSize) throw tooLarge()
  if (request.readableDidRead) {
    throw new CarpinError('invalid_config', 'Something has read the body already', {
      hint: "Mount carpin's handler ahead of any body parser.",
    })
  }

  return (async function* () {
    awaitingContinue.get(request)?.writeContinue()
    for (let size = 0; ; ) {
      signal.throwIfAborted()
      if (request.destroyed && !request.readableEnded) throw new CarpinError('aborted', 'The client went away')
      const chunk = options.isCrowded?.() ? readPiece(request) : (request.read() as Buffer | null)
      if (chunk) {
        size += chunk.length
        if (size > maxSize) throw tooLarge()
        await onBytes?.(chunk.length)
        yield chunk
      } else if (request.complete) return
      else await changed(request, signal)
    }
  })()
}

/** The whole of a form or a JSON document. */
export async function readSmallBody(request: IncomingMessage, { limits }: Settings): Promise<Buffer> {
  const signal = AbortSignal.timeout(Math.min(limits.uploadTimeout, 2 ** 31 - 1))
  const memory = new Claim()
  const onBytes = (count: number): void => memory.add(count)
  try {
    return Buffer.concat(await collect(readBody(request, { maxSize: maxSmallBodySize, signal, onBytes })))
  } finally {
    memory.release()
  }
}

/** Closing on a client that is still sending could cost it the error reply, so the rest is read, for a while. */
export function discardBody(request: IncomingMessage): void {
  if (request.destroyed) return
  request.resume()
  if (request.complete || !hasBody(request)) return
  const timer = setTimeout(() => request.complete || request.socket.destroy(), discardTimeout)
  timer.unref()
}
