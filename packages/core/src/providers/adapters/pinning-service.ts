// A client for the IPFS Pinning Service API v1, lenient where real services stray from it.

import type { HttpResponse } from '../../net/http.ts'
import { sameRoot, tryParseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { percentEncoded } from '../../util/percent.ts'
import { optionalDate } from '../../util/text.ts'
import { readMeta } from '../meta.ts'
import type { PinByCidCall, Provider, ProviderCall, RemotePin, StatusCall } from '../provider.ts'
import { type Api, bestPin, ifOffered, optionalText, shortName } from './api.ts'
import { usableWith } from './multiaddrs.ts'
import { type Page, pageByTime, pageSize } from './page-by-time.ts'

export interface PinStatus {
  requestid?: unknown
  status?: unknown
  created?: unknown
  pin?: { cid?: unknown; name?: unknown; meta?: unknown }
  delegates?: unknown
  info?: Record<string, unknown>
}

type PinningService = Required<
  Pick<Provider, 'status' | 'list' | 'remove' | 'check' | 'pinByCid' | 'pinsOf' | 'removePin'>
>

// Without a status, a list shows finished pins only.
const anyStatus = 'queued,pinning,pinned,failed'
const maxAddresses = 20

const isOf = (cid: string, pin: RemotePin): boolean => tryParseCid(pin.cid) !== undefined && sameRoot(pin.cid, cid)

export function readPinStatus(record: PinStatus | undefined, response: HttpResponse): RemotePin {
  const [id, cid] = [optionalText(record?.requestid), optionalText(record?.pin?.cid)]
  if (!record || !id || !cid) throw response.unexpected('a pin without a request id or a CID')
  const status = String(record.status).toLowerCase()
  const state = status === 'pinned' || status === 'failed' ? status : 'accepted'
  const details = optionalText(record.info?.status_details) ?? optionalText(record.info?.error)
  return {
    cid,
    id,
    state,
    name: optionalText(record.pin?.name),
    size: Number(record.info?.dag_size ?? record.info?.size) || undefined,
    created: optionalDate(record.created),
    meta: readMeta(record.pin?.meta),
    reason: state === 'failed' && details ? response.excerpt(details) : undefined,
  }
}

/** `api` has the service's base URL: the one that `/pins` is under. `url` is given unless it is a hosted service's own. */
export function createPinningService(name: string, api: Api, url?: string): PinningService {
  async function readPage(call: ProviderCall, query: Record<string, string | number | undefined>): Promise<Page> {
    const response = await api(call, 'GET', '/pins', { query: { status: anyStatus, limit: pageSize, ...query } })
    const { count, results } = await response.json<{ count?: unknown; results?: PinStatus[] | null }>()
    if (typeof count !== 'number' || !Array.isArray(results ?? [])) throw response.unexpected('no list of pins')
    return { count, pins: (results ?? []).map((record) => readPinStatus(record, response)) }
  }

  /** Checks each result, since deleting what a service that ignored the filter sent would empty the account. */
  async function pinsOf(cid: string, call: ProviderCall): Promise<RemotePin[]> {
    const pins = await collect(pageByTime(name, (before) => readPage(call, { cid, before })))
    return pins.filter((pin) => isOf(cid, pin))
  }

  /** A list may lag behind, and often has a lower rate. It is still the one to say that there is no pin. */
  async function status(cid: string, call: StatusCall): Promise<RemotePin | undefined> {
    const polled = call.id ? await ifOffered(pinWithId(call.id, call)) : undefined
    const own = polled && isOf(cid, polled) ? [polled] : []
    return own[0] && own[0].state !== 'failed' ? own[0] : bestPin([...own, ...(await pinsOf(cid, call))])
  }

  async function pinWithId(id: string, call: ProviderCall): Promise<RemotePin> {
    const response = await api(call, 'GET', `/pins/${percentEncoded(id)}`)
    return readPinStatus(await response.json<PinStatus>(), response)
  }

  async function removePin(id: string, call: ProviderCall): Promise<void> {
    const response = await api(call, 'DELETE', `/pins/${percentEncoded(id)}`, { accept: [404] })
    response.discard()
  }

  async function removeAll(pins: RemotePin[], call: ProviderCall): Promise<void> {
    for (const { id = '' } of pins) await removePin(id, call)
  }

  async function pinByCid(cid: string, call: PinByCidCall): Promise<RemotePin> {
    // Some services refuse a CID that they have any record of, even a failed one.
    const earlier = await pinsOf(cid, call)
    const best = bestPin(earlier)
    if (best && best.state !== 'failed') return best
    await removeAll(earlier, call)
    const origins = (await usableWith(url, call.origins)).slice(0, maxAddresses)
    const response = await api(call, 'POST', '/pins', {
      json: { cid, name: shortName(call.name), origins, meta: call.meta },
    })
    const record = await response.json<PinStatus>()
    const pin = readPinStatus(record, response)
    const delegates = [record.delegates].flat().flatMap((delegate) => optionalText(delegate) ?? [])
    if (pin.state === 'accepted') await call.dial?.((await usableWith(url, delegates)).slice(0, maxAddresses))
    return pin
  }

  return {
    pinByCid,
    status,
    pinsOf,
    removePin,
    list: (call) => pageByTime(name, (before) => call.retry(() => readPage(call, { before }))),
    remove: async (cid, call) => removeAll(await pinsOf(cid, call), call),
    check: async (call) => void (await readPage(call, { limit: 1 })),
  }
}
