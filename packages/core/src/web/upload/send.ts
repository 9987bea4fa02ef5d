// Posts a CAR. A browser streams a request only over HTTP/2, and only XHR tells how much it has sent.

import type { Outline } from '../../format/unixfs/write/outline.ts'
import type { Lent } from '../../format/unixfs/write/tree.ts'
import { CarpinError } from '../../util/errors.ts'
import { streamOf } from '../streams.ts'

export interface Post {
  url: URL
  headers: Record<string, string>
  signal: AbortSignal | undefined
  onSent(bytes: number): void
}

export interface Reply {
  status: number
  text: string
  retryAfter: string | undefined
}

/** The CAR as a Blob that refers to the content's own Blobs, so that the browser reads them only as it sends. */
function asBlob(car: Outline): Blob {
  const parts = Array.from(car.parts(), (part) => {
    if (part instanceof Uint8Array) return part
    const { content } = part.file.source as Lent
    const [start, end] = [part.offset, part.offset + part.size]
    return content instanceof Blob ? content.slice(start, end) : content.subarray(start, end)
  })
  return new Blob(parts as BlobPart[])
}

function unreachable(url: URL, cause?: unknown): CarpinError {
  return new CarpinError('unreachable', `The upload to ${url.host} failed with no answer`, {
    hint: "Check the address, that the page's origin is among the server's allowedOrigins, and that no file has changed.",
    retryable: true,
    cause,
  })
}

function postByXhr(body: Blob, { url, headers, signal, onSent }: Post): Promise<Reply> {
  const request = new XMLHttpRequest()
  const abort = (): void => request.abort()
  return new Promise<Reply>((resolve, reject) => {
    request.open('POST', url)
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value)
    request.upload.onprogress = ({ loaded }) => onSent(loaded)
    request.onload = () => {
      const { status, responseText: text } = request
      resolve({ status, text, retryAfter: request.getResponseHeader('retry-after') ?? undefined })
    }
    request.onerror = () => reject(unreachable(url))
    request.onabort = () => reject(signal?.reason ?? unreachable(url))
    signal?.addEventListener('abort', abort)
    request.send(body)
  }).finally(() => signal?.removeEventListener('abort', abort))
}

/** Unless it may not follow a redirect, Node keeps all that it has sent, to send it again. workerd refuses that word. */
function withoutRedirects(url: URL): RequestInit {
  try {
    return { redirect: new Request(url, { redirect: 'error' }).redirect, window: null }
  } catch {
    return { redirect: 'manual' }
  }
}

async function postByFetch(body: BodyInit, { url, headers, signal }: Post): Promise<Reply> {
  const init = { ...withoutRedirects(url), method: 'POST', headers, body, signal, duplex: 'half' }
  try {
    const response = await fetch(url, init)
    const retryAfter = response.headers.get('retry-after') ?? undefined
    return { status: response.status, text: await response.text(), retryAfter }
  } catch (error) {
    throw signal?.aborted ? signal.reason : unreachable(url, error)
  }
}

export async function send(car: Outline, post: Post): Promise<Reply> {
  post.signal?.throwIfAborted()
  if (typeof XMLHttpRequest === 'function') return postByXhr(asBlob(car), post)
  // A service worker is in a browser too, and has no XHR.
  if ('clients' in globalThis) return postByFetch(asBlob(car), post)
  async function* counted(): AsyncGenerator<Uint8Array> {
    let sent = 0
    for await (const bytes of car.read()) {
      sent += bytes.length
      yield bytes
      post.onSent(sent)
    }
  }
  // With the length, a server refuses what is too large before it is sent.
  const headers = { ...post.headers, 'content-length': String(car.size) }
  return postByFetch(streamOf(counted()), { ...post, headers }).catch((error: unknown) => {
    throw car.failure ?? error
  })
}
