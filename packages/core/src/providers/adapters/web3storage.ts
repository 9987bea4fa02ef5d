import { splitCar } from '../../format/car/split.ts'
import type { Car } from '../../format/car/types.ts'
import type { HttpResponse } from '../../net/http.ts'
import { sameRoot, tryParseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { percentEncoded } from '../../util/percent.ts'
import { optionalDate } from '../../util/text.ts'
import { parseSize } from '../../util/units.ts'
import type { Provider, ProviderCall, PutCall, RemotePin } from '../provider.ts'
import { bearer, createApi, ifOffered, optionalText, shortName } from './api.ts'
import type { Web3StorageConfig } from './config.ts'
import { type Page, pageByTime, pageSize } from './page-by-time.ts'
import { createPinningService } from './pinning-service.ts'
import { putLeast } from './put-least.ts'

interface Upload {
  cid?: unknown
  name?: unknown
  created?: unknown
  dagSize?: unknown
  pins?: { status?: unknown; peerName?: unknown }[]
}

function readUpload(upload: Upload | null, response: HttpResponse): RemotePin {
  const cid = optionalText(upload?.cid)
  if (!upload || !cid) throw response.unexpected('an upload without a CID')
  // A DAG that lacks a part stays at "Pinning".
  const isPinned = Array.isArray(upload.pins) && upload.pins.some((pin) => pin?.status === 'Pinned')
  return {
    cid,
    state: isPinned ? 'pinned' : 'accepted',
    name: optionalText(upload.name),
    size: Number(upload.dagSize) || undefined,
    created: optionalDate(upload.created),
  }
}

export function createWeb3Storage(name: string, config: Web3StorageConfig): Provider {
  const base = config.url ?? 'https://api.web3.storage'
  const api = createApi({ name, config, base, authorization: bearer(config.token) })
  const partSize = parseSize(config.partSize ?? '50MiB')

  async function readPage(call: ProviderCall, before?: string, size = pageSize): Promise<Page> {
    const response = await api(call, 'GET', '/user/uploads', { query: { before, size } })
    const uploads = await response.json<Upload[]>()
    if (!Array.isArray(uploads)) throw response.unexpected('no list of uploads')
    const count = Number(response.header('count')) || undefined
    return { count, pins: uploads.map((upload) => readUpload(upload, response)) }
  }

  async function lookUp(path: string, call: ProviderCall): Promise<RemotePin | undefined> {
    const response = await api(call, 'GET', path, { accept: [404] })
    if (response.ok) return readUpload(await response.json<Upload>(), response)
    await response.bytes()
    return undefined
  }

  const list: Provider['list'] = (call) => pageByTime(name, (before) => call.retry(() => readPage(call, before)))

  async function status(cid: string, call: ProviderCall): Promise<RemotePin | undefined> {
    const own = await ifOffered(lookUp(`/user/uploads/${cid}`, call))
    if (own) return own
    // That route also answers 404 when its database fails. This one speaks for all accounts, so the list has the last word.
    const anyones = await lookUp(`/status/${cid}`, call)
    if (!anyones) return undefined
    for await (const pin of list(call)) if (pin.cid === cid) return { ...pin, state: anyones.state }
    return undefined
  }

  /** Elastic IPFS counts only the CARs that were sent for a root. It takes a cluster's peer to find blocks elsewhere. */
  async function isHeldByCluster(cid: string, call: ProviderCall): Promise<boolean> {
    const response = await api(call, 'GET', `/status/${cid}`, { accept: [404] })
    const pins = response.ok ? (await response.json<Upload | null>())?.pins : response.discard()
    return Array.isArray(pins) && pins.some((pin) => pin?.status === 'Pinned' && pin.peerName !== 'elastic-ipfs')
  }

  async function upload(car: Car, call: PutCall): Promise<RemotePin> {
    const parts = await splitCar(car, { maxSize: partSize, signal: call.signal })
    const layout = `${car.size}/${partSize}/`
    const saved = call.checkpoint?.startsWith(layout) ? Number(call.checkpoint.slice(layout.length)) : 0
    const resumes = saved > 0 && saved < parts.length && (await status(car.root.toString(), call))
    const pinName = shortName(call.name)
    let cid = car.root.toString()
    for (const [index, part] of parts.entries()) {
      if (resumes && index < saved) continue
      const response = await api(call, 'POST', '/car', {
        headers: { 'x-name': pinName && percentEncoded(pinName) },
        body: { chunks: part.read(), size: part.size, type: 'application/vnd.ipld.car' },
      })
      cid = readUpload(await response.json<Upload>(), response).cid
      if (!tryParseCid(cid) || !sameRoot(cid, car.root)) break
      // The last checkpoint resumes nothing: if the DAG then proves incomplete, any part may be the lost one.
      if (parts.length > 1) await call.saveCheckpoint(`${layout}${index + 1}`)
    }
    return { cid, state: 'accepted', name: pinName }
  }

  return {
    limits: { maxBlockSize: 2 ** 20, rate: { requests: 30, perMs: 10_000 }, concurrency: 3, idempotent: true },
    gateway: config.url ? { url: config.url } : undefined,
    put: (car, call) => putLeast(car, call, { put: upload, lends: (base) => isHeldByCluster(base, call) }),
    status,
    list,
    check: async (call) => void (await readPage(call, undefined, 1)),

    async remove(cid, call) {
      const response = await api(call, 'DELETE', `/user/uploads/${cid}`, { accept: [401, 404, 405] })
      response.discard()
      if (response.ok || !(await status(cid, call))) return
      await ifOffered(createPinningService(name, api).remove(cid, call))
      if (!(await status(cid, call))) return
      throw new CarpinError('forbidden', `${name} does not let this token remove ${cid}`, {
        hint: "The web3.storage server removes uploads only for a login session: use the service's website.",
      })
    },
    async *readCar(cid, call) {
      yield* (await api(call, 'GET', `/car/${cid}`, { redirects: 5 })).body
    },
  }
}
