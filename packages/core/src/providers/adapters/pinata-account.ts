// A Pinata account holds files, requests to pin by CID that have not yet become files, and legacy pins, which may be
// missing from its files.

import type { HttpResponse } from '../../net/http.ts'
import { sameRoot, tryParseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { percentEncoded } from '../../util/percent.ts'
import { optionalDate } from '../../util/text.ts'
import type { ProviderCall, RemotePin } from '../provider.ts'
import { type Api, type ApiRequest, listIfOffered, optionalText } from './api.ts'

export const filesPath = '/v3/files/public'
export const queuePath = '/v3/files/public/pin_by_cid'
/** A CAR has no CID at Pinata until it has been validated. This key on each upload says which root it will be. */
export const rootTag = 'carpin_root'
/** Holds the `tag` of the call. */
export const copyTag = 'carpin_copy'
export const stampTag = 'carpin_stamp'
const pageSize = 1000
const failedJobs = ['expired', 'over_free_limit', 'over_max_size', 'invalid_object', 'bad_host_node']

export interface PinataRecord {
  id?: unknown
  cid?: unknown
  name?: unknown
  size?: unknown
  created_at?: unknown
  keyvalues?: Record<string, unknown> | null
  is_duplicate?: unknown
  ipfs_pin_hash?: unknown
  status?: unknown
  date_queued?: unknown
  date_pinned?: unknown
  metadata?: Pick<PinataRecord, 'name' | 'keyvalues'> | null
}

export const validCid = (value: unknown): string | undefined =>
  typeof value === 'string' && tryParseCid(value) ? value : undefined

/** Undefined for someone else's upload that has no CID yet. */
export function readFile(file: PinataRecord): RemotePin | undefined {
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
    tag: optionalText(file.keyvalues?.[copyTag]),
    stamp: optionalText(file.keyvalues?.[stampTag]),
  }
}

export function readJob(job: PinataRecord): RemotePin | undefined {
  const cid = validCid(job.cid ?? job.ipfs_pin_hash)
  if (!cid) return undefined
  const reason = failedJobs.find((status) => status === job.status)
  const [id, name, created] = [optionalText(job.id), optionalText(job.name), optionalDate(job.date_queued)]
  return { cid, state: reason ? 'failed' : 'accepted', reason, id, name, created }
}

type Query = ApiRequest['query']
type Page = { next_page_token?: unknown } & Partial<Record<'files' | 'jobs', PinataRecord[] | null>>

async function* pages(
  call: ProviderCall,
  key: 'files' | 'jobs',
  send: (pageToken: string | undefined) => Promise<HttpResponse>,
): AsyncGenerator<PinataRecord[]> {
  const tokens = new Set<string>()
  for (let token: string | undefined; ; ) {
    const { response, page } = await call.retry(async () => {
      const response = await send(token)
      return { response, page: (await response.json<{ data?: Page | null }>()).data }
    })
    const items = page?.[key] === null ? [] : page?.[key]
    if (!Array.isArray(items)) throw response.unexpected(`no list of ${key}`)
    yield items
    token = optionalText(page?.next_page_token)
    if (!token || (tokens.has(token) && items.length === 0)) return
    if (tokens.has(token)) throw response.unexpected('a page that leads back to an earlier one')
    tokens.add(token)
  }
}

/** Gives each row in the shape of a file. */
async function* legacyPages(api: Api, call: ProviderCall, filter?: Query): AsyncGenerator<PinataRecord[]> {
  for (let pageOffset = 0, firstId: unknown; ; pageOffset += pageSize) {
    const query = { ...filter, status: 'pinned', pageLimit: pageSize, pageOffset }
    const { response, rows } = await call.retry(async () => {
      const response = await api(call, 'GET', '/data/pinList', { query })
      return { response, rows: (await response.json<{ rows?: (PinataRecord | null)[] }>()).rows }
    })
    if (!Array.isArray(rows)) throw response.unexpected('no list of pins')
    yield rows.map((row) => ({ ...row, ...row?.metadata, cid: row?.ipfs_pin_hash, created_at: row?.date_pinned }))
    if (rows.length < pageSize) return
    if (pageOffset > 0 && rows[0]?.id === firstId) throw response.unexpected('the same page twice')
    firstId = rows[0]?.id
  }
}

async function* records(inPages: AsyncIterable<PinataRecord[]>): AsyncGenerator<PinataRecord> {
  const ids = new Set<unknown>()
  for await (const page of inPages) {
    for (const record of page) {
      if (record && !ids.has(record.id)) yield record
      ids.add(record?.id)
    }
  }
}

async function* pinsIn(list: AsyncIterable<PinataRecord>, read: typeof readFile): AsyncGenerator<RemotePin> {
  for await (const record of list) {
    const pin = read(record)
    if (pin) yield pin
  }
}

