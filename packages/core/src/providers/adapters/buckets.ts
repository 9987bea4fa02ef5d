// What the providers that speak S3 have in common.

import pLimit from 'p-limit'
import type { Car } from '../../format/car/types.ts'
import { S3Client, type S3Head, type S3Object, type S3Options } from '../../net/s3/client.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError, unless } from '../../util/errors.ts'
import { percentDecoded, percentEncoded } from '../../util/percent.ts'
import { parseSize } from '../../util/units.ts'
import { markerName, markIn, maxMarkerBytes, newMark } from '../marker.ts'
import type { PlaceCall, ProviderCall, PutCall } from '../provider.ts'
import { stallMsOf } from './api.ts'
import type { CommonProviderConfig, FilebaseConfig, S3Config } from './config.ts'

const headsAtOnce = 16
/** A second marker replaces the first, so two names for one bucket take turns to leave one. */
const oneAtATime = pLimit(1)

export function openBucket(name: string, config: S3Options & CommonProviderConfig): S3Client {
  return new S3Client({ ...config, subject: name, stallMs: stallMsOf(config) })
}

/** What every key starts with: nothing, or a folder and a slash. */
export function prefixOf(config: Pick<S3Config, 'prefix'>): string {
  const folder = (config.prefix ?? '').replace(/^\/+|\/+$/g, '')
  return folder && `${folder}/`
}

export async function placeOfBucket(bucket: S3Client, prefix: string, call: PlaceCall): Promise<string | undefined> {
  async function readPlace(): Promise<string | undefined> {
    const chunks = collect(bucket.get(prefix + markerName, { start: 0, end: maxMarkerBytes }, call))
    return markIn(Buffer.concat((await unless('not_found', chunks)) ?? []).toString())?.place
  }
  async function mark(): Promise<string | undefined> {
    if (!(await readPlace())) await bucket.put(prefix + markerName, Buffer.from(newMark()), { signal: call.signal })
    return readPlace()
  }
  // A key that may only read leaves no marker.
  return (await readPlace()) ?? (call.readOnly ? undefined : unless('unauthorized', oneAtATime(mark)))
}

/** Uploads, and gives what the service then says of the object. */
export async function putCar(
  bucket: S3Client,
  upload: { key: string; car: Car; metadata: Record<string, string | undefined>; config: S3Config | FilebaseConfig },
  call: PutCall,
): Promise<S3Head> {
  const { key, car, metadata, config } = upload
  await bucket.put(key, car, {
    signal: call.signal,
    pace: () => call.pace(),
    checkpoint: call.checkpoint,
    saveCheckpoint: (checkpoint) => call.saveCheckpoint(checkpoint),
    contentType: 'application/vnd.ipld.car',
    partSize: config.partSize === undefined ? undefined : parseSize(config.partSize),
    metadata,
  })
  const head = await call.retry(() => bucket.head(key, call))
  if (head) return head
  throw new CarpinError('remote_error', `The bucket ${config.bucket} took ${key}, and does not show it`, {
    retryable: true,
  })
}

/** Not every service, and not every key's policy, allows listing unfinished uploads. */
export async function dropUnfinished(
  bucket: S3Client,
  keys: string | ((key: string) => boolean),
  call: ProviderCall,
): Promise<void> {
  await bucket.abortUploads(keys, call).catch((error: unknown) => {
    if (!(error instanceof CarpinError) || error.retryable || call.signal.aborted) throw error
  })
}

/** A listing has no metadata, so each object is asked for its own. Those deleted meanwhile are left out. */
export async function* headsOf(
  bucket: S3Client,
  objects: AsyncIterable<S3Object>,
  isWanted: (key: string) => boolean,
  call: ProviderCall,
): AsyncGenerator<S3Head> {
  const keys: string[] = []
  const askWaiting = async (): Promise<S3Head[]> => {
    const heads = await Promise.all(keys.splice(0).map((key) => call.retry(() => bucket.head(key, call))))
    return heads.filter((head) => head !== undefined)
  }
  for await (const { key } of objects) {
    if (isWanted(key)) keys.push(key)
    if (keys.length === headsAtOnce) yield* await askWaiting()
  }
  yield* await askWaiting()
}

/** Percent-encodes the characters that match `unsafe`, and drops those that would take it past `maxBytes`. */
export function escapeName(name: string, unsafe: RegExp, maxBytes: number): string {
  let escaped = ''
  for (const character of name) {
    const next = escaped + (unsafe.test(character) ? percentEncoded(character) : character)
    if (Buffer.byteLength(next) > maxBytes) break
    escaped = next
  }
  return escaped
}

export const unescapeName = (escaped = ''): string | undefined => percentDecoded(escaped) || undefined
