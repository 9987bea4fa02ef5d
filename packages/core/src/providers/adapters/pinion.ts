import type { Provider } from '../provider.ts'
import { bearer, createApi, shortName } from './api.ts'
import type { PinionConfig } from './config.ts'
import { createPinningService, type PinStatus, readPinStatus } from './pinning-service.ts'

export function createPinion(name: string, config: PinionConfig): Provider {
  const authorization = bearer(config.token)
  const uploads = createApi({ name, config, authorization, base: config.url ?? 'https://pinion.build' })
  const pins = createApi({ name, config, authorization, base: config.url ?? 'https://api.pinion.io' })

  return {
    ...createPinningService(name, pins),
    limits: { rate: { requests: 60, perMs: 60_000 } },
    // The token raises the gateway's size cap, and is kept from a gateway that may be someone else's.
    gateway: { url: config.url ?? 'https://gateway.pinion.io', headers: config.gateway ? {} : { authorization } },

    async put(car, call) {
      const response = await uploads(call, 'POST', '/upload/api/v1/', {
        query: { name: shortName(call.name) },
        body: { chunks: car.read(), size: car.size, type: 'application/vnd.ipld.car' },
      })
      const [record] = [await response.json<PinStatus | PinStatus[]>()].flat()
      return readPinStatus(record, response)
    },
  }
}
