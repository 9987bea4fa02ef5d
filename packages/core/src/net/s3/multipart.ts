import type { ByteRange } from '../../format/car/types.ts'
import { CarpinError, unless } from '../../util/errors.ts'
import type { S3Call, S3Connection } from './connection.ts'
import { elementsOf, escapeXml, textOf } from './xml.ts'

/** Bytes that can be read by range, as a `Car` can. */
export interface S3Body {
  size: number
  read(range: ByteRange): AsyncIterable<Uint8Array>
}

export interface MultipartCall extends S3Call {
  checkpoint?: string | undefined
  /** Without it nothing can resume, so a failed upload is aborted. */
  saveCheckpoint?: ((checkpoint: string) => Promise<void>) | undefined
}

interface Upload {
  key: string
  size: number
  partSize: number
  uploadId: string
}

/** What a checkpoint holds. The ETags, by part number, are for a service that does not list an upload's parts. */
interface SavedUpload extends Upload {
  etags?: [number, string][]
}

const minPartSize = 5 * 2 ** 20
const maxParts = 10_000
/** The parts in flight fit in this, unless a single one is larger. */
const memoryBudget = 32 * 2 ** 20
/** Joining the parts of a large object can take minutes. */
const completionMs = 15 * 60_000

export const partSizeFor = (size: number, wanted = 8 * 2 ** 20): number =>
  Math.max(wanted, minPartSize, Math.ceil(size / maxParts))

/** Fills `buffer` from `start` on. */
export async function readInto(buffer: Buffer, source: S3Body, start: number): Promise<Buffer> {
  let filled = 0
  for await (const chunk of source.read({ start, end: start + buffer.length })) {
    if (filled + chunk.length <= buffer.length) buffer.set(chunk, filled)
    filled += chunk.length
  }
  if (filled === buffer.length) return buffer
  throw new CarpinError('input_changed', `The source of an upload gave ${filled} bytes in place of ${buffer.length}`)
}

function savedUpload(checkpoint: string | undefined, key: string, size: number): SavedUpload | undefined {
  try {
    const saved: SavedUpload = JSON.parse(checkpoint ?? '')
    const isUsable = typeof saved.uploadId === 'string' && saved.partSize === partSizeFor(size, saved.partSize)
    return isUsable && saved.key === key && saved.size === size ? saved : undefined
  } catch {
    return undefined
  }
}

const lengthOf = ({ size, partSize }: Upload, part: number): number => Math.min(partSize, size - (part - 1) * partSize)

const missingParts = ({ size, partSize }: Upload, etags: Map<number, string>): number[] =>
  Array.from({ length: Math.ceil(size / partSize) }, (_, i) => i + 1).filter((part) => !etags.has(part))

/** The ETags of the whole parts that the service holds, by number. */
async function listParts(connection: S3Connection, upload: Upload, call: S3Call): Promise<Map<number, string>> {
  const parts = new Map<number, string>()
  for (let marker = 0; ; ) {
    const query = { uploadId: upload.uploadId, 'part-number-marker': marker ? String(marker) : undefined }
    const { root } = await connection.page({ method: 'GET', key: upload.key, query }, call, 'ListPartsResult')
    for (const part of elementsOf(root, 'Part')) {
      const [number, etag] = [Number(textOf(part, 'PartNumber')), textOf(part, 'ETag')]
      if (etag && Number(textOf(part, 'Size')) === lengthOf(upload, number)) parts.set(number, etag)
    }
    const next = Number(textOf(root, 'NextPartNumberMarker'))
    if (textOf(root, 'IsTruncated') !== 'true' || !(next > marker)) return parts
    marker = next
  }
}

const hasS3Code = (error: unknown, s3Code: string): error is CarpinError =>
  error instanceof CarpinError && error.message.includes(`(${s3Code},`)

