// A Pinata account holds files, requests to pin by CID that have not yet become files, and legacy pins, which may be
// missing from its files. Its private files are in a list of their own.

import type { HttpResponse } from '../../net/http.ts'
import { rootKey, sameRoot, tryParseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { percentEncoded } from '../../util/percent.ts'
import { optionalDate } from '../../util/text.ts'
import { fitMeta, readMeta } from '../meta.ts'
import type { Omission, ProviderCall, RemotePin } from '../provider.ts'
import { type Api, type ApiRequest, ifOffered, listIfOffered, optionalText } from './api.ts'

export const filesPath = '/v3/files/public'
const privatePath = '/v3/files/private'
export const queuePath = '/v3/files/public/pin_by_cid'
/** A CAR has no CID at Pinata until it has been validated. This key on each upload says which root it will be. */
export const rootTag = 'carpin_root'
/** Holds the `tag` of the call. */
export const copyTag = 'carpin_copy'
export const stampTag = 'carpin_stamp'
/** A file has 10 key-values at most, of which four may be carpin's, and a resumable upload sends them in a header. */
export const keyValuesFrom = (meta: RemotePin['meta']): RemotePin['meta'] => fitMeta(meta, { entries: 6, bytes: 2000 })
const pageSize = 1000
const failedJobs = ['expired', 'over_free_limit', 'over_max_size', 'invalid_object', 'bad_host_node']

export interface PinataRecord {
  id?: unknown
  cid?: unknown
  name?: unknown
  size?: unknown
  created_at?: unknown
  keyvalues?: Record<string, unknown> | null
  group_id?: unknown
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
    meta: readMeta(file.keyvalues),
  }
}

export function readJob(job: PinataRecord): RemotePin | undefined {
  const cid = validCid(job.cid ?? job.ipfs_pin_hash)
  if (!cid) return undefined
  const reason = failedJobs.find((status) => status === job.status)
  const [id, name, created] = [optionalText(job.id), optionalText(job.name), optionalDate(job.date_queued)]
  return { cid, state: reason ? 'failed' : 'accepted', reason, id, name, created, meta: readMeta(job.keyvalues) }
}

type Query = ApiRequest['query']
type Page = { next_page_token?: unknown } & Partial<Record<'files' | 'jobs' | 'groups', PinataRecord[] | null>>

async function* pages(
  call: ProviderCall,
  key: 'files' | 'jobs' | 'groups',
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

const omitted = (kind: Omission['kind'], file: PinataRecord, reason: string): Omission => ({
  kind,
  cid: readFile(file)?.cid,
  name: optionalText(file.name),
  created: optionalDate(file.created_at),
  reason,
})

const unreadable = (what: string): Omission => ({
  kind: 'unlisted',
  reason: `the key may not read ${what}. Use an Admin key`,
})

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

  /** As `list`, with each file's group, and with all that cannot be moved or could not be seen. */
  async *inventory(call: ProviderCall, privateOnly = false): AsyncGenerator<RemotePin | Omission> {
    const privateFiles = await ifOffered(collect(records(this.#files(call, {}, privatePath))))
    if (!privateFiles) yield { ...unreadable('private files'), hidesPrivate: true }
    if (privateOnly && !privateFiles?.length) return
    const pending = new Map<unknown, PinataRecord>()
    if (!privateOnly) {
      yield* this.#jobs(call)
      for await (const file of records(this.#files(call, { cidPending: true }))) {
        if (!validCid(file.cid)) pending.set(file.id, file)
      }
    }

    const published = new Set<string>()
    let listed = 0
    let groups: Map<unknown, unknown> | undefined
    for await (const file of records(this.#files(call))) {
      const pin = readFile(file)
      if (pin?.state !== 'pinned') {
        pending.set(file.id, file)
        continue
      }
      pending.delete(file.id)
      published.add(rootKey(pin.cid))
      listed++
      if (privateOnly) continue
      if (file.group_id) {
        groups ??= await this.#groupNames(call)
        const key = pin.meta?.group === undefined ? 'group' : 'pinata_group'
        pin.meta = { [key]: String(groups.get(file.group_id) ?? file.group_id), ...pin.meta }
      }
      yield pin
    }

    // Only a public file shows that the same content is public too. What the legacy list holds is not documented.
    const hidden = new Set<string>()
    for (const file of privateFiles ?? []) {
      const cid = readFile(file)?.cid
      if (cid && published.has(rootKey(cid))) continue
      if (cid) hidden.add(rootKey(cid))
      yield omitted('private', file, 'it is a private file, and a pin would make it public')
    }
    if (privateOnly) return
    for (const file of pending.values()) yield omitted('unfinished', file, 'its upload has not finished')

    const legacy = await ifOffered(this.#legacyPins(call, (root) => !published.has(root) && !hidden.has(root)))
    yield* legacy ?? [unreadable('legacy pins')]
    listed += legacy?.length ?? 0
    yield* await this.#shortfall(call, listed, [privateFiles?.length ?? 0, pending.size])
  }

  async #legacyPins(call: ProviderCall, isWanted: (root: string) => boolean): Promise<RemotePin[]> {
    const pins: RemotePin[] = []
    for await (const pin of pinsIn(records(legacyPages(this.#api, call)), readFile)) {
      if (isWanted(rootKey(pin.cid))) pins.push(pin)
    }
    return pins
  }

  async #groupNames(call: ProviderCall): Promise<Map<unknown, unknown>> {
    const inPages = pages(call, 'groups', (pageToken) =>
      this.#api(call, 'GET', '/v3/groups/public', { query: { limit: 100, pageToken } }),
    )
    return new Map((await collect(listIfOffered(records(inPages)))).map(({ id, name }) => [id, name]))
  }

  /** Pinata does not say whether it counts private files and unfinished uploads, so either explains a difference. */
  async #shortfall(call: ProviderCall, listed: number, [secret, pending]: [number, number]): Promise<Omission[]> {
    const ask = async (): Promise<{ pin_count?: unknown }> =>
      (await this.#api(call, 'GET', '/data/userPinnedDataTotal')).json()
    const count = Number((await ifOffered(call.retry(ask)))?.pin_count ?? Number.NaN)
    if (Number.isNaN(count)) return [unreadable("the account's count of pins, so the listing is unchecked")]
    if (count <= listed || [secret, pending, secret + pending].includes(count - listed)) return []
    const reason = `the account counts ${count} pins, and its lists gave ${listed} public ones. Run it again, and ask Pinata if they still differ`
    return [{ kind: 'unlisted', reason }]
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

  #files(call: ProviderCall, query?: Query, path = filesPath): AsyncGenerator<PinataRecord[]> {
    return pages(call, 'files', (pageToken) =>
      this.#api(call, 'GET', path, { query: { ...query, limit: pageSize, pageToken } }),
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
