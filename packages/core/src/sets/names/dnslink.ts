import { Resolver } from 'node:dns/promises'
import { CarpinError, systemCode } from '../../errors.ts'
import { tryParseAddress } from '../../retrieve/address.ts'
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

async function textRecords(host: string, servers: string[] | undefined, signal: AbortSignal): Promise<string[]> {
  const resolver = new Resolver()
  try {
    if (servers) resolver.setServers(servers)
  } catch (cause) {
    throw new CarpinError('invalid_config', 'names.dnsServers must hold IP addresses, such as 1.1.1.1', { cause })
  }
  const cancel = (): void => resolver.cancel()
  signal.throwIfAborted()
  signal.addEventListener('abort', cancel)
  try {
    return (await resolver.resolveTxt(host)).map((parts) => parts.join(''))
  } catch (cause) {
    signal.throwIfAborted()
    const code = systemCode(cause)
    if (code === 'ENOTFOUND' || code === 'ENODATA') return []
    throw new CarpinError('unreachable', `Cannot look up ${host}: the DNS server failed (${code})`, {
      hint: 'Check the network, or set names.dnsServers.',
      retryable: true,
      cause,
    })
  } finally {
    signal.removeEventListener('abort', cancel)
  }
}
