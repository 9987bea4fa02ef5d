// A Pinata account holds files, and requests to pin by CID that have not yet become files.

import type { Car } from '../../format/car/types.ts'
import { createAddressGuard } from '../../net/addresses.ts'
import { type HttpResponse, parseHttpUrl } from '../../net/http.ts'
import { multipart } from '../../net/multipart.ts'
import { sameRoot, tryParseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { optionalDate, percentEncoded } from '../../util/text.ts'
import { parseSize } from '../../util/units.ts'
import type { Provider, ProviderCall, PutCall, RemotePin } from '../provider.ts'
import {
  type Api,
  type ApiRequest,
  bearer,
  bestPin,
  createApi,
  joinUrl,
  listIfOffered,
  optionalText,
  shortName,
} from './api.ts'
import type { PinataConfig } from './config.ts'
import { uploadResumably } from './tus.ts'

const filesPath = '/v3/files/public'
const queuePath = '/v3/files/public/pin_by_cid'
/** A CAR has no CID at Pinata until it has been validated. This key on each upload says which root it will be. */
const rootTag = 'carpin_root'
const carType = 'application/vnd.ipld.car'
/** Pinata asks for parts under 50 MB. */
const defaultPartSize = 48_000_000
const maxHostNodes = 5

const failedJobs = ['expired', 'over_free_limit', 'over_max_size', 'invalid_object', 'bad_host_node']

interface PinataRecord {
  id?: unknown
  cid?: unknown
  name?: unknown
  size?: unknown
  created_at?: unknown
  keyvalues?: Record<string, unknown> | null
  ipfs_pin_hash?: unknown
  status?: unknown
  date_queued?: unknown
}

const validCid = (value: unknown): string | undefined =>
  typeof value === 'string' && tryParseCid(value) ? value : undefined

/** Undefined for someone else's upload that has no CID yet. */
function readFile(file: PinataRecord): RemotePin | undefined {
  const validated = validCid(file.cid)
  const cid = validated ?? validCid(file.keyvalues?.[rootTag])
  if (!cid) return undefined
  return {
    cid,
    state: validated ? 'pinned' : 'accepted',
    id: optionalText(file.id),
    name: optionalText(file.name),
    size: Number(file.size) || undefined,
    created: optionalDate(file.created_at),
  }
}

function readJob(job: PinataRecord): RemotePin | undefined {
  const cid = validCid(job.cid ?? job.ipfs_pin_hash)
  if (!cid) return undefined
  const reason = failedJobs.find((status) => status === job.status)
  const [id, name, created] = [optionalText(job.id), optionalText(job.name), optionalDate(job.date_queued)]
  return { cid, state: reason ? 'failed' : 'accepted', reason, id, name, created }
}

type Page = { next_page_token?: unknown } & Partial<Record<'files' | 'jobs', PinataRecord[] | null>>

async function* records(
  call: ProviderCall,
  key: 'files' | 'jobs',
  send: (pageToken: string | undefined) => Promise<HttpResponse>,
): AsyncGenerator<RemotePin> {
  const [ids, tokens] = [new Set<unknown>(), new Set<string>()]
  for (let token: string | undefined; ; ) {
    const { response, page } = await call.retry(async () => {
      const response = await send(token)
      return { response, page: (await response.json<{ data?: Page | null }>()).data }
    })
    const items = page?.[key] === null ? [] : page?.[key]
    if (!Array.isArray(items)) throw response.unexpected(`no list of ${key}`)
    for (const item of items) {
      const pin = item && !ids.has(item.id) ? (key === 'files' ? readFile : readJob)(item) : undefined
      ids.add(item?.id)
      if (pin) yield pin
    }
    token = optionalText(page?.next_page_token)
    if (!token || (tokens.has(token) && items.length === 0)) return
    if (tokens.has(token)) throw response.unexpected('a page that leads back to an earlier one')
    tokens.add(token)
  }
}

type Query = ApiRequest['query']

const files = (api: Api, call: ProviderCall, query?: Query): AsyncGenerator<RemotePin> =>
  records(call, 'files', (pageToken) => api(call, 'GET', filesPath, { query: { ...query, limit: 1000, pageToken } }))

const jobs = (api: Api, call: ProviderCall, query?: Query): AsyncGenerator<RemotePin> =>
  records(call, 'jobs', (pageToken) => api(call, 'GET', queuePath, { query: { ...query, limit: 1000, pageToken } }))

export function createPinata(name: string, config: PinataConfig): Provider {
  const authorization = bearer(config.token)
  const api = createApi({ name, config, authorization, base: config.url ?? 'https://api.pinata.cloud' })
  const endpoint = parseHttpUrl(joinUrl(config.url ?? 'https://uploads.pinata.cloud', '/v3/files'))
  const uploads = createApi({ name, config, authorization, base: endpoint.origin })
  const partSize = parseSize(config.partSize || defaultPartSize)

  /** Each result is checked, since deleting what a server that ignored the filter sent would empty the account. */
  const matching = async (cid: string, pins: AsyncIterable<RemotePin>): Promise<RemotePin[]> =>
    (await collect(pins)).filter((pin) => sameRoot(pin.cid, cid))
  const stored = (cid: string, call: ProviderCall): Promise<RemotePin[]> => matching(cid, files(api, call, { cid }))
  const pending = (cid: string, call: ProviderCall): Promise<RemotePin[]> =>
    matching(cid, files(api, call, { cidPending: true }))
  // Pinning by CID is not open to every plan, key and server, and then there is no queue to read.
  const queued = (cid: string, call: ProviderCall): Promise<RemotePin[]> =>
    matching(cid, listIfOffered(jobs(api, call, { cid })))

  async function removeAll(path: string, pins: RemotePin[], call: ProviderCall): Promise<void> {
    for (const id of new Set(pins.flatMap((pin) => pin.id ?? []))) {
      await (await api(call, 'DELETE', `${path}/${percentEncoded(id)}`, { accept: [404] })).bytes()
    }
  }

  async function status(cid: string, call: ProviderCall): Promise<RemotePin | undefined> {
    const file = bestPin(await stored(cid, call)) ?? bestPin(await pending(cid, call))
    if (file) return file
    const job = bestPin(await queued(cid, call))
    // It may have finished between the first look and the others.
    return job?.state === 'accepted' ? job : (bestPin(await stored(cid, call)) ?? job)
  }

  async function put(car: Car, call: PutCall): Promise<RemotePin> {
    const root = car.root.toString()
    const pinName = shortName(call.name) ?? root
    const keyvalues = JSON.stringify({ [rootTag]: root })
    const fields = { network: 'public', car: 'true', keyvalues, group_id: config.group }
    if (car.size > partSize) {
      const metadata = { filename: pinName, filetype: carType, ...fields }
      const response = await uploadResumably(car, call, { name, api: uploads, endpoint, partSize, metadata })
      return { cid: validCid(response.header('upload-cid')) ?? root, state: 'accepted', name: pinName }
    }
    const file = { filename: `${root}.car`, type: carType, chunks: car.read(), size: car.size }
    const body = multipart({ ...fields, name: pinName, file })
    const response = await uploads(call, 'POST', endpoint.pathname, { body })
    const { data } = await response.json<{ data?: PinataRecord }>()
    if (!data) throw response.unexpected('no record of the upload')
    return { cid: validCid(data.cid) ?? root, state: 'accepted', id: optionalText(data.id), name: pinName }
  }

  return {
    limits: { maxCarSize: 25e9, rate: { requests: 60, perMs: 60_000 } },
    gateway: {
      url: config.url ?? 'https://gateway.pinata.cloud',
      headers: config.gatewayToken ? { 'x-pinata-gateway-token': config.gatewayToken } : undefined,
    },
    put,
    status,
    check: async (call) => void (await (await api(call, 'GET', '/data/testAuthentication')).json()),

    // Both go from the unfinished to the finished, so that a pin which moves on meanwhile is not missed.
    async *list(call) {
      yield* listIfOffered(jobs(api, call))
      yield* files(api, call)
    },
    async remove(cid, call) {
      await removeAll(queuePath, await queued(cid, call), call)
      await removeAll(filesPath, [...(await pending(cid, call)), ...(await stored(cid, call))], call)
    },

    async pinByCid(cid, call) {
      // A failed request would make the new one a duplicate.
      const failed = (await queued(cid, call)).filter((job) => job.state === 'failed')
      await removeAll(queuePath, failed, call)
      const json = {
        cid,
        name: shortName(call.name),
        group_id: config.group,
        host_nodes: call.origins.filter((origin) => config.url || isPublic(origin)).slice(0, maxHostNodes),
      }
      const response = await api(call, 'POST', queuePath, { json })
      const job = readJob((await response.json<{ data?: PinataRecord }>()).data ?? {})
      if (!job) throw response.unexpected('no record of the request')
      return job
    },
  }
}

/** Pinata fails the whole request over a host node that it cannot reach. */
function isPublic(multiaddr: string): boolean {
  const [, address] = /^\/ip[46]\/([^/]+)/.exec(multiaddr) ?? []
  return !address || createAddressGuard()(address)
}
