import type { Provider } from '../providers/provider.ts'

/** Whether a copy at this provider may be the only one: content can be read back from it, and its pins do not expire. */
export function isKeeper(provider: Provider | undefined): boolean {
  return Boolean(provider?.readCar || provider?.gateway) && !provider?.limits?.expiresAfterMs
}
