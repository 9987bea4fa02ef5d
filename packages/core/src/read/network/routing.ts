import type { CID } from 'multiformats/cid'
import type { Block } from '../../format/car/types.ts'
import { entityOf, hashKey } from '../../format/unixfs/read/wanted.ts'
import { publicGuard } from '../../net/addresses.ts'
import { Retired } from '../../net/retired.ts'
import { findPeers, type Peer, type Router } from '../../net/router.ts'
import { allEnded, withDeadline } from '../../util/abort.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatDuration } from '../../util/units.ts'
import type { Flow, Source } from './flow.ts'
import { GatewaySource } from './gateway.ts'
import { type Gateway, parseGateway } from './gateway-url.ts'
import { type Health, strangerPrefix } from './health.ts'

const mostFromOneLookup = 8
/** A fetch that has lost this many blocks looks up no more of them. */
const mostGaps = 32
const mostRemembered = 64
const mostAskedUnnamed = 2

/** The strangers that routers have lately named to one pinner. */
export class Strangers {
  readonly #named = new Map<string, Gateway>()

  remember({ origin, guard }: Peer & { speaks: 'http' }): Gateway {
    const gateway = parseGateway(origin)
    // What a public router may not reach must not spoil the name of what a private one may.
    const id = `${strangerPrefix}${guard === publicGuard ? 'public' : 'private'}:${gateway.id}`
    const stranger = { ...gateway, id, label: `the provider at ${origin}`, guard }
    this.#named.delete(id)
    this.#named.set(id, stranger)
    const [oldest] = this.#named.keys()
    if (oldest && this.#named.size > mostRemembered) this.#named.delete(oldest)
    return stranger
  }

  /** Those that have just given blocks. Many announce only roots, and the next read is often of a child. */
  helpful(health: Health): Gateway[] {
    return [...this.#named.values()].filter(({ id }) => health.hasJustGiven(id)).slice(-mostAskedUnnamed)
  }
}

/**
 * A router takes its turn like any source, and so is hedged, retried and reported like one. It gives no block: it adds
 * to the session those who hold the root, the block itself, or its file.
 */
export class RouterSource implements Source {
  readonly id: string
  readonly label: string
  readonly role = 'router'
  readonly #router: Router
  readonly #strangers: Strangers
  #rootPeers: Peer[] | undefined
  #retired: Retired | undefined

  constructor(router: Router, strangers: Strangers) {
    this.id = router.id
    this.label = `the router ${router.label}`
    this.#router = router
    this.#strangers = strangers
  }

  async *ask(flow: Flow): AsyncGenerator<Block> {
    const { session, wanted } = flow
    if (this.#retired) throw this.#retired
    const children = new Map([wanted, entityOf(wanted)].map(({ cid }) => [hashKey(cid), cid]))
    children.delete(hashKey(session.root))
    if (session.gapCount >= mostGaps) children.clear()
    // Side by side, since each may stay open for as long as it is allowed.
    const lookups = [this.#lookUpRoot(flow), ...[...children.values()].map((cid) => this.#lookUp(flow, cid))]
    const peers = (await allEnded(lookups)).flat()
    session.hasBitswapPeers ||= peers.some(({ speaks }) => speaks === 'bitswap')
    throw new CarpinError('not_found', describe(peers))
  }

  async #lookUpRoot(flow: Flow): Promise<Peer[]> {
    this.#rootPeers ??= await this.#lookUp(flow, flow.session.root)
    return this.#rootPeers
  }

  async #lookUp(flow: Flow, cid: CID): Promise<Peer[]> {
    const { session } = flow
    const { settings, health } = session.context
    const limitMs = settings.stallMs / 2
    const late = new CarpinError('timeout', `it did not answer for ${formatDuration(limitMs)}`, { retryable: true })
    const began = Date.now()
    const peers: Peer[] = []
    let room = mostFromOneLookup
    flow.announce(undefined)
    try {
      await withDeadline(limitMs, late, [flow.signal], async (signal) => {
        for await (const peer of findPeers(this.#router, cid, signal)) {
          if (peers.push(peer) === 1) health.succeeded(this.id, Date.now() - began)
          if (peer.speaks !== 'http') continue
          const source = new GatewaySource(this.#strangers.remember(peer))
          if (session.admit(source)) flow.foundSource()
          if (--room === 0) return
        }
      })
    } catch (error) {
      if (error instanceof Retired) this.#retired = error
      // A router that searches the DHT goes on for long after it has named the first peers.
      if (peers.length === 0 || flow.signal.aborted) throw error
    }
    if (peers.length === 0) health.succeeded(this.id, Date.now() - began)
    return peers
  }
}

function describe(peers: Peer[]): string {
  const kinds = new Set(peers.map(({ speaks }) => speaks))
  const named = [
    ...(kinds.has('http') ? ['providers that did not give it'] : []),
    ...(kinds.has('barred') ? ['providers at private or reserved addresses, which were not asked'] : []),
    ...(kinds.has('bitswap') ? ['peers that speak only Bitswap'] : []),
  ]
  return named.length > 0 ? `it named ${named.join(', and ')}` : 'it knows nobody who holds it'
}
