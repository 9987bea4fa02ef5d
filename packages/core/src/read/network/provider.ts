import type { CID } from 'multiformats/cid'
import { blockMatches, verifyBlock } from '../../format/car/hash.ts'
import { CarParser } from '../../format/car/parser.ts'
import { readCar } from '../../format/car/read.ts'
import type { Block } from '../../format/car/types.ts'
import type { Provider, ProviderCall, ReadBlockCall } from '../../providers/provider.ts'
import { staticHostOf } from '../../providers/static-host.ts'
import { Locations } from '../../store/block-spool.ts'
import type { Store } from '../../store/store.ts'
import { sameRoot } from '../../util/cid.ts'
import { CarpinError, hasCode, toCarpinError } from '../../util/errors.ts'
import type { Flow, Source } from './flow.ts'

/** A call whose wait for the rate limit is not taken for a stall. */
function openCall(flow: Flow, name: string, signal = flow.signal): { provider: Provider; call: ProviderCall } {
  const { provider, call } = flow.session.context.calls.open(name, signal)
  return {
    provider,
    call: { signal: call.signal, retry: (step) => call.retry(step), pace: () => flow.unwatched(call.pace()) },
  }
}

/** A read of more blocks than this loads the root's whole list, which then costs less than looking each up. */
const mostLookups = 32
/** The largest that the IPFS network carries. */
const usualLargestBlock = 2 * 2 ** 20

/** A provider's own API: the CAR of a root that it holds, or single blocks of it. */
export class ProviderSource implements Source {
  readonly id: string
  readonly label: string
  readonly uncapped = true
  /** As the provider spells it. It may be above the root that is being read. */
  readonly #root: string
  #locations: Promise<Locations> | undefined
  #lookups = 0
  #export: { blocks: AsyncIterator<Block>; step?: Promise<boolean> | undefined } | undefined

  constructor(name: string, root: string) {
    this.id = `provider:${name}`
    this.label = name
    this.#root = root
  }

