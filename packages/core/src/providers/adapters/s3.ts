import type { ByteRange } from '../../format/car/types.ts'
import type { S3Head } from '../../net/s3/client.ts'
import { collect } from '../../util/collect.ts'
import { unless } from '../../util/errors.ts'
import type { Provider, ProviderCall, RemotePin } from '../provider.ts'
import {
  dropUnfinished,
  escapeName,
  headsOf,
  openBucket,
  placeOfBucket,
  prefixOf,
  putCar,
  unescapeName,
} from './buckets.ts'
import { coldLimits, readAnySpelling, readBlockOfCar, rootInName, spellingsOf } from './cold-copy.ts'
import type { S3Config } from './config.ts'

const maxObjectSize = 5 * 2 ** 40
/** All of an object's metadata must fit in 2 KB. */
const maxNameBytes = 1650
/** Metadata cannot change, so a later stamp is an object of its own, beside the CAR. */
const stampSuffix = '.stamp'
const maxStampBytes = 1024

export function createS3(name: string, config: S3Config): Provider {
  const bucket = openBucket(name, config)
  const prefix = prefixOf(config)
  const keyOf = (spelling: string): string => `${prefix}${spelling}.car`
  const rootOf = (key: string): string | undefined => rootInName(key.slice(prefix.length))
  const read = (root: string, call: ProviderCall, range?: ByteRange): AsyncIterable<Uint8Array> =>
    readAnySpelling(name, root, (spelling) => bucket.get(keyOf(spelling), range, call))

  function pinOf({ key, size, modified, metadata }: S3Head): RemotePin {
    const pin = {
      cid: rootOf(key) ?? key,
      name: unescapeName(metadata('name')),
      size,
      created: modified,
      stamp: metadata('stamp'),
    }
    const sent = Number(metadata('size') ?? size)
    if (size === sent && size > 0) return { ...pin, state: 'pinned' }
    return {
      ...pin,
      state: 'failed',
      reason: size ? `${key} has ${size} bytes in place of ${sent}` : `${key} is empty`,
    }
  }

  /** It follows the stamp that the CAR was sent with, so that it cannot pass to a CAR that is sent later. */
  async function withLaterStamp(pin: RemotePin, call: ProviderCall): Promise<RemotePin> {
    const chunks = collect(bucket.get(keyOf(pin.cid) + stampSuffix, { start: 0, end: maxStampBytes }, call))
    const [first, later] = Buffer.concat((await unless('not_found', chunks)) ?? [])
      .toString()
      .split('\n')
    return later && first === (pin.stamp ?? '') ? { ...pin, stamp: later } : pin
  }

  return {
    limits: { ...coldLimits, maxCarSize: maxObjectSize },
    check: (call) => bucket.check(prefix, call),
    place: (call) => placeOfBucket(bucket, prefix, call),

    async put(car, call) {
      const metadata = {
        name: escapeName(call.name ?? '', /[^!-~]|%/, maxNameBytes),
        size: String(car.size),
        stamp: call.stamp,
      }
      return pinOf(await putCar(bucket, { key: keyOf(car.root.toString()), car, metadata, config }, call))
    },

    async restamp({ cid }, stamp, call) {
      const head = await bucket.head(keyOf(cid), call)
      if (!head) return
      const lines = Buffer.from(`${head.metadata('stamp') ?? ''}\n${stamp}\n`)
      await bucket.put(head.key + stampSuffix, lines, { signal: call.signal, pace: () => call.pace() })
    },

    async status(cid, call) {
      for (const spelling of spellingsOf(cid)) {
        const head = await bucket.head(keyOf(spelling), call)
        if (head) return call.withStamps ? withLaterStamp(pinOf(head), call) : pinOf(head)
      }
      return undefined
    },

    async *list(call) {
      const isCar = (key: string): boolean => rootOf(key) !== undefined
      const restamped = new Set<string>()
      for await (const { key } of call.withStamps ? bucket.list(prefix, call) : []) {
        if (key.endsWith(stampSuffix)) restamped.add(key)
      }
      for await (const head of headsOf(bucket, bucket.list(prefix, call), isCar, call)) {
        yield restamped.has(head.key + stampSuffix) ? call.retry(() => withLaterStamp(pinOf(head), call)) : pinOf(head)
      }
    },

    async remove(cid, call) {
      for (const key of spellingsOf(cid).map(keyOf)) {
        await bucket.delete(key, call)
        await bucket.delete(key + stampSuffix, call)
        await dropUnfinished(bucket, key, call)
      }
    },

    readCar: (cid, call) => read(cid, call),
    readBlock: (cid, call) => readBlockOfCar(cid, (range) => read(call.root, call, range), call),
  }
}
