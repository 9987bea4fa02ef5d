import type { CID } from 'multiformats/cid'
import type { ByteRange } from '../format/car/types.ts'
import { explain } from '../format/unixfs/input/content.ts'
import type { ExtractLimits } from '../format/unixfs/types.ts'
import type { CallOptions } from '../util/progress.ts'
import type { Duration } from '../util/units.ts'
import { type ByteStream, streamOf } from './streams.ts'

export interface GetOptions extends CallOptions {
  /** An `end` past the file's end is cut to fit. */
  range?: ByteRange | undefined
  /** Origins, or templates in which `%s` stands for the CID. Three public gateways by default; an empty list for none. */
  gateways?: string[] | undefined
  /** Services that say who holds a CID, by `/routing/v1`. Two public ones by default, and none once `gateways` is set. */
  routers?: string[] | undefined
  retrieval?:
    | {
        /** A source that sends nothing for this long has failed. 30s by default. */
        stallTimeout?: Duration | undefined
        /** After this long without the next block, another source is asked too. 1s by default. */
        hedgeDelay?: Duration | undefined
        /** How long to wait on gateways that answer 429 or 202, when no other has the content. 2m by default. */
        maxWait?: Duration | undefined
        limits?: ExtractLimits | undefined
      }
    | undefined
}

/**
 * A file's bytes, each verified before it is given, from `CID[/path]`, `ipfs://CID[/path]` or a gateway URL. Nothing is
 * asked for until the stream is read, and it fails rather than end short.
 */
export function get(path: CID | string, options: GetOptions = {}): ByteStream {
  const { signal } = options
  const stop = new AbortController()
  const abort = (): void => stop.abort(signal?.reason)

  async function* read(): AsyncGenerator<Uint8Array> {
    signal?.addEventListener('abort', abort)
    try {
      signal?.throwIfAborted()
      // A page that only packs does not load the reader.
      const { readVerified } = await import('./read/read.ts')
      yield* readVerified(path, options, stop.signal)
    } catch (error) {
      throw explain(signal?.aborted ? signal.reason : error, options, 'Cannot read the content', 'Reading')
    } finally {
      signal?.removeEventListener('abort', abort)
      stop.abort()
    }
  }
  return streamOf(read(), () => stop.abort())
}
