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
  /** Before an upload, so that a kill cannot leave a pin which another home takes for a stranger's. */
  writeAhead(pin: Pick<RemotePin, 'cid' | 'name'>, stamp: string, call: ProviderCall): Promise<void>
  remove(cid: string, call: ProviderCall): Promise<void>
}

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest()
const holderOf = (cid: string): string =>
  CID.createV1(codecs.raw, identity.digest(digestOf(`carpin ${cid}`))).toString()
/** A stamp outlives a pin that is removed by hand, and must not pass to whoever pins the root next. */
const prefixOf = ({ name = '' }: Pick<RemotePin, 'name'>, mark = ' '): string =>
  `carpin${mark}${digestOf(name).toString('hex').slice(0, 7)} `
/** Marks a stamp that was written ahead. It also fits a pin with no name, as an import leaves it. */
const ahead = '+'

function stampIn(text: string | undefined, pin: RemotePin): string | undefined {
  const prefixes = [prefixOf(pin), pin.name ? prefixOf(pin, ahead) : `carpin${ahead}`]
  return prefixes.some((prefix) => text?.startsWith(prefix)) ? text?.slice(prefixOf(pin).length) : undefined
}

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
      const stamp = stampIn(names.get(holderOf(pin.cid)), pin)
      return stamp === undefined ? pin : { ...pin, stamp }
    })
  }

  async function write(cid: string, name: string, call: ProviderCall): Promise<void> {
    await collect(rpc.values(call, 'pin/add', { query: { arg: holderOf(cid), recursive: false, name, offline: true } }))
  }

  return {
    addTo: async (pin, call) => (await read([pin], call, holderOf(pin.cid)))[0] ?? pin,
    addToAll: (pins, call) => read(pins, call),
    write: (pin, stamp, call) => write(pin.cid, prefixOf(pin) + stamp, call),
    writeAhead: (pin, stamp, call) => write(pin.cid, prefixOf(pin, ahead) + stamp, call).catch(unlessBarred),
    async remove(cid, call) {
      await unless('not_found', collect(rpc.values(call, 'pin/rm', { query: { arg: holderOf(cid) } })))
    },
  }
}
