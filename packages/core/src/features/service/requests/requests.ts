import type { Pin } from '../../../pins/pin.ts'
import { parseCid, rootKey } from '../../../util/cid.ts'
import type { ServiceContext } from '../context.ts'
import { asKey, noSuch } from '../owners.ts'
import { createDelegates } from './delegates.ts'
import { guardOrigins } from './origins.ts'
import { retire } from './replace.ts'
import type { PinRequest, PinRequests } from './types.ts'

export function createRequests(context: ServiceContext): PinRequests {
  const { pins, ledger, chores, guard } = context

  async function add(owner: string, { cid, name, meta, origins = [] }: PinRequest): Promise<Pin> {
    const root = parseCid(cid)
    pins.check({ name, meta, origins })
    await context.quota.room(owner, rootKey(root))
    return pins.want(root, { owner, name, meta, distinct: true, origins: await guardOrigins(origins, guard) })
  }

  async function replace(owner: string, id: string, request: PinRequest): Promise<Pin> {
    if ((await pins.get(asKey(id)))?.owner !== owner) throw noSuch('pin', id)
    const pin = await add(owner, request)
    if (!(await ledger.transaction((db) => retire(db, owner, id, pin.id)))) {
      // Another request replaced or removed it first.
      await pins.drop([pin.id], { wait: false })
      throw noSuch('pin', id)
    }
    await ledger.durable()
    chores.wake('replace')
    return pin
  }

  return { add, replace, delegates: createDelegates(context) }
}
