import type { Car } from '../../format/car/types.ts'
import type { PutCall, RemotePin } from '../provider.ts'

/**
 * For a service whose nodes take the rest of a DAG from each other, and say `pinned` only once they have it all. It is
 * sent the difference if it `lends` the base both before and after, and otherwise the whole CAR.
 */
export async function putLeast(
  car: Car,
  call: PutCall,
  service: { put(car: Car, call: PutCall): Promise<RemotePin>; lends(base: string): Promise<boolean> },
): Promise<RemotePin> {
  const difference = await call.difference?.()
  if (difference && (await service.lends(difference.base))) {
    const pin = await service.put(difference, call)
    if (await service.lends(difference.base)) return pin
  }
  return service.put(car, call)
}
