import { tryParseAddress } from '../../format/address.ts'
import { textRecords } from '../../net/dns.ts'
import { CarpinError } from '../../util/errors.ts'
import { type Answer, defaultTtlMs } from './name.ts'

export async function resolveDnslink(
  domain: string,
  servers: string[] | undefined,
  signal: AbortSignal,
): Promise<Answer> {
  const host = `_dnslink.${domain}`
  const values = (await textRecords(host, servers, signal))
    .flatMap((record) => /^dnslink=(\/ip[fn]s\/\S.*)$/.exec(record.trim())?.[1] ?? [])
    .filter((value) => value.startsWith('/ipns/') || tryParseAddress(value))
  // Servers shuffle records, so DNSLink has the first in sorted order win.
  const [value] = values.sort()
  if (value) return { value, ttlMs: defaultTtlMs }
  throw new CarpinError('not_found', `${domain} has no DNSLink`, {
    hint: `It needs a TXT record at ${host} that reads dnslink=/ipfs/CID.`,
  })
}
