// Where the owner of an IPNS name puts its record: the routers, and every Kubo among the providers.
import { getIpnsRecord, parseRouter, putIpnsRecord } from '../../net/router.ts'
import type { Provider, ProviderCall } from '../../providers/provider.ts'
import { defaultIpnsRouters } from '../../read/public-services.ts'
import { networkSettings } from '../../read/settings.ts'
import { hasCode } from '../../util/errors.ts'
import type { PublishContext } from './settings.ts'

/** Each method tries once, and throws `unsupported` if it turns out to keep no records. */
export interface Keeper {
  label: string
  isNode: boolean
  /** The record, or where that cannot be had, its value. */
  get(): Promise<Uint8Array | string | undefined>
  put(record: Uint8Array): Promise<void>
}

export function keepersOf({ options, providers, calls }: PublishContext, name: string, signal: AbortSignal): Keeper[] {
  function atRouter(url: string): Keeper {
    const router = parseRouter(url)
    return {
      label: `the router ${router.label}`,
      isNode: false,
      get: () => getIpnsRecord(router, name, signal),
      put: (record) => putIpnsRecord(router, name, record, signal),
    }
  }

  function atNode(label: string): Keeper {
    const once = <T>(
      work: (provider: Provider, call: ProviderCall) => Promise<T> | undefined,
    ): Promise<T | undefined> =>
      calls.run(label, async (provider, call) => work(provider, call), { signal, isFinal: () => true })
    return {
      label,
      isNode: true,
      get: () =>
        once((provider, call) => provider.readIpnsRecord?.(name, call)).catch((error: unknown) => {
          if (!hasCode(error, 'unsupported') || !providers.get(label)?.readIpnsValue) throw error
          return once((provider, call) => provider.readIpnsValue?.(name, call))
        }),
      put: (record) => once((provider, call) => provider.putIpnsRecord?.(name, record, call)),
    }
  }

  const routers = options.routers ?? networkSettings(options).routers.filter((url) => defaultIpnsRouters.includes(url))
  const nodes = [...providers].flatMap(([label, each]) => (each.putIpnsRecord && each.readIpnsRecord ? label : []))
  return [...routers.map(atRouter), ...nodes.map(atNode)]
}
