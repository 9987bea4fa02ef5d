import { readCar } from '../../format/car/read.ts'
import type { Block, Car } from '../../format/car/types.ts'
import { multipart } from '../../net/multipart.ts'
import { basicAuth } from '../../net/secrets.ts'
import { allEnded } from '../../util/abort.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError, hasCode, unless } from '../../util/errors.ts'
import { formatDuration } from '../../util/units.ts'
import type { PartialCar, Provider, ProviderCall, PutCall, RemotePin } from '../provider.ts'
import { type ApiRequest, bearer, createApi, ifOffered, optionalText, shortName, stallMsOf } from './api.ts'
import type { KuboConfig } from './config.ts'
import { createRpc, type Rpc, rootsIn } from './kubo-rpc.ts'
import { createStamps } from './kubo-stamps.ts'
import { isPublicMultiaddr } from './multiaddrs.ts'

const maxOrigins = 20
const blocksAtOnce = 16
/** The type of the routing event that carries a record. */
const valueEvent = 5
/** The slowest that we expect a node to walk a DAG on its own disk. */
const walkedBytesPerMs = 2000
/** A walk of the node's own disk that stands still for this long may have come to a missing block. */
const suspectAfterMs = 2000

export function createKubo(name: string, config: KuboConfig): Provider {
  const { token, username, password = '' } = config
  const authorization = token ? bearer(token) : username && basicAuth(username, password)
  const base = (config.url ?? 'http://127.0.0.1:5001').replace(/\/api\/v0\/?$/, '')
  const rpc = createRpc(name, createApi({ name, config, base, authorization }))
  const stamps = createStamps(rpc)
  const stallMs = stallMsOf(config)
  const run = <T>(call: ProviderCall, command: string, query: ApiRequest['query'] = {}): Promise<T[]> =>
    collect(rpc.values<T>(call, command, { query }))

  async function listPins(call: ProviderCall, arg?: string): Promise<RemotePin[]> {
    const query = { arg, type: 'recursive', stream: true, names: true, offline: true }
    const lines = await run<{ Cid?: string; Name?: string; Keys?: unknown }>(call, 'pin/ls', query)
    return lines.flatMap((line): RemotePin[] => {
      if (typeof line.Cid === 'string') return [{ cid: line.Cid, state: 'pinned', name: optionalText(line.Name) }]
      // A proxy in front of the node may pass on neither `stream` nor `arg`.
      const roots = rootsIn(name, line).filter((cid) => (arg ?? cid) === cid)
      return roots.map((cid) => ({ cid, state: 'pinned' }))
    })
  }

  const status: Provider['status'] = async (cid, call) => (await unless('not_found', listPins(call, cid)))?.[0]

  /**
   * An import cannot name its pin, so naming it walks the DAG again. The import must still pin: only then does it hold
   * off garbage collection, and with a block collected a daemon hangs in `pin/add`.
   */
  async function importAndPin(car: Car, pinName: string | undefined, call: PutCall): Promise<RemotePin> {
    const cid = await rpc.importCar(call, car)
    if (pinName && cid === car.root.toString()) {
      const replyMs = stallMs + car.size / walkedBytesPerMs
      await collect(rpc.values(call, 'pin/add', { query: { arg: cid, name: pinName, offline: true }, replyMs }))
    }
    return { cid, state: 'pinned', name: pinName }
  }

  /** Throws `timeout` once the node has found no block for `patienceMs`. */
  async function addPin(
    query: { arg: string; name: string | undefined; offline?: boolean },
    patienceMs: number,
    call: ProviderCall,
  ): Promise<RemotePin | undefined> {
    const lines = rpc.values<{ Pins?: string[]; Progress?: number }>(call, 'pin/add', {
      query: { ...query, progress: true },
    })
    let last = { progress: 0, at: Date.now() }
    let pinned: string | undefined
    for await (const line of lines) {
      pinned ??= optionalText(line.Pins?.[0])
      // Kubo repeats its count for ever while it searches, so the connection itself never stalls.
      if ((line.Progress ?? 0) > last.progress) last = { progress: line.Progress ?? 0, at: Date.now() }
      if (pinned || Date.now() - last.at < patienceMs) continue
      const message = `${name} found no more blocks of ${query.arg} for ${formatDuration(patienceMs)}`
      throw new CarpinError('timeout', message, { retryable: true })
    }
    return pinned ? { cid: pinned, state: 'pinned', name: query.name } : undefined
  }

  /**
   * Undefined, or `not_found`, if the node lacks a block. An import that pins would then hang without a sign, so the
   * pin is a step of its own, which is watched. It walks the whole DAG, under the lock against garbage collection.
   */
  async function pinOnBase(difference: PartialCar, size: number, call: PutCall): Promise<RemotePin | undefined> {
    if (!(await status(difference.base, call))) return undefined
    await rpc.importBlocks(call, difference)
    const query = { arg: difference.root.toString(), name: shortName(call.name), offline: true }
    try {
      return await addPin(query, Math.min(suspectAfterMs, stallMs), call)
    } catch (error) {
      if (!hasCode(error, 'timeout')) throw error
    }
    // The node may only be busy. This walk is slower, and ends at a missing block.
    const walk = { arg: query.arg, offline: true, progress: false }
    await collect(rpc.values(call, 'dag/stat', { query: walk, replyMs: stallMs + size / walkedBytesPerMs }))
    return unless('timeout', addPin(query, stallMs, call))
  }

  async function put(car: Car, call: PutCall): Promise<RemotePin> {
    const earlier = await status(car.root.toString(), call)
    const pinName = earlier?.name ?? shortName(call.name)
    if (!earlier) {
      if (call.stamp) await stamps.writeAhead({ cid: car.root.toString(), name: pinName }, call.stamp, call)
      const difference = await call.difference?.()
      const pin =
        (difference && (await ifOffered(pinOnBase(difference, car.size, call)))) ??
        // A block that is missing just after its import was lost from under another pin.
        (await unless('not_found', importAndPin(car, pinName, call)))
      if (pin) return pin
    }
    const [kept] = await clearDamage(rpc, car, call)
    const pin = await importAndPin(car, pinName, call)
    if (!kept) return pin
    throw new CarpinError('invalid_block', `${name} holds a corrupt copy of block ${kept}, which another pin shares`, {
      hint: 'Stop the node, run "ipfs repo verify --drop", and repair again.',
    })
  }

  /** An origin that cannot be dialled is no failure: the content may be found elsewhere. */
  async function dial(origins: string[], call: ProviderCall): Promise<void> {
    const connect = (arg: string): Promise<unknown> =>
      run(call, 'swarm/connect', { arg, timeout: '10s' }).catch(() => {})
    await allEnded(origins.slice(0, maxOrigins).map(connect))
  }

  return {
    limits: { maxBlockSize: 2 * 2 ** 20, concurrency: 8, idempotent: true },
    gateway: config.gateway ? { url: config.gateway, honoursOnlyIfCached: true } : undefined,
    put,
    dial,
    restamp: stamps.write,
    async status(cid, call) {
      const pin = await status(cid, call)
      return pin && call.withStamps ? stamps.addTo(pin, call) : pin
    },
    async *list(call) {
      const pins = await call.retry(() => listPins(call))
      yield* call.withStamps ? await call.retry(() => stamps.addToAll(pins, call)) : pins
    },
    async remove(cid, call) {
      await unless('not_found', run(call, 'pin/rm', { arg: cid }))
      await stamps.remove(cid, call)
    },
    check: async (call) => void (await run(call, 'version')),
    readBlock: (cid, call) => readLocalBlock(rpc, cid.toString(), call),
    readCar: (cid, call) => rpc.bytes(call, 'dag/export', { query: { arg: cid, offline: true } }),

    async *fetchCar(cid, call) {
      await dial(call.origins, call)
      yield* rpc.bytes(call, 'dag/export', { query: { arg: cid } })
    },

    async pinByCid(cid, call) {
      await dial(call.origins, call)
      const pin = await unless('not_found', addPin({ arg: cid, name: shortName(call.name) }, stallMs, call))
      if (pin) return pin
      return { cid, state: 'failed', reason: 'the node could not find all of its blocks' }
    },

    async place(call) {
      const id = optionalText((await run<{ ID?: unknown }>(call, 'id'))[0]?.ID)
      return id && `kubo:${id}`
    },

    async origins(call) {
      const [identity] = await run<{ Addresses?: string[] | null }>(call, 'id')
      const nearness = (address: string): number =>
        Number(!isPublicMultiaddr(address)) + Number(/^\/ip4\/127\.|^\/ip6\/::1\//.test(address))
      const addresses = [identity?.Addresses].flat().flatMap((address) => optionalText(address) ?? [])
      return addresses.sort((a, b) => nearness(a) - nearness(b)).slice(0, maxOrigins)
    },

    async readIpnsRecord(ipnsName, call) {
      const query = { arg: `/ipns/${ipnsName}` }
      const events = await unless(
        'not_found',
        ifRouting(name, run<{ Type: number; Extra: string }>(call, 'routing/get', query)),
      )
      const record = events?.find((event) => event.Type === valueEvent)
      return record && Buffer.from(record.Extra, 'base64')
    },

    async readIpnsValue(ipnsName, call) {
      const query = { arg: ipnsName, recursive: false, nocache: true }
      const lines = await ifRouting(name, run<{ Path?: unknown }>(call, 'name/resolve', query)).catch(
        (error: unknown) => {
          if (hasCode(error, 'not_found', 'remote_error') && /could not resolve|not found/.test(error.message))
            return []
          throw error
        },
      )
      return optionalText(lines[0]?.Path)
    },

    async putIpnsRecord(ipnsName, record, call) {
      const body = multipart({ file: { filename: 'record', chunks: [record], size: record.length } })
      const query = { arg: `/ipns/${ipnsName}`, 'allow-offline': true }
      await ifRouting(name, collect(rpc.values(call, 'routing/put', { query, body })))
    },

    async setBootstrap(multiaddrs, call) {
      const add = async (): Promise<unknown> => multiaddrs.length > 0 && run(call, 'bootstrap/add', { arg: multiaddrs })
      // The first add has Kubo check the addresses, so that a bad one leaves the old list in place.
      await add()
      await run(call, 'bootstrap/rm/all')
      await add()
    },
  }
}

/** A node may be offline, have routing turned off, or stand behind a proxy that bars it. That is no outage. */
function ifRouting<T>(name: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    const isBarred =
      hasCode(error, 'forbidden') ||
      (hasCode(error, 'remote_error') && /404 for|not supported|online mode/.test(error.message))
    throw isBarred ? new CarpinError('unsupported', `${name} does not share IPNS records`, { cause: error }) : error
  })
}

