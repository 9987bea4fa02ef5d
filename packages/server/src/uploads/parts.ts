import type { IncomingMessage } from 'node:http'
import { CarpinError, type PackEntry } from '@carpin/core'
import type { UploadGrant } from '@carpin/core/internal'
import type { Transfer } from '../context/activity.ts'
import type { Settings } from '../context/settings.ts'
import { hasBody, mediaType, readBody } from '../http/body.ts'
import type { Admission } from './admit.ts'
import { type FilePart, fileParts } from './multipart.ts'

/** The files in a request: its multipart file parts, or else its body as one. */
export type Parts = AsyncIterable<FilePart>

export const isMultipart = (request: IncomingMessage): boolean => mediaType(request) === 'multipart/form-data'

/** About what is kept of each until the upload is pinned, besides its name. */
const memoryPerPart = 700

function noFile(): CarpinError {
  return new CarpinError('invalid_argument', 'The request holds no file', {
    hint: 'Send one as curl -F filedata=@FILE does, or as the body with a Content-Type.',
  })
}

/** A folder's paths could make a DAG that is far larger than the body, which is all that the token bounds. */
export function notOnePin(): CarpinError {
  return new CarpinError('forbidden', 'An upload token is good for one file, or one CAR with one root', {
    hint: 'Send a folder as a CAR, as "upload" of carpin/web does.',
  })
}

export async function* partsOf(
  request: IncomingMessage,
  { limits }: Settings,
  transfer: Transfer,
  admission?: Admission,
  grant?: UploadGrant,
): Parts {
  const limit =
    grant && grant.maxSize <= limits.maxBodySize
      ? { maxSize: grant.maxSize, hint: 'Send less, or ask for an upload token that allows more.' }
      : { maxSize: limits.maxBodySize, hint: 'Send less, or raise server.limits.maxBodySize.' }
  const body = readBody(request, {
    ...limit,
    signal: transfer.signal,
    isCrowded: transfer.isCrowded,
    onBytes(count) {
      transfer.progressed()
      return admission?.onBytes?.(count)
    },
  })
  const contentType = request.headers['content-type']
  if (contentType && isMultipart(request)) {
    let found = false
    for await (const part of fileParts(body, { contentType, maxParts: limits.maxParts })) {
      if (found && grant) throw notOnePin()
      found = true
      transfer.memory.addOrGiveWay(memoryPerPart + 2 * part.name.length)
      yield part
    }
    if (!found) throw noFile()
  } else if (contentType || hasBody(request)) yield { name: '', type: mediaType(request), content: body }
  else throw noFile()
}

/** The parts as the entries of one folder, whose paths are their file names. */
export async function* entriesOf(parts: Parts): AsyncIterable<PackEntry> {
  for await (const { name, type, content } of parts) {
    yield type === 'application/x-directory' ? { path: name } : { path: name, content }
  }
}