  async *ask(flow: Flow): AsyncGenerator<Block> {
    const { wanted } = flow
    const { provider, call } = openCall(flow, this.label)
    const wantsAll = !wanted.parent && wanted.goal.scope !== 'block' && wanted.goal.path.length === 0
    const isWholeRoot = wantsAll && !wanted.goal.bytes && sameRoot(wanted.cid, this.#root)
    if (provider.readCar && isWholeRoot) {
      flow.announce(wanted)
      try {
        yield* readCar(flow.watch(provider.readCar(this.#root, call)), { onLength: flow.expect })
        if (flow.delivered || !provider.readBlock) return
      } catch (thrown) {
        // An export that fails on a missing block may fail before it has sent the good ones.
        const error = toCarpinError(thrown)
        const mayBeDamage = ['remote_error', 'not_found', 'invalid_car', 'invalid_block', 'incomplete_dag'].includes(
          error.code,
        )
        if (flow.delivered || !provider.readBlock || !mayBeDamage || (error.retryable && !flow.thorough)) throw error
      }
    }
    flow.announce(undefined)
    if (!provider.readBlock) return yield* this.#fromSharedExport(flow)
    let location: ReadBlockCall['location']
    if (!staticHostOf(provider)) {
      location = await flow.unwatched(this.#locate(flow.session.context.store, wanted.cid))
      // Without a location, a cold copy would be searched from its start for every block.
      if (!location && provider.readCar && provider.limits?.servesIpfs === false)
        return yield* this.#fromSharedExport(flow)
    }
    flow.expect(location?.length ?? Math.min(wanted.size ?? Infinity, usualLargestBlock))
    const bytes = await provider.readBlock(wanted.cid, { ...call, root: this.#root, location })
    if (!bytes) throw new CarpinError('not_found', 'it does not have the block')
    for await (const _ of flow.watch([bytes])) verifyBlock(wanted.cid, bytes)
    yield { cid: wanted.cid, bytes }
  }

  async #locate(store: Store, cid: CID): Promise<ReadBlockCall['location']> {
    if (!this.#locations && this.#lookups++ < mostLookups) {
      const found = await store.locate(this.#root, cid).catch(() => undefined)
      if (found) return { offset: found.offset, length: found.length }
    }
    this.#locations ??= locationsOf(store, this.#root)
    return (await this.#locations).find(cid)
  }

  /** With nothing but whole CARs to give, it is read once, into the sink, by whichever lanes are waiting. */
  async *#fromSharedExport(flow: Flow): AsyncGenerator<Block> {
    const { session, wanted } = flow
    while (!session.sink.has(wanted.cid)) {
      flow.signal.throwIfAborted()
      if (!(await this.#advanceExport(flow))) return
      flow.announce(undefined)
    }
    const bytes = await session.sink.getBlock(wanted.cid)
    if (bytes) yield { cid: wanted.cid, bytes }
  }

  #advanceExport(flow: Flow): Promise<boolean> {
    const { session } = flow
    const name = this.label
    const root = this.#root
    async function* chunks(): AsyncGenerator<Uint8Array> {
      const { provider, call } = openCall(flow, name, session.signal)
      for await (const chunk of provider.readCar?.(root, call) ?? []) {
        await session.received(chunk.length)
        yield chunk
      }
    }
    if (!this.#export) {
      const blocks = blocksOfExport(chunks(), (length) => session.signal.aborted || session.expect(this, length))
      session.signal.addEventListener('abort', () => {
        session.options.memory?.forget(this)
        blocks.return(undefined).catch(() => {})
      })
      this.#export = { blocks }
    }
    const shared = this.#export
    const advance = async (): Promise<boolean> => {
      const { done, value } = await shared.blocks.next().catch((error: unknown) => {
        if (toCarpinError(error).retryable) this.#export = undefined
        throw error
      })
      if (done) return false
      // One rotten block must not cost the good ones after it.
      if (blockMatches(value.cid, value.bytes)) await session.keep(value)
      shared.step = undefined
      return true
    }
    shared.step ??= advance()
    return shared.step
  }
}

/** Not verified. Bytes that came and are no CAR are as wrong as a bad block, but a transfer that stops shows nothing. */
async function* blocksOfExport(
  chunks: AsyncIterable<Uint8Array>,
  onLength: (length: number) => void,
): AsyncGenerator<Block> {
  const parser = new CarParser({ verify: false, onLength })
  for await (const chunk of chunks) {
    try {
      yield* parser.push(chunk)
    } catch (error) {
      if (!hasCode(error, 'invalid_car')) throw error
      throw new CarpinError('invalid_block', toCarpinError(error).message, { cause: error })
    }
  }
  parser.end()
}

/** Providers that keep the CAR as it was sent can go straight to a block, if the store still has its list. */
async function locationsOf(store: Store, root: CID | string): Promise<Locations> {
  const locations = new Locations()
  const list = await store.blockList(root).catch(() => undefined)
  try {
    for await (const { cid, offset, length } of list?.all() ?? []) locations.add(cid, offset, length)
  } finally {
    await list?.close()
  }
  return locations
}

/** A node that searches the IPFS network, after it has dialled any `origins`. */
export function nodeSource(name: string, origins: string[] = []): Source {
  return {
    id: `${origins.length > 0 ? 'origins' : 'network'}:${name}`,
    label: `the ${origins.length > 0 ? 'origins' : 'IPFS network'}, through ${name}`,
    async *ask(flow) {
      const { wanted } = flow
      const { provider, call } = openCall(flow, name)
      // It sends all that is below a block, which may be far more than a path or a range needs.
      const { path, scope, bytes } = wanted.goal
      const wantsAll = path.length === 0 && !bytes && (scope === 'all' || (scope === 'entity' && wanted.span))
      flow.announce(wantsAll ? wanted : undefined)
      yield* readCar(flow.watch(provider.fetchCar?.(wanted.cid.toString(), { ...call, origins }) ?? []), {
        onLength: flow.expect,
      })
    },
  }
}
