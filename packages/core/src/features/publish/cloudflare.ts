// The `dnslink` publisher for a zone at Cloudflare. It changes one TXT record, and never another.
import { tryParseAddress } from '../../format/address.ts'
import { request } from '../../net/http.ts'
import { retry } from '../../net/retry.ts'
import { CarpinError } from '../../util/errors.ts'
import { parseDuration } from '../../util/units.ts'
import { domainOf } from './by-hand.ts'
import { lastTarget, type Outcome, type Pointer, type Publisher, type PublisherParts } from './publisher.ts'
import type { DnslinkPublisherConfig } from './settings.ts'

interface DnsRecord {
  id: string
  name: string
  type: string
  content: string
  /** In seconds, where 1 is "automatic". */
  ttl: number
  comment?: string | null
  tags?: string[]
  modified_on?: string
}

interface Envelope<T> {
  success?: boolean
  errors?: { message?: unknown }[]
  result?: T
  result_info?: { total_pages?: number }
}

const automaticSeconds = 300
const mostPages = 20
/** On the free plan. */
const longestComment = 100
/** The record's comment is how another home learns the last target. */
const ownComment = /^carpin: (?:was (\S+) until (\d+))?/

/** TXT content is one or more quoted strings, or for an older record the bare text. */
function linkIn({ content }: DnsRecord): string | undefined {
  const text = content.startsWith('"') ? content.replace(/"\s+"|^"|"$/g, '') : content
  const link = /^dnslink=(.*)$/s.exec(text.trim())?.[1]
  return link === undefined || link.startsWith('/') ? link : `/ipfs/${link}`
}

function pointerIn(record: DnsRecord): Pointer {
  const ttlMs = (record.ttl > 1 ? record.ttl : automaticSeconds) * 1000
  const value = linkIn(record) ?? ''
  const own = ownComment.exec(record.comment ?? '')
  if (own)
    return { value, ttlMs, last: own[1] ? { value: `/ipfs/${own[1]}`, until: Number(own[2]) * 1000 } : undefined }
  return { value, ttlMs, last: { until: (Date.parse(record.modified_on ?? '') || 0) + ttlMs } }
}

/** The user's own comment stays. */
function commentFor(last: Pointer['last'], present: DnsRecord['comment']): string | undefined {
  if (present && !ownComment.test(present)) return present
  if (!last) return 'carpin: its first target'
  const root = tryParseAddress(last.value ?? '')?.root
  const comment = root && `carpin: was ${root} until ${Math.ceil(last.until / 1000)}`
  return comment && comment.length <= longestComment ? comment : undefined
}

export function openCloudflare(
  parts: PublisherParts<DnslinkPublisherConfig>,
  {
    token,
    zone: givenZone,
    url = 'https://api.cloudflare.com/client/v4',
  }: NonNullable<DnslinkPublisherConfig['cloudflare']>,
): Publisher {
  const { label, config, policy } = parts
  const domain = domainOf(parts)
  const host = `_dnslink.${domain}`
  const setting = `publishers.${label}.cloudflare`
  const seconds = config.ttl === undefined ? undefined : Math.ceil(parseDuration(config.ttl) / 1000)
  if (seconds !== undefined && (seconds < 30 || seconds > 86_400)) {
    throw new CarpinError('invalid_config', `publishers.${label}.ttl must be from 30s to 1d at Cloudflare`)
  }
  let zone = givenZone

  async function call<T>(method: string, path: string, signal: AbortSignal, json?: unknown): Promise<Envelope<T>> {
    const headers = { authorization: `Bearer ${token}`, accept: 'application/json' }
    const address = `${url.replace(/\/+$/, '')}${path}`
    const response = await request(address, { method, headers, json, signal, subject: 'Cloudflare' })
    if (!response.ok) {
      const error = await response.error()
      if (error.code !== 'unauthorized' && error.code !== 'forbidden') throw error
      const hint = `Check that ${setting}.token may edit the DNS of ${domain}.`
      throw new CarpinError(error.code, error.message, { hint })
    }
    const envelope = await response.json<Envelope<T>>()
    if (envelope.success === true && envelope.result) return envelope
    const reason = response.excerpt(JSON.stringify(envelope.errors ?? []))
    throw new CarpinError('remote_error', `Cloudflare refused a request about ${host}: ${reason}`)
  }

  async function list<T>(path: string, query: Record<string, string>, signal: AbortSignal): Promise<T[]> {
    const items: T[] = []
    for (let page = 1; page <= mostPages; page++) {
      const search = new URLSearchParams({ ...query, page: String(page), per_page: '50' })
      const { result, result_info } = await call<T[]>('GET', `${path}?${search}`, signal)
      if (!Array.isArray(result)) throw new CarpinError('remote_error', `Cloudflare sent no list for ${host}`)
      items.push(...result)
      if (page >= (result_info?.total_pages ?? 1)) return items
    }
    throw new CarpinError('limit_exceeded', `Cloudflare has more than ${items.length} records at ${host}`)
  }

  /** The nearest that holds the record, since a subdomain may be a zone of its own. */
  async function findZone(signal: AbortSignal): Promise<string> {
    for (let name = domain; name.includes('.'); name = name.slice(name.indexOf('.') + 1)) {
      const zones = await list<{ id: string; name: string }>('/zones', { name }, signal)
      const found = zones.find((each) => each.name === name)
      if (found) return found.id
    }
    throw new CarpinError('invalid_config', `Cloudflare shows this token no zone that holds ${domain}`, {
      hint: `Let ${setting}.token read zones, or give the zone's id as ${setting}.zone.`,
    })
  }

  async function recordsPath(signal: AbortSignal): Promise<string> {
    zone ??= await findZone(signal)
    return `/zones/${encodeURIComponent(zone)}/dns_records`
  }

  async function links(signal: AbortSignal): Promise<DnsRecord[]> {
    const records = await list<DnsRecord>(await recordsPath(signal), { type: 'TXT', 'name.exact': host }, signal)
    // What is changed must not hang on the filter having been heeded.
    return records.filter((record) => record.type === 'TXT' && record.name === host && linkIn(record) !== undefined)
  }

  /** It lists each time, so a write whose answer was lost is found, and not made twice. */
  async function publish(cid: string, signal: AbortSignal): Promise<Outcome> {
    const value = `/ipfs/${cid}`
    const [present, ...others] = await links(signal)
    if (others.length > 0) {
      throw new CarpinError('invalid_config', `${host} has ${others.length + 1} DNSLink records, so none was changed`, {
        hint: 'Remove all but one at Cloudflare.',
      })
    }
    const ttl = seconds ?? present?.ttl ?? automaticSeconds
    if (present && linkIn(present) === value && present.ttl === ttl) return { pointer: pointerIn(present) }
    const last = lastTarget(present ? [pointerIn(present)] : [], value)
    const comment = commentFor(last, present?.comment)
    const record = { type: 'TXT', name: host, content: `"dnslink=${value}"`, ttl, comment, tags: present?.tags }
    const path = await recordsPath(signal)
    if (present) await call('PUT', `${path}/${encodeURIComponent(present.id)}`, signal, record)
    else await call('POST', path, signal, record)
    const written = (await links(signal)).find((each) => linkIn(each) === value)
    if (written) return { pointer: { ...pointerIn(written), last } }
    throw new CarpinError('remote_error', `Cloudflare took the record of ${host}, and does not list it`)
  }

  return {
    address: `ipns://${domain}`,
    read: async (signal) => (await retry(() => links(signal), { policy, signal })).map(pointerIn),
    publish: (cid, signal) => retry(() => publish(cid, signal), { policy, signal }),
  }
}
