import type { Car } from '../../format/car/types.ts'
import { multipart } from '../../net/multipart.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Provider, PutCall, RemotePin } from '../provider.ts'
import { bearer, createApi, shortName } from './api.ts'
import type { FulaConfig } from './config.ts'
import { createPinningService, type PinStatus, readPinStatus } from './pinning-service.ts'

export function createFula(name: string, config: FulaConfig): Provider {
  const base = config.url ?? 'https://api.cloud.fx.land'
  const api = createApi({ name, config, base, authorization: bearer(config.token) })
  const service = createPinningService(name, api, config.url)

  async function importCar(car: Car, call: PutCall): Promise<RemotePin> {
    const file = { filename: `${car.root}.car`, chunks: car.read(), size: car.size }
    const body = multipart({ name: shortName(call.name), file })
    const response = await api(call, 'POST', '/pins/import/car', { body, accept: [404] })
    if (response.ok) return readPinStatus(await response.json<PinStatus>(), response)
    response.discard()
    throw new CarpinError('unsupported', `${name} has turned off its import of CARs`, {
      hint: `Set providers.${name}.preferPinByCid to true, and pin also to a provider that serves the IPFS network`,
    })
  }

  return {
    ...service,
    // It answers 429 to an account with too many imports at once.
    limits: { maxCarSize: 800e6, maxBlockSize: 2 * 2 ** 20, concurrency: 2, idempotent: true },

    async put(car, call) {
      const pin = await importCar(car, call)
      if (pin.state !== 'failed') return pin
      // An import gives back the root's existing pin, which may be one that failed long ago.
      const best = await service.status(String(car.root), call)
      if (best && best.state !== 'failed') return best
      await service.remove(String(car.root), call)
      return importCar(car, call)
    },
  }
}
