// A caller's own provider may be plain JavaScript, so what it gives is checked before anything relies on it.
import { CID } from 'multiformats/cid'
import { CarpinError } from '../util/errors.ts'
import type { Provider, ProviderCall, RemotePin } from './provider.ts'

const states: unknown[] = ['accepted', 'pinned', 'failed']

export function checkedProvider(name: string, given: Provider): Provider {
  function pinFrom(method: string, result: unknown): RemotePin {
    const pin = (result ?? {}) as RemotePin
    const cid = typeof pin.cid === 'string' ? pin.cid : CID.asCID(pin.cid)?.toString()
    if (cid && states.includes(pin.state)) return { ...pin, cid }
    throw new CarpinError('invalid_config', `${name}'s ${method} must give { cid, state }`, {
      hint: `The state is one of ${states.join(', ')}.`,
    })
  }

  async function* list(call: ProviderCall): AsyncGenerator<RemotePin> {
    for await (const pin of await given.list(call)) yield pinFrom('list', pin)
  }

  // Each member is looked up on use and called on its own object, as a class's private fields need.
  return new Proxy(Object.create(given), {
    get(_, key) {
      const member: unknown = Reflect.get(given, key)
      if (typeof member !== 'function') return member
      if (key === 'list') return list
      if (key !== 'put' && key !== 'pinByCid' && key !== 'status') return member.bind(given)
      return async (...args: unknown[]) => {
        const result: unknown = await member.apply(given, args)
        return key === 'status' && !result ? undefined : pinFrom(key, result)
      }
    },
  })
}
