import type { Provider } from '../provider.ts'
import { bearer, createApi, joinUrl, shortName } from './api.ts'
import type { PinionConfig } from './config.ts'
import { createPinningService, type PinStatus, readPinStatus } from './pinning-service.ts'

/**
 * The hosted service takes personal access tokens at these paths, and has no gateway that is known to. The hosts in its
 * documentation seem unused, and may be someone else's. Its documented paths are those of a server at `url`.
 */
export function pinionEndpoints(url: string | undefined): { upload: string; pinning: string; gateway?: string } {
  if (url) return { upload: joinUrl(url, '/upload/api/v1'), pinning: url, gateway: url }
  return { upload: 'https://helium.pinion.build/upload/pat/v1', pinning: 'https://helium.pinion.build/pinning/pat/v1' }
}

export function createPinion(name: string, config: PinionConfig, endpoints = pinionEndpoints(config.url)): Provider {
  const authorization = bearer(config.token)
  const uploads = createApi({ name, config, authorization, base: endpoints.upload })
  const pins = createApi({ name, config, authorization, base: endpoints.pinning })

  return {
    ...createPinningService(name, pins, config.url),
    limits: { rate: { requests: 60, perMs: 60_000 } },
    // The token raises the gateway's size cap, and is kept from a gateway that may be someone else's.
    gateway: endpoints.gateway && !config.gateway ? { url: endpoints.gateway, headers: { authorization } } : undefined,

    async put(car, call) {
      // Either sign of a CAR is enough. With neither, it would be pinned as a file.
      const response = await uploads(call, 'POST', '/', {
        query: { format: 'car', name: shortName(call.name) },
        body: { chunks: car.read(), size: car.size, type: 'application/vnd.ipld.car' },
      })
      const [record] = [await response.json<PinStatus | PinStatus[]>()].flat()
      return readPinStatus(record, response)
    },
  }
}
