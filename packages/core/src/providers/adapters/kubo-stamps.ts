// A pin at Kubo has only a name, and that is the user's. So a root's stamp is the name of a second, direct pin, of an
// identity CID that is made from the root: it stores no block, and the network is told nothing of it.

import { createHash } from 'node:crypto'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { codecs } from '../../format/car/links.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError, unless } from '../../util/errors.ts'
import type { ProviderCall, RemotePin } from '../provider.ts'
import { optionalText } from './api.ts'
import type { Rpc } from './kubo-rpc.ts'

interface Stamps {
  addTo(pin: RemotePin, call: ProviderCall): Promise<RemotePin>
  addToAll(pins: RemotePin[], call: ProviderCall): Promise<RemotePin[]>
  write(pin: RemotePin, stamp: string, call: ProviderCall): Promise<void>
  remove(cid: string, call: ProviderCall): Promise<void>
}

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest()
const holderOf = (cid: string): string =>
  CID.createV1(codecs.raw, identity.digest(digestOf(`carpin ${cid}`))).toString()
/** A stamp outlives a pin that is removed by hand, and must not pass to whoever pins the root next. */
const prefixOf = ({ name = '' }: RemotePin): string => `carpin ${digestOf(name).toString('hex').slice(0, 7)} `

/** A proxy may bar what only stamps need, and then there are none. */
function unlessBarred(error: unknown): undefined {
  if (!(error instanceof CarpinError) || error.retryable || error.code === 'aborted') throw error
}

export function createStamps(rpc: Rpc): Stamps {
  async function read(pins: RemotePin[], call: ProviderCall, arg?: string): Promise<RemotePin[]> {
    const query = { arg, type: 'direct', stream: true, names: true, offline: true }
    const lines = await collect(rpc.values<{ Cid?: unknown; Name?: unknown }>(call, 'pin/ls', { query })).catch(
      unlessBarred,
    )
    const names = new Map(lines?.map(({ Cid, Name }) => [Cid, optionalText(Name)]))
    return pins.map((pin) => {
      const text = names.get(holderOf(pin.cid))
      return text?.startsWith(prefixOf(pin)) ? { ...pin, stamp: text.slice(prefixOf(pin).length) } : pin
    })
  }

  return {
    addTo: async (pin, call) => (await read([pin], call, holderOf(pin.cid)))[0] ?? pin,
    addToAll: (pins, call) => read(pins, call),
    async write(pin, stamp, call) {
      const query = { arg: holderOf(pin.cid), recursive: false, name: prefixOf(pin) + stamp, offline: true }
      await collect(rpc.values(call, 'pin/add', { query }))
    },
    async remove(cid, call) {
      await unless('not_found', collect(rpc.values(call, 'pin/rm', { query: { arg: holderOf(cid) } })))
    },
  }
}
