import { parseHttpUrl, requestOk } from '../../net/http.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import type { ProviderGateway } from '../../providers/provider.ts'
import { defaultGateways } from '../../read/settings.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'

export interface RecordSource {
  label: string
  read(): Promise<Uint8Array>
}

/** The limit that IPNS sets. */
const maxRecordSize = 10 * 1024

/** Everywhere that may have a name's signed record: the providers, their gateways and the configured ones. */
export function recordSources(context: Context, name: string, signal: AbortSignal): RecordSource[] {
  const fromGateway = (label: string | undefined, { url, headers, allowInsecure }: ProviderGateway): RecordSource => {
    const address = recordUrl(url, name)
    const subject = label ?? address.host
    const accept = 'application/vnd.ipfs.ipns-record'
    const options = {
      headers: { ...headers, accept },
      subject,
      allowInsecure,
      secrets: secretsInUrl(url),
      signal,
      redirects: 3,
    }
    return { label: subject, read: async () => (await requestOk(address, options)).bytes(maxRecordSize) }
  }
  const fromProvider = (label: string): RecordSource => ({
    label,
    async read() {
      const { provider, call } = context.calls.open(label, signal)
      const record = await provider.readIpnsRecord?.(name, call)
      if (!record) throw new CarpinError('not_found', `${label} has no record`)
      return record
    },
  })
  return [
    ...[...context.providers].flatMap(([label, { readIpnsRecord, gateway }]) => [
      ...(readIpnsRecord ? [fromProvider(label)] : []),
      ...(gateway ? [fromGateway(`the gateway of ${label}`, gateway)] : []),
    ]),
    ...(context.options.gateways ?? defaultGateways).map((url) => fromGateway(undefined, { url })),
  ]
}

/** A gateway is an origin, or a template with `%s` for a CID in its path or its host. */
export function recordUrl(gateway: string, name: string): URL {
  const url = parseHttpUrl(gateway.replace('%s.ipfs.', ''))
  url.pathname = `${url.pathname.replace(/(?:\/ipfs)?(?:\/%s.*|\/)?$/, '')}/ipns/${name}`
  url.searchParams.set('format', 'ipns-record')
  return url
}
