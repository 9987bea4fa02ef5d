import type { CID } from 'multiformats/cid'
import { formatAddress, type IpfsAddress } from '../../format/address.ts'
import { inlineBlock } from '../../format/car/hash.ts'
import { codecs } from '../../format/car/links.ts'
import { type Blocks, nodeKey, oneBlock, type Wanted, wantRoot } from '../../format/unixfs/read/wanted.ts'
import { CarpinError } from '../../util/errors.ts'
import { fill } from './fill.ts'
import { Flow } from './flow.ts'
import { GatewaySource } from './gateway.ts'
import { fitsInUrl } from './gateway-url.ts'
import { Lane } from './lane.ts'
import { repack } from './plain.ts'
import type { Session } from './session.ts'

const lookAhead = 8
/** Anything larger takes long enough for one round trip not to matter. */
const largestFetchedAhead = 2 * 2 ** 20

/** The network, for one reader that goes through a DAG in order. */
export class RemoteBlocks implements Blocks {
  readonly #session: Session
  readonly #lane: Lane
  /** Siblings that were asked for before their turn, where each needs a request of its own. */
  readonly #ahead = new Map<string, Promise<void>>()
  /** The block at which a path ends is read again by whatever is done with it. */
  #last: { wanted: Wanted; bytes: Uint8Array } | undefined

  constructor(session: Session) {
    this.#session = session
    this.#lane = new Lane(session)
  }

  /** Whether it has the block, or has it on its way. */
  expects(wanted: Wanted): boolean {
    return this.#session.sink.has(wanted.cid) || this.#lane.covers(wanted)
  }

  async load(wanted: Wanted): Promise<Uint8Array> {
    if (this.#last?.wanted === wanted) return this.#last.bytes
    const key = nodeKey(wanted.cid)
    const early = this.#ahead.get(key)
    if (early) {
      this.#fetchAhead(wanted)
      await early
      this.#ahead.delete(key)
    }
    const bytes = (await this.#session.sink.getBlock(wanted.cid)) ?? (await this.#lane.pull(wanted))
    if (!bytes) throw this.#session.unretrievable(wanted)
    if (wanted.next && !early && !this.#lane.covers(wanted.next)) this.#fetchAhead(wanted)
    this.#last = { wanted, bytes }
    return bytes
  }

  /** Gets everything below a block, after which `load` needs no network for any of it. */
  async fetchAll(top: Wanted): Promise<void> {
    this.#session.total = top.size
    await fill(this.#session, top, this.#lane)
  }

  /** Takes a gateway's word for a file. Gives the root under which its bytes can now be read, if any sent them. */
  async takeUnverified(address: IpfsAddress): Promise<CID | undefined> {
    const session = this.#session
    // A raw CID is the hash of the file, so bytes that did not match it are wrong rather than unproved.
    if (address.root.code === codecs.raw || !fitsInUrl(address.path)) return undefined
    // HTML is more often a login or error page than the file, so it comes last.
    const turns = [false, true].flatMap((takesHtml) => session.sources.map((source) => ({ source, takesHtml })))
    for (const { source, takesHtml } of turns) {
      if (!(source instanceof GatewaySource) || source.hasSentCar || session.hasGoneSilent(source)) continue
      if (source.role === 'stranger') continue
      const flow = new Flow(session, source, wantRoot(address.root, oneBlock), true)
      try {
        const response = await source.open(flow, address, '*/*')
        if (!takesHtml && response.header('content-type')?.startsWith('text/html')) continue
        const root = await repack(flow, response, session.maxUnproven, async () => 'unixfs-v1-2025')
        const message = `${formatAddress(address)} came from ${source.label} as plain bytes, and is NOT verified`
        session.context.notify({ level: 'warn', message })
        return root
      } catch (error) {
        session.signal.throwIfAborted()
        if (!(error instanceof CarpinError)) throw error
      } finally {
        flow.close()
      }
    }
    return undefined
  }

  async close(): Promise<void> {
    this.#lane.close()
    await this.#session.close()
  }

  #fetchAhead(after: Wanted): void {
    let sibling = after.next
    for (let count = 0; sibling && count < lookAhead; count++, sibling = sibling.next) {
      const key = nodeKey(sibling.cid)
      const isSmall = sibling.goal.scope === 'block' || (sibling.size ?? 0) <= largestFetchedAhead
      if (!isSmall || this.#ahead.has(key) || this.#session.sink.has(sibling.cid)) continue
      // A failure here is met again, and reported, when the reader gets there.
      const fetching = this.#fetchTop(sibling).catch(() => {})
      this.#ahead.set(key, fetching)
    }
  }

  async #fetchTop(sibling: Wanted): Promise<void> {
    const { cid } = sibling
    if (inlineBlock(cid) || (await this.#session.stored.getBlock(cid))) return
    const lane = new Lane(this.#session)
    const bytes = await lane.pull({ ...sibling, goal: oneBlock }).finally(() => lane.close())
    if (bytes) await this.#session.keep({ cid, bytes })
  }
}
