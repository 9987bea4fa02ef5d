import type { S3Head } from '../../net/s3/client.ts'
import { rootKey, sameRoot, tryParseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import type { Provider, ProviderCall, RemotePin } from '../provider.ts'
import { bearer, bestPin, createApi, ifOffered, joinUrl, listIfOffered } from './api.ts'
import { dropUnfinished, escapeName, headsOf, openBucket, putCar, unescapeName } from './buckets.ts'
import type { FilebaseConfig } from './config.ts'
import { createPinningService } from './pinning-service.ts'

/** A key is also the name of a pin, which has 255 characters at most. */
const maxKeyBytes = 255

/** An object's metadata cannot change, so a later stamp is that of a small object here. Its content is public. */
const laterStamps = 'carpin-stamps/'
const laterStampContent = Buffer.from('carpin\n')

/** Filebase shows the key as the name. The root leads it, or a new version would overwrite and unpin the old one. */
function keyFor(root: string, name = ''): string {
  const escaped = escapeName(name, /[%/\p{Cc}\p{Cs}]/u, maxKeyBytes - root.length - 1)
  return escaped ? `${root}/${escaped.replace(/^\.(?=\.?$)/, '%2E')}` : root
}

function parseKey(key: string): { root?: string; name: string | undefined } {
  const [, root = '', escaped] = /^([^/]+)(?:\/([^/]+))?$/.exec(key) ?? []
  return tryParseCid(root) ? { root, name: unescapeName(escaped) } : { name: key }
}

/** The import goes on after the upload. It has ended when the object has a CID, and no status says otherwise. */
function pinOf({ key, size, modified, metadata }: S3Head): RemotePin | undefined {
  const { root, name } = parseKey(key)
  const imported = tryParseCid(metadata('cid') ?? '') && metadata('cid')
  const cid = imported ?? (metadata('import') === 'car' ? root : undefined)
  if (!cid) return undefined
  const pin = { cid, name, size, created: modified, stamp: metadata('stamp') }
  const status = metadata('pinning-status')?.toLowerCase()
  if (status === 'failed') return { ...pin, state: 'failed', reason: 'the import failed' }
  return { ...pin, state: imported && (status ?? 'pinned') === 'pinned' ? 'pinned' : 'accepted' }
}

const withPlainName = (pin: RemotePin): RemotePin => ({ ...pin, name: pin.name && parseKey(pin.name).name })

/** Uploads go over S3. The Pinning Service API finds the pins under keys that are not ours, and pins by CID. */
export function createFilebase(name: string, config: FilebaseConfig): Provider {
  const bucket = openBucket(name, { ...config, url: config.url ?? 'https://s3.filebase.com' })
  const keys = [config.accessKeyId, config.secretAccessKey, config.bucket].map((part) => part.trim())
  const token = Buffer.from(keys.join(':')).toString('base64')
  const base = joinUrl(config.url ?? 'https://api.filebase.io', '/v1/ipfs')
  const service = createPinningService(
    name,
    createApi({ name, config, base, authorization: bearer(token) }),
    config.url,
  )

  const objectsOf = (cid: string, call: ProviderCall): Promise<S3Head[]> =>
    collect(headsOf(bucket, bucket.list(cid, call), (key) => parseKey(key).root === cid, call))

  /** A key proves nothing: only the objects whose CID is this root count. */
  const isOf = (cid: string, pin: RemotePin | undefined): pin is RemotePin => !!pin && sameRoot(pin.cid, cid)

  /** A later stamp follows the one that the CAR was sent with, so that it cannot pass to a CAR that is sent later. */
  async function stampOf({ cid, stamp }: RemotePin, call: ProviderCall): Promise<string | undefined> {
    const later = await bucket.head(laterStamps + rootKey(cid), call)
    return later && later.metadata('follows') === (stamp ?? 'none') ? later.metadata('stamp') : stamp
  }

  const ownPin = async (cid: string, call: ProviderCall): Promise<RemotePin | undefined> =>
    bestPin((await objectsOf(cid, call)).map(pinOf).filter((pin) => isOf(cid, pin)))

  async function stampsByKey(call: ProviderCall): Promise<Map<string | undefined, string | undefined>> {
    const restamped = new Set((await collect(bucket.list(laterStamps, call))).map(({ key }) => key))
    const stamps = new Map<string | undefined, string | undefined>()
    for await (const head of headsOf(bucket, bucket.list('', call), (key) => !!parseKey(key).root, call)) {
      const pin = pinOf(head)
      const isRestamped = pin && restamped.has(laterStamps + rootKey(pin.cid))
      stamps.set(head.key, isRestamped ? await call.retry(() => stampOf(pin, call)) : pin?.stamp)
    }
    return stamps
  }

  return {
    limits: { maxCarSize: 10 ** 12, rate: { requests: 100, perMs: 1000 }, servesIpfs: true, idempotent: true },
    gateway: { url: config.url ?? 'https://ipfs.filebase.io' },
    check: (call) => bucket.check('', call),
    // No two accounts at Filebase have a bucket of the same name. Another server's buckets are its own.
    place: async () => (config.url ? undefined : `filebase:${config.bucket.trim()}`),

    async put(car, call) {
      const root = car.root.toString()
      const key = (await objectsOf(root, call))[0]?.key ?? keyFor(root, call.name)
      const head = await putCar(bucket, { key, car, metadata: { import: 'car', stamp: call.stamp }, config }, call)
      return pinOf(head) ?? { cid: root, state: 'accepted' }
    },

    pinByCid: async (cid, call) =>
      withPlainName(await service.pinByCid(cid, { ...call, name: keyFor(cid, call.name) })),

    async restamp({ cid }, stamp, call) {
      const own = await ownPin(cid, call)
      if (!own) return
      const metadata = { follows: own.stamp ?? 'none', stamp }
      const options = { metadata, signal: call.signal, pace: () => call.pace() }
      await bucket.put(laterStamps + rootKey(cid), laterStampContent, options)
    },

    async status(cid, call) {
      const own = await ownPin(cid, call)
      if (own && call.withStamps) own.stamp = await stampOf(own, call)
      if (own?.state === 'pinned') return own
      const listed = await ifOffered(service.status(cid, call))
      return bestPin([own, listed && withPlainName(listed)].filter((pin) => pin !== undefined))
    },

    async *list(call) {
      const stamps = call.withStamps ? await stampsByKey(call) : undefined
      const keys = new Set<string | undefined>()
      for await (const pin of listIfOffered(service.list(call))) {
        keys.add(pin.name)
        if (!pin.name?.startsWith(laterStamps)) yield { ...withPlainName(pin), stamp: stamps?.get(pin.name) }
      }
      for await (const head of headsOf(bucket, bucket.list('', call), (key) => !keys.has(key), call)) {
        const pin = pinOf(head)
        if (pin && !head.key.startsWith(laterStamps)) yield { ...pin, stamp: stamps?.get(head.key) }
      }
    },

    async remove(cid, call) {
      for (const head of await objectsOf(cid, call)) if (isOf(cid, pinOf(head))) await bucket.delete(head.key, call)
      await bucket.delete(laterStamps + rootKey(cid), call)
      await dropUnfinished(bucket, (key) => parseKey(key).root === cid, call)
      if (await ifOffered(service.status(cid, call))) await service.remove(cid, call)
    },
  }
}
