import { type AddressGuard, createAddressGuard } from '../../net/addresses.ts'
import type { Context } from '../context.ts'
import { loadServiceKey, type ServiceKey } from './key.ts'
import type { ServiceSettings } from './settings.ts'

export interface ServiceContext extends Context {
  settings: NonNullable<ServiceSettings['service']>
  ownWebhook: ServiceSettings['webhook']
  /** For every address that a caller chose. */
  guard: AddressGuard
  key(): Promise<ServiceKey>
}

export function serviceContext(context: Context<ServiceSettings>): ServiceContext {
  const settings = context.options.service ?? {}
  let key: ServiceKey | undefined
  return {
    ...context,
    settings,
    ownWebhook: context.options.webhook,
    guard: createAddressGuard(settings.allowAddresses),
    async key() {
      key ??= await loadServiceKey(context)
      return key
    },
  }
}
