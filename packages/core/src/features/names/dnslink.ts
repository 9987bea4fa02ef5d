import { tryParseAddress } from '../../format/address.ts'
import { textRecords } from '../../net/dns.ts'
import { tryParseCid } from '../../util/cid.ts'
import { CarpinError, unless } from '../../util/errors.ts'
import { type Answer, defaultTtlMs } from './name.ts'

const isPath = (value: string): boolean =>
  /^\/ipns\/\S/.test(value) || (value.startsWith('/ipfs/') && tryParseAddress(value) !== undefined)

/** Kubo also takes a record without `dnslink=`, a CID without `/ipfs/`, and `/ipld/` in its place. */
function olderForm(record: string): string {
  const value = record.replace(/^dnslink=/, '')
  return tryParseCid(value) ? `/ipfs/${value}` : value.replace(/^\/ipld\//, '/ipfs/')
}

/** Servers shuffle records, so DNSLink has the first in sorted order win. An older form never beats the current one. */
function linkAmong(texts: string[] = []): string | undefined {
  const records = texts.map((text) => text.trim()).sort()
  const current = records.flatMap((record) => /^dnslink=(.*)$/.exec(record)?.[1] ?? [])
  return current.find(isPath) ?? records.map(olderForm).find(isPath)
}

export async function resolveDnslink(
  domain: string,
  servers: string[] | undefined,
  signal: AbortSignal,
): Promise<Answer> {
  const host = `_dnslink.${domain}`
  // The record once lay at the domain itself. What is left there may be stale, so an outage does not lead to it.
  const value =
    linkAmong(await textRecords(host, servers, signal)) ??
    linkAmong(await unless('unreachable', textRecords(domain, servers, signal)))
  if (value) return { value, ttlMs: defaultTtlMs }
  throw new CarpinError('not_found', `${domain} has no DNSLink`, {
    hint: `It needs a TXT record at ${host} that reads dnslink=/ipfs/CID.`,
  })
}