async function readLocalBlock(rpc: Rpc, cid: string, call: ProviderCall): Promise<Buffer | undefined> {
  const query = { arg: cid, offline: true }
  const chunks = await unless('not_found', collect(rpc.bytes(call, 'block/get', { query })))
  return chunks && Buffer.concat(chunks)
}

/**
 * Readies a damaged copy for an import, which skips every block that Kubo believes it has. Reading a lost block
 * corrects that belief; a corrupt one has to be removed. Gives the corrupt blocks that Kubo would not let go of.
 */
async function clearDamage(rpc: Rpc, car: Car, call: ProviderCall): Promise<string[]> {
  const corrupt: string[] = []
  const compare = async ({ cid, bytes }: Block): Promise<void> => {
    const held = await call.retry(() => readLocalBlock(rpc, cid.toString(), call))
    if (held && !held.equals(bytes)) corrupt.push(cid.toString())
  }
  const batch: Block[] = []
  for await (const block of readCar(car.read(), { verify: false, maxBlockSize: car.size, signal: call.signal })) {
    if (batch.push(block) === blocksAtOnce) await allEnded(batch.splice(0).map(compare))
  }
  await allEnded(batch.map(compare))
  if (corrupt.length === 0) return []

  // Kubo removes no block of a pin. The import that follows pins the root again.
  await unless('not_found', collect(rpc.values(call, 'pin/rm', { query: { arg: car.root.toString() } })))
  const kept: string[] = []
  while (corrupt.length > 0) {
    const query = { arg: corrupt.splice(0, 100), force: true }
    for await (const { Hash, Error: refusal } of rpc.values<{ Hash: string; Error?: string }>(call, 'block/rm', {
      query,
    })) {
      if (refusal) kept.push(Hash)
    }
  }
  return kept
}
