// What a Pinata account holds: files, and requests to pin by CID that have not yet become files.

import type { HttpResponse } from '../../net/http.ts'
import { tryParseCid } from '../../util/cid.ts'
import type { Api, ApiRequest } from '../api.ts'
import type { ProviderCall, RemotePin } from '../provider.ts'
import { optionalDate, optionalText } from '../remote-pins.ts'

export const filesPath = '/v3/files/public'
export const queuePath = '/v3/files/public/pin_by_cid'
/** A CAR has no CID at Pinata until it has been validated. This key on each upload says which root it will be. */
export const rootTag = 'carpin_root'

const failedJobs = ['expired', 'over_free_limit', 'over_max_size', 'invalid_object', 'bad_host_node']

export interface PinataRecord {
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

export const validCid = (value: unknown): string | undefined =>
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

export function readJob(job: PinataRecord): RemotePin | undefined {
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

export const files = (api: Api, call: ProviderCall, query?: Query): AsyncGenerator<RemotePin> =>
  records(call, 'files', (pageToken) => api(call, 'GET', filesPath, { query: { ...query, limit: 1000, pageToken } }))

export const jobs = (api: Api, call: ProviderCall, query?: Query): AsyncGenerator<RemotePin> =>
  records(call, 'jobs', (pageToken) => api(call, 'GET', queuePath, { query: { ...query, limit: 1000, pageToken } }))
