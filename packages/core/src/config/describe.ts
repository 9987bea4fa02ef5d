import { providerTypes } from '../providers/adapters/registry.ts'
import { propertiesOf } from '../util/documents/problem.ts'
import type { Config, ProviderSummary, ProviderTypeInfo } from './types.ts'
import type { UnusableProvider } from './unusable-provider.ts'

export function describeProviderTypes(): ProviderTypeInfo[] {
  return Object.entries(providerTypes).map(([type, { summary, schema, secrets }]) => ({
    type,
    summary,
    keys: Object.entries(propertiesOf(schema))
      .filter(([key]) => key !== 'type')
      .map(([key, { description }]) => ({
        key,
        description: description as string | undefined,
        required: ((schema.required ?? []) as string[]).includes(key),
        secret: secrets.includes(key),
      })),
  }))
}

function originOf(url: unknown): string | undefined {
  return typeof url === 'string' ? url.replace(/^([^/]*\/\/)(?:.*@)?([^/?#]*).*$/s, '$1$2') : undefined
}

export function describeProviders({ providers = {} }: Config): ProviderSummary[] {
  return Object.entries(providers).map(([name, provider]) => ({
    name,
    type: provider.type ?? 'custom',
    url: originOf(Reflect.get(provider, 'url')),
    gateway: originOf(provider.gateway),
    problem: (provider as Partial<UnusableProvider>).problem?.message,
  }))
}
