import { lookup, Resolver } from 'node:dns/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { CarpinError, systemCode } from '../util/errors.ts'

const lookupTimeoutMs = 2000

/** A host's addresses by the system's resolver. None if that fails or is slow. */
export async function addressesOf(host: string, family: 0 | 4 | 6): Promise<string[]> {
  const found = lookup(host, { all: true, family }).catch(() => [])
  return (await Promise.race([found, sleep(lookupTimeoutMs, [], { ref: false })])).map(({ address }) => address)
}

export async function textRecords(host: string, servers: string[] | undefined, signal: AbortSignal): Promise<string[]> {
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
