import type { Provider } from '../provider.ts'
import { bearer, createApi } from './api.ts'
import type { PsaConfig } from './config.ts'
import { createPinningService } from './pinning-service.ts'

/** Its rate is not known, and most are by the minute: the default number of tries then outlasts one. */
const rateLimitWaitMs = 15_000

/** It keeps no stamp: a pin's `meta` changes only by replacing the pin, which would put a confirmed copy at risk. */
export function createPsa(name: string, config: PsaConfig): Provider {
  // Some services publish their endpoint with the route on its end.
  const base = config.url.replace(/\/pins\/?$/, '')
  const api = createApi({ name, config, base, authorization: bearer(config.token), rateLimitWaitMs })
  return { ...createPinningService(name, api, base), limits: { servesIpfs: true } }
}
