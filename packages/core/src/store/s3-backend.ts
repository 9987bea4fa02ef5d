import { type RetryPolicy, retry } from '../net/retry.ts'
import { S3Client } from '../net/s3/client.ts'
import { withSignals } from '../util/abort.ts'
import { collect } from '../util/collect.ts'
import { CarpinError } from '../util/errors.ts'
import type { Backend } from './backend.ts'
import { openLocalFile } from './files.ts'
import type { StoreConfig } from './settings.ts'

/** Someone is waiting on most of these calls, so they give up within about ten seconds. */
const policy: RetryPolicy = { attempts: 7, minDelayMs: 200, maxDelayMs: 4000 }

/** A full bucket is a full disk here. As `quota_exceeded`, a server would blame its caller. */
function asStoreFailure(error: unknown): never {
  if (!(error instanceof CarpinError) || error.code !== 'quota_exceeded') throw error
  throw new CarpinError('no_space', error.message, { hint: error.hint, cause: error })
}

export function s3Backend(url: string, config: StoreConfig, closing: AbortSignal): Backend {
  const [, bucket, path = ''] = /^s3:\/\/([^/@:]+)(?:\/+(.*?))?\/*$/.exec(url) ?? []
  const { endpoint, region, accessKeyId, secretAccessKey, sessionToken, allowInsecure } = config
  if (!bucket) throw new CarpinError('invalid_config', 'store.url is not of the form s3://bucket/prefix')
  if (!accessKeyId || !secretAccessKey) {
    throw new CarpinError('invalid_config', `The store ${url} has no credentials`, {
      hint: 'Set store.accessKeyId and store.secretAccessKey, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.',
    })
  }
  const credentials = { accessKeyId, secretAccessKey, sessionToken }
  const subject = `The store ${url}`
  const client = new S3Client({ url: endpoint, bucket, region, ...credentials, allowInsecure, subject })
  const prefix = path && `${path}/`
  const persist = <T>(work: () => Promise<T>, signal = closing): Promise<T> =>
    retry(work, { policy, signal }).catch(asStoreFailure)

  /** Not every key may list uploads. Then a lifecycle rule on the bucket has to drop them. */
  async function dropParts(name: string, signal: AbortSignal): Promise<void> {
    await client.abortUploads(prefix + name, { signal }).catch((error: unknown) => {
      signal.throwIfAborted()
      if (error instanceof CarpinError && error.retryable) throw error
    })
  }

  /** A connection that breaks is taken up again where it stopped. */
  async function* stream(key: string, start: number, end: number): AsyncGenerator<Uint8Array> {
    for (let at = start; at < end; ) {
      const [chunks, first] = await persist(async () => {
        const chunks = client.get(key, { start: at, end }, { signal: closing })
        return [chunks, await chunks.next()] as const
      })
      if (first.done) throw new CarpinError('invalid_car', `${key} is cut short at byte ${at}`)
      try {
        for (let step: IteratorResult<Uint8Array> = first; !step.done; step = await chunks.next()) {
          at += step.value.length
          yield step.value
        }
      } catch (error) {
        if (!(error instanceof CarpinError && error.retryable)) throw error
      } finally {
        await chunks.return(undefined)
      }
    }
  }

  return {
    label: url,
    local: false,
    async put(name, localPath, signal = closing) {
      const file = await openLocalFile(localPath)
      const source = {
        size: file.size,
        read: ({ start, end = file.size }: { start: number; end?: number | undefined }) => file.stream(start, end),
      }
      const contentType = name.endsWith('.car') ? 'application/vnd.ipld.car' : undefined
      let tries = 0
      const attempt = async (): Promise<void> => {
        // An outage that broke the last try also kept it from dropping its parts.
        if (tries++ > 0) await dropParts(name, signal)
        await client.put(prefix + name, source, { contentType, signal })
      }
      await persist(attempt, signal).finally(() => file.close())
    },
    async open(name) {
      const key = prefix + name
      const head = await persist(() => client.head(key, { signal: closing }))
      if (!head) return undefined
      return {
        size: head.size,
        read: async (start, end) => Buffer.concat(await collect(stream(key, start, end))),
        stream: (start, end) => stream(key, start, end),
        close: async () => {},
      }
    },
    remove: (name, lost) =>
      withSignals([lost, closing], (signal) => persist(() => client.delete(prefix + name, { signal }), signal)),
    dropUnfinished: (name) => persist(() => dropParts(name, closing)),
    async *list(signal = closing, namePrefix = '') {
      const objects = client.list(prefix + namePrefix, { signal, retry: (step) => persist(step, signal) })
      for await (const { key } of objects) yield key.slice(prefix.length)
    },
    close: async () => {},
  }
}
