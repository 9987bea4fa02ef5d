import type { Car } from '../../format/car/types.ts'
import type { HttpResponse } from '../../net/http.ts'
import { multipart } from '../../net/multipart.ts'
import { basicAuth } from '../../net/secrets.ts'
import { sameRoot, tryParseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { percentEncoded } from '../../util/percent.ts'
import { optionalDate } from '../../util/text.ts'
import { fitMeta, readMeta } from '../meta.ts'
import type { PinByCidCall, Provider, ProviderCall, PutCall, RemotePin } from '../provider.ts'
import { type ApiRequest, bearer, createApi, ifOffered, optionalText, shortName } from './api.ts'
import type { ClusterConfig } from './config.ts'
import { createKubo } from './kubo.ts'
import { putLeast } from './put-least.ts'

/** Releases before 1.0 write a CID as `{"/": "..."}`. */
type WireCid = string | { '/'?: string } | null

interface PinInfo {
  cid?: WireCid
  name?: string
  created?: string
  metadata?: Record<string, unknown> | null
  peer_map?: Record<string, { peername?: string; status?: string; error?: string }>
}

const stampKey = 'carpin_stamp'
/** It goes in the query, where a byte may take three, and a cluster reads 4 KiB of headers by default. */
const metaRoom = { entries: 50, bytes: 1000 }
const heldStates = ['pinned', 'sharded']
const leavingStates = ['unpinning', 'unpin_queued', 'unpin_error']
const failedStates = ['pin_error', 'error', 'unexpectedly_unpinned']

/** Any other 404 may not be the cluster's, and says nothing of the pin. */
const isNotInPinset = (body: string): boolean => body.includes('not part of the pinset')

function cidIn(response: HttpResponse, wire: WireCid | undefined): string {
  const cid = typeof wire === 'string' ? wire : wire?.['/']
  if (typeof cid === 'string' && tryParseCid(cid)) return cid
  throw response.unexpected('it names no CID')
}

/** One peer that holds the whole DAG makes a copy. How many more should is the cluster's own business. */
function pinOf(response: HttpResponse, info: PinInfo): RemotePin | undefined {
  // Go writes the year 1 for a time that is not set.
  const created = info.created?.startsWith('0001') ? undefined : optionalDate(info.created)
  const pin = {
    cid: cidIn(response, info.cid),
    name: optionalText(info.name),
    created,
    stamp: optionalText(info.metadata?.[stampKey]),
    meta: readMeta(info.metadata),
  }
  if (!info.peer_map) throw response.unexpected('a pin has no peers')
  const peers = Object.values(info.peer_map).filter(({ status }) => status !== 'remote')
  const having = (states: string[]): typeof peers => peers.filter(({ status = '' }) => states.includes(status))
  // Every peer is "unpinned" for a root that is not in the pin set. If only some are, they are catching up.
  const isUnknown = peers.length > 0 && having(['unpinned']).length === Object.keys(info.peer_map).length
  if (isUnknown || having(leavingStates).length > 0) return undefined
  if (having(heldStates).length > 0) return { ...pin, state: 'pinned' }
  // A peer that cannot be asked ("cluster_error") may well hold it.
  if (peers.length === 0 || having(failedStates).length < peers.length) return { ...pin, state: 'accepted' }
  const reasons = peers.map(({ peername, status, error }) => `${peername || 'a peer'}: ${error || status}`)
  return { ...pin, state: 'failed', reason: response.excerpt(reasons.join('; ')) }
}

/** A stream that fails after its first line says so in a trailer, under a 200. */
async function* streamed<T>(name: string, response: HttpResponse): AsyncGenerator<T> {
  for await (const line of response.ndjson<T | T[]>()) yield* Array.isArray(line) ? line : [line]
  const failure = response.trailer('x-stream-error') || response.header('x-stream-error')
  if (!failure) return
  throw new CarpinError('remote_error', `${name} failed: ${response.excerpt(failure)}`, { retryable: true })
}

export function createCluster(name: string, config: ClusterConfig): Provider {
  const { token, username, password = '' } = config
  const authorization = token ? bearer(token) : username && basicAuth(username, password)
  const api = createApi({ name, config, base: config.url ?? 'http://127.0.0.1:9094', authorization })
  const replication = { 'replication-min': config.replicationMin, 'replication-max': config.replicationMax }
  const pinOptions = ({ name, stamp, meta = {} }: Pick<RemotePin, 'name' | 'stamp' | 'meta'>): ApiRequest['query'] => ({
    name: shortName(name),
    ...Object.fromEntries(Object.entries(meta).map(([key, value]) => [`meta-${percentEncoded(key)}`, value])),
    [`meta-${stampKey}`]: stamp,
    ...replication,
  })
  const optionsOf = ({ name, stamp, meta }: PutCall | PinByCidCall): ApiRequest['query'] =>
    pinOptions({ name, stamp, meta: fitMeta(meta, metaRoom) })
  const node = config.ipfsUrl
    ? createKubo(name, { type: 'kubo', url: config.ipfsUrl, stallTimeout: config.stallTimeout })
    : undefined

  async function status(cid: string, call: ProviderCall): Promise<RemotePin | undefined> {
    const response = await api(call, 'GET', `/pins/${percentEncoded(cid)}`, { accept: [404] })
    if (response.ok) return pinOf(response, await response.json<PinInfo>())
    if (isNotInPinset(await response.text())) return undefined
    for await (const pin of list(call)) if (sameRoot(pin.cid, cid)) return pin
    return undefined
  }

  async function* list(call: ProviderCall): AsyncGenerator<RemotePin> {
    const response = await call.retry(() => api(call, 'GET', '/pins'))
    let isEmpty = true
    for await (const info of streamed<PinInfo>(name, response)) {
      isEmpty = false
      const pin = pinOf(response, info)
      if (pin) yield pin
    }
    // That list is made of the peers' answers, and is cleanly empty when none of them can reach its Kubo.
    if (isEmpty && (await ifOffered(call.retry(() => hasPins(call))))) {
      throw new CarpinError('unreachable', `${name} has pins, but none of its peers reports on them`, {
        hint: "Check that the peers' IPFS daemons are running.",
        retryable: true,
      })
    }
  }

  async function hasPins(call: ProviderCall): Promise<boolean> {
    for await (const _ of streamed(name, await api(call, 'GET', '/allocations'))) return true
    return false
  }

  async function add(car: Car, call: PutCall): Promise<RemotePin> {
    // Without stream-channels a failure has a status of its own, which survives a proxy that drops trailers.
    const query = { format: 'car', 'stream-channels': false, ...optionsOf(call) }
    const body = multipart({ file: { filename: `${car.root}.car`, chunks: car.read(), size: car.size } })
    const response = await api(call, 'POST', '/add', { query, body })
    let added: { cid?: WireCid } | undefined
    for await (const entry of streamed<{ cid?: WireCid }>(name, response)) added = entry
    // The peers are told to pin once the blocks are in.
    return { cid: cidIn(response, added?.cid), state: 'accepted', name: call.name }
  }

  return {
    limits: { servesIpfs: true, idempotent: true, maxBlockSize: 2 * 2 ** 20 },
    status,
    list,
    dial: node?.dial,
    readCar: node?.readCar,
    readBlock: node?.readBlock,

    async check(call) {
      const response = await api(call, 'GET', '/id')
      if (!(await response.json<{ id?: string }>()).id) throw response.unexpected('it has no peer id')
    },

    async place(call) {
      // Its peers share one set of pins, so any of them must give the same answer.
      const self = await (await api(call, 'GET', '/id')).json<{ id?: unknown; cluster_peers?: unknown }>()
      const [first] = [self.id, self.cluster_peers]
        .flat()
        .flatMap((peer) => optionalText(peer) ?? [])
        .sort()
      return first && `cluster:${first}`
    },

    put: (car, call) =>
      putLeast(car, call, { put: add, lends: async (base) => (await status(base, call))?.state === 'pinned' }),

    async pinByCid(cid, call) {
      // It refuses the whole request over one address without a peer id.
      const origins = call.origins.filter((origin) => /\/(p2p|ipfs)\//.test(origin)).join(',') || undefined
      const query = { origins, ...optionsOf(call) }
      const response = await api(call, 'POST', `/pins/${percentEncoded(cid)}`, { query })
      return { cid: cidIn(response, (await response.json<PinInfo>()).cid), state: 'accepted', name: call.name }
    },

    // A second pin of a root replaces the options of the first.
    async restamp({ cid, name, meta }, stamp, call) {
      await (
        await api(call, 'POST', `/pins/${percentEncoded(cid)}`, { query: pinOptions({ name, stamp, meta }) })
      ).json()
    },

    async remove(cid, call) {
      const response = await api(call, 'DELETE', `/pins/${percentEncoded(cid)}`, { accept: [404] })
      const body = await response.text()
      if (!response.ok && !isNotInPinset(body)) throw response.errorFrom(body)
    },

    async origins(call) {
      const addresses: unknown[] = []
      for await (const peer of streamed<{ ipfs?: { addresses?: unknown } }>(name, await api(call, 'GET', '/peers'))) {
        addresses.push(peer.ipfs?.addresses)
      }
      return [...new Set(addresses.flat().filter((address) => typeof address === 'string'))]
    },
  }
}