/** The parts that need not be sent again, or undefined if the service has dropped the upload. */
async function partsHeld(
  connection: S3Connection,
  upload: SavedUpload,
  call: S3Call,
): Promise<Map<number, string> | undefined> {
  try {
    return await listParts(connection, upload, call)
  } catch (error) {
    call.signal?.throwIfAborted()
    if (hasS3Code(error, 'NoSuchUpload')) return undefined
  }
  // Not every service has that call, and at AWS it needs a permission of its own. An empty part then shows whether the
  // upload is still there: a service may refuse a whole one by hanging up, which would pass for an outage.
  const etags = new Map(upload.etags)
  const [missing] = missingParts(upload, etags)
  if (!missing) return etags
  const query = { partNumber: String(missing), uploadId: upload.uploadId }
  return connection.exchange({ method: 'PUT', key: upload.key, query, body: new Uint8Array() }, call).then(
    () => etags,
    (error: unknown) => (hasS3Code(error, 'NoSuchUpload') ? undefined : etags),
  )
}

export async function abortUpload(
  connection: S3Connection,
  { key, uploadId }: Pick<Upload, 'key' | 'uploadId'>,
  call: S3Call,
): Promise<void> {
  await unless('not_found', connection.exchange({ method: 'DELETE', key, query: { uploadId } }, call))
}

async function sendMissingParts(
  connection: S3Connection,
  { upload, etags, source }: { upload: Upload; etags: Map<number, string>; source: S3Body },
  call: MultipartCall,
): Promise<void> {
  const { key, uploadId, partSize } = upload
  const missing = missingParts(upload, etags)
  const failures: unknown[] = []
  const sendParts = async (): Promise<void> => {
    let buffer: Buffer | undefined
    // After a failure the parts in flight still finish, since the next try keeps them.
    for (let part = missing.shift(); part && failures.length === 0; part = missing.shift()) {
      buffer ??= Buffer.allocUnsafe(partSize)
      const body = await readInto(buffer.subarray(0, lengthOf(upload, part)), source, (part - 1) * partSize)
      const query = { partNumber: String(part), uploadId }
      const { response } = await connection.exchange({ method: 'PUT', key, query, body }, call)
      const etag = response.header('etag')
      if (!etag) throw response.unexpected('a part has no ETag')
      etags.set(part, etag)
      await call.saveCheckpoint?.(JSON.stringify({ ...upload, etags: [...etags] }))
    }
  }
  const lanes = Math.max(1, Math.floor(memoryBudget / partSize))
  await Promise.all(Array.from({ length: lanes }, () => sendParts().catch((error) => failures.push(error))))
  if (failures.length > 0) throw failures[0]
}

/** Resumes from the checkpoint, sending only the parts that are missing. */
export async function uploadInParts(
  connection: S3Connection,
  object: { key: string; source: S3Body; partSize: number; headers: Record<string, string> },
  call: MultipartCall,
): Promise<void> {
  const { key, source, partSize, headers } = object
  let upload = savedUpload(call.checkpoint, key, source.size)
  let etags = upload && (await partsHeld(connection, upload, call))
  const isResumed = etags !== undefined
  if (!upload || !etags) {
    const start = { method: 'POST', key, query: { uploads: '' }, headers }
    const { root, response } = await connection.exchange(start, call, 'InitiateMultipartUploadResult')
    const uploadId = textOf(root, 'UploadId')
    if (!uploadId) throw response.unexpected('an upload has no id')
    upload = { key, size: source.size, partSize, uploadId }
    etags = new Map()
    await call.saveCheckpoint?.(JSON.stringify(upload))
  }

  try {
    await sendMissingParts(connection, { upload, etags, source }, call)
    const parts = [...etags]
      .sort(([a], [b]) => a - b)
      .map(([number, etag]) => `<Part><PartNumber>${number}</PartNumber><ETag>${escapeXml(etag)}</ETag></Part>`)
    const completion = {
      method: 'POST',
      key,
      query: { uploadId: upload.uploadId },
      headers: { 'content-type': 'application/xml' },
      body: Buffer.from(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`),
      replyMs: completionMs,
    }
    await connection.exchange(completion, call, 'CompleteMultipartUploadResult')
  } catch (error) {
    // The service has dropped the upload, or a part that the checkpoint names. The next try starts a new one.
    const isLost = hasS3Code(error, 'NoSuchUpload') || (isResumed && hasS3Code(error, 'InvalidPart'))
    if (isLost || !call.saveCheckpoint) {
      await abortUpload(connection, upload, { signal: AbortSignal.timeout(10_000) }).catch(() => {})
    }
    if (!isLost) throw error
    await call.saveCheckpoint?.('{}')
    throw new CarpinError('remote_error', error.message, { retryable: true })
  }
}
