import type { Provider } from '../provider.ts'
import { bearer, createApi } from './api.ts'
import type { PsaConfig } from './config.ts'
import { createPinningService } from './pinning-service.ts'

export function createPsa(name: string, config: PsaConfig): Provider {
  // Some services publish their endpoint with the route on its end.
  const base = config.url.replace(/\/pins\/?$/, '')
  const api = createApi({ name, config, base, authorization: bearer(config.token) })
  return { ...createPinningService(name, api), limits: { servesIpfs: true } }
}
