import { type AddressGuard, createAddressGuard, publicGuard } from '../../net/addresses.ts'
import type { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import { loadServiceKey, type ServiceKey } from './key.ts'
import type { ServiceSettings } from './settings.ts'

/** The configuration's webhook. With a `problem`, such as an unset variable, its events wait for another process. */
export type OwnWebhook = NonNullable<ServiceSettings['webhook']> & { problem?: CarpinError }

export interface ServiceContext extends Context {
  settings: NonNullable<ServiceSettings['service']>
  ownWebhook: OwnWebhook | undefined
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
    guard: settings.allowAddresses ? createAddressGuard(settings.allowAddresses) : publicGuard,
    async key() {
      key ??= await loadServiceKey(context)
      return key
    },
  }
}
