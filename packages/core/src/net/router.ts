// Delegated routing (`/routing/v1`): asking a router who holds a CID. What it answers was written by strangers.
import { createHash, randomUUID } from 'node:crypto'
import { isIP } from 'node:net'
import type { CID } from 'multiformats/cid'
import { CarpinError } from '../util/errors.ts'
import {
  type AddressGuard,
  bareHost,
  isPrivateAddress,
  isPrivateHost,
  publicGuard,
  publicOrPrivateGuard,
} from './addresses.ts'
import { type HttpResponse, parseHttpUrl, type RequestOptions, request } from './http.ts'
import { refuseRetired } from './retired.ts'
import {
  largestAnswer,
  largestRecord,
  listIn,
  mostAddressesEach,
  mostRecords,
  originsIn,
  recordTypes,
  urlAt,
} from './router-records.ts'
import { secretsInUrl } from './secrets.ts'

export interface Router {
  id: string
  /** Its origin. A path or a query may hold a key, so neither is ever shown. */
  label: string
  url: string
}

export type Peer =
  /** `guard` says which addresses its name may lead to. */
  | { speaks: 'http'; origin: string; guard: AddressGuard }
  /** `barred`: it speaks HTTP, at an address that this router may not send us to. */
  | { speaks: 'bitswap' | 'barred' }

export function parseRouter(text: string): Router {
  const { href, origin } = parseHttpUrl(text.trim())
  return { id: createHash('sha256').update(`router ${href}`).digest('hex').slice(0, 32), label: origin, url: href }
}

interface Question {
  /** Below `/routing/v1/`. */
  path: string
  accept: string
  subject: string
  signal: AbortSignal
  guard?: AddressGuard | undefined
}

/** A good answer, or undefined where the router has no record. */
export async function askRouter(
  router: Router,
  { path, accept, ...options }: Question,
): Promise<HttpResponse | undefined> {
  const url = urlAt(router, path)
  const response = await request(url, { ...options, headers: { accept }, secrets: secretsInUrl(router.url) })
  refuseRetired(options.subject, url, response)
  if (response.status === 404) return void response.discard()
  if (!response.ok) throw await response.error()
  return response
}

const ipnsRecordType = 'application/vnd.ipfs.ipns-record'
/** The limit that IPNS sets. */
const largestIpnsRecord = 10 * 1024

/** Throws `unsupported` for a router that keeps no IPNS records. */
async function requestIpns(
  router: Router,
  url: URL,
  options: RequestOptions,
  expected: number[] = [],
): Promise<HttpResponse> {
  const subject = `the router ${router.label}`
  const response = await request(url, { ...options, subject, secrets: secretsInUrl(router.url) })
  refuseRetired(subject, url, response)
  if (response.ok || expected.includes(response.status)) return response
  if (![404, 405, 501].includes(response.status)) throw await response.error()
  response.discard()
  throw new CarpinError('unsupported', `${subject} keeps no IPNS records`)
}

/** For the name's owner, who must not be answered from a cache. Undefined where the router has no record. */
export async function getIpnsRecord(
  router: Router,
  name: string,
  signal: AbortSignal,
): Promise<Uint8Array | undefined> {
  const options = { headers: { accept: ipnsRecordType, 'cache-control': 'no-cache' }, signal }
  async function get(url: URL, none: number[]): Promise<Uint8Array | undefined> {
    const response = await requestIpns(router, url, options, none)
    const isRecord = response.ok && response.header('content-type')?.startsWith(ipnsRecordType)
    return isRecord ? response.bytes(largestIpnsRecord) : void response.discard()
  }
  const plain = urlAt(router, `ipns/${name}`)
  // A CDN in front of a router may ignore `no-cache`. A new query gets past it, though the router may not take one.
  const uncached = new URL(plain)
  uncached.searchParams.set('fresh', randomUUID())
  return (await get(uncached, [400, 404])) ?? get(plain, [404])
}

export async function putIpnsRecord(
  router: Router,
  name: string,
  body: Uint8Array,
  signal: AbortSignal,
): Promise<void> {
  const headers = { 'content-type': ipnsRecordType }
  const response = await requestIpns(router, urlAt(router, `ipns/${name}`), { method: 'PUT', headers, body, signal })
  response.discard()
}

/** Streams those who say that they hold a CID. */
export async function* findPeers(router: Router, cid: CID, signal: AbortSignal): AsyncGenerator<Peer> {
  const isPrivate = await isPrivateHost(new URL(router.url))
  const response = await askRouter(router, {
    path: `providers/${cid.toV1()}`,
    accept: recordTypes,
    subject: 'it',
    signal,
    // Its name must not lead to a public host once it has earned the trust of a private one.
    guard: isPrivate ? isPrivateAddress : undefined,
  })
  if (!response) return
  let count = 0
  for await (const record of await recordsIn(response)) {
    yield* peersIn(record, isPrivate ? publicOrPrivateGuard : publicGuard)
    if (++count === mostRecords) return
  }
}

async function recordsIn(response: HttpResponse): Promise<AsyncIterable<unknown> | unknown[]> {
  if (response.header('content-type')?.includes('ndjson')) return response.ndjson(largestRecord)
  return listIn((await response.json<{ Providers?: unknown }>(largestAnswer)).Providers)
}

export function peersIn(record: unknown, guard: AddressGuard): Peer[] {
  const { ID, Protocols } = (record ?? {}) as Record<string, unknown>
  const origins = originsIn(record)
  // A name is checked as it is dialled.
  const allowed = origins.filter((origin) => {
    const host = bareHost(new URL(origin))
    return !isIP(host) || guard(host)
  })
  if (allowed.length > 0)
    return allowed.slice(0, mostAddressesEach).map((origin) => ({ speaks: 'http', origin, guard }))
  // The DHT does not record protocols, and its peers speak Bitswap.
  const protocols = listIn(Protocols)
  if (origins.length > 0) return [{ speaks: 'barred' }]
  return ID && (protocols.length === 0 || protocols.includes('transport-bitswap')) ? [{ speaks: 'bitswap' }] : []
}