/** Each result is checked, since deleting what a server that ignored the filter sent would empty the account. */
const matching = async (cid: string, pins: AsyncIterable<RemotePin>): Promise<RemotePin[]> =>
  (await collect(pins)).filter((pin) => sameRoot(pin.cid, cid))

/** The lists of one account. Each lookup is one request. */
export class PinataAccount {
  readonly #api: Api

  constructor(api: Api) {
    this.#api = api
  }

  stored(cid: string, call: ProviderCall): Promise<RemotePin[]> {
    return matching(cid, pinsIn(records(this.#files(call, { cid })), readFile))
  }

  pending(cid: string, call: ProviderCall): Promise<RemotePin[]> {
    return matching(cid, pinsIn(records(this.#files(call, { cidPending: true })), readFile))
  }

  queued(cid: string, call: ProviderCall): Promise<RemotePin[]> {
    return matching(cid, this.#jobs(call, { cid }))
  }

  legacy(cid: string, call: ProviderCall): Promise<RemotePin[]> {
    return matching(cid, pinsIn(this.#legacy(call, { cid }), readFile))
  }

  /** Our own uploads of a root, validated or not. */
  tagged(cid: string, call: ProviderCall): Promise<RemotePin[]> {
    const pages = this.#files(call, { [`keyvalues%5B${rootTag}%5D`]: cid })
    // One page, lest a server that ignores the filter send the whole account at each poll.
    async function* first(): AsyncGenerator<PinataRecord[]> {
      for await (const page of pages) return yield page
    }
    return matching(cid, pinsIn(records(first()), readFile))
  }

  /** The files of a CID, or else its legacy pins, as Pinata describes them. */
  async describe(cid: string, call: ProviderCall): Promise<{ found: PinataRecord[]; isLegacy: boolean }> {
    const ofCid = async (list: AsyncIterable<PinataRecord>): Promise<PinataRecord[]> =>
      (await collect(list)).filter((record) => record.cid === cid)
    const found = await ofCid(records(this.#files(call, { cid })))
    if (found.length > 0) return { found, isLegacy: false }
    return { found: await ofCid(this.#legacy(call, { cid })), isLegacy: true }
  }

  /** From the unfinished to the finished, so that a pin which moves on meanwhile is not missed. */
  async *list(call: ProviderCall): AsyncGenerator<RemotePin> {
    yield* this.#jobs(call)
    const stored = new Set<string>()
    for await (const file of pinsIn(records(this.#files(call)), readFile)) {
      stored.add(file.cid)
      yield file
    }
    for await (const pin of pinsIn(this.#legacy(call), readFile)) if (!stored.has(pin.cid)) yield pin
  }

  async delete(
    path: typeof filesPath | typeof queuePath,
    pins: Pick<RemotePin, 'id'>[],
    call: ProviderCall,
  ): Promise<void> {
    for (const id of new Set(pins.flatMap((pin) => pin.id ?? []))) {
      await (await this.#api(call, 'DELETE', `${path}/${percentEncoded(id)}`, { accept: [404] })).bytes()
    }
  }

  /** A folder that a free plan took may be a legacy pin, and have no file. */
  async restamp(cid: string, stamp: string, call: ProviderCall): Promise<void> {
    const { found, isLegacy } = await this.describe(cid, call)
    for (const record of found) {
      const keyvalues = { ...record.keyvalues, [stampTag]: stamp }
      const response = await (isLegacy
        ? this.#api(call, 'PUT', '/pinning/hashMetadata', { json: { ipfsPinHash: cid, keyvalues } })
        : this.#api(call, 'PUT', `${filesPath}/${percentEncoded(String(record.id))}`, { json: { keyvalues } }))
      await response.bytes()
    }
  }

  async deleteLegacy(cid: string, call: ProviderCall): Promise<void> {
    const response = await this.#api(call, 'DELETE', `/pinning/unpin/${percentEncoded(cid)}`, { accept: [400, 404] })
    const body = await response.text()
    if (response.status === 400 && !/not.pinned/i.test(body)) throw response.errorFrom(body)
  }

  #files(call: ProviderCall, query?: Query): AsyncGenerator<PinataRecord[]> {
    return pages(call, 'files', (pageToken) =>
      this.#api(call, 'GET', filesPath, { query: { ...query, limit: pageSize, pageToken } }),
    )
  }

  /** Pinning by CID is not open to every plan, key and server, and then there is no queue to read. */
  #jobs(call: ProviderCall, query?: Query): AsyncGenerator<RemotePin> {
    const inPages = pages(call, 'jobs', (pageToken) =>
      this.#api(call, 'GET', queuePath, { query: { ...query, limit: 250, pageToken } }),
    )
    return listIfOffered(pinsIn(records(inPages), readJob))
  }

  /** Nor are the legacy routes. */
  #legacy(call: ProviderCall, query?: Query): AsyncGenerator<PinataRecord> {
    return listIfOffered(records(legacyPages(this.#api, call, query)))
  }
}
