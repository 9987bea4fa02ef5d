import { providerTypes, schemaOf } from '../providers/adapters/registry.ts'
import { propertiesOf } from '../util/documents/problem.ts'
import type { Config, ProviderSummary, ProviderTypeInfo } from './types.ts'
import type { UnusableProvider } from './unusable-provider.ts'

/** Which keys are required may depend on the `settings` that are there already. */
export function describeProviderTypes(settings: object = {}): ProviderTypeInfo[] {
  return Object.entries(providerTypes).map(([type, definition]) => ({
    type,
    summary: definition.summary,
    keys: Object.entries(propertiesOf(definition.schema))
      .filter(([key]) => key !== 'type')
      .map(([key, { description }]) => ({
        key,
        description: description as string | undefined,
        required: (schemaOf(definition, settings).required as string[]).includes(key),
        secret: definition.secrets.includes(key),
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
