import { collect } from '../../util/collect.ts'
import { unless } from '../../util/errors.ts'
import { openBucket, placeOfBucket, prefixOf } from './buckets.ts'
import type { S3Config } from './config.ts'
import type { StaticFiles } from './static-layout.ts'

export function bucketFiles(name: string, config: Omit<S3Config, 'type'>): StaticFiles {
  const bucket = openBucket(name, config)
  const prefix = prefixOf(config)
  return {
    async read(path, call, maxBytes) {
      const range = maxBytes === undefined ? undefined : { start: 0, end: maxBytes }
      const chunks = await unless('not_found', collect(bucket.get(prefix + path, range, call)))
      return chunks && Buffer.concat(chunks)
    },
    write: (path, bytes, headers, call) =>
      bucket.put(prefix + path, bytes, { ...headers, signal: call.signal, pace: () => call.pace() }),
    remove: (path, call) => bucket.delete(prefix + path, call),
    async *list(folder, call) {
      const start = `${prefix}${folder}/`
      for await (const { key } of bucket.list(start, call)) {
        const file = key.slice(start.length)
        if (file && !file.includes('/')) yield file
      }
    },
    writtenAt: async (path, call) => (await bucket.head(prefix + path, call))?.modified?.getTime(),
    flush: async () => {},
    claim: async () => {},
    check: (call) => bucket.check(prefix, call),
    place: (call) => placeOfBucket(bucket, prefix, call),
  }
}
