// How a block is got from the network. Every block is hashed, so any source may be asked, and none is trusted.
//
// 1. One read or fetch is a *session*. It is given *sources* in order (sources.ts), and ranks them by their conduct.
// 2. A *lane* gets blocks one after another. It asks the best source for a block and all that is wanted below it.
// 3. The answer is a *flow*. The lane stays with it for as long as it gives each next block.
// 4. When a block is `hedgeDelay` late, the lane asks the next source too, and so on, and stays with the first to give
//    it. On a slow link every block is late, so the delay doubles each time that a flow under way is raced.
// 5. When a flow fails, the next source is asked from that very block. A failure that may pass earns another turn.
// 6. Blocks that come early wait in the session's sink. The gaps that a flow leaves get lanes of their own (fill.ts).
// 7. A router's turn gives no block. It adds *strangers* who say that they hold it to the sources (routing.ts).
// 8. What no source gave becomes one error that says what each did. Their *health* outlasts the session, in the ledger.
import type { CID } from 'multiformats/cid'
import { wantRoot, wholeDag } from '../../format/unixfs/read/wanted.ts'
import type { HeldCar } from '../../store/store.ts'
import { checkSources } from './check.ts'
import { fill, TooLarge } from './fill.ts'
import { Health } from './health.ts'
import { Lane } from './lane.ts'
import { RemoteBlocks } from './remote-blocks.ts'
import { Session, type SessionContext, type SessionOptions } from './session.ts'
import { type SourceChoice, Sources } from './sources.ts'
import type {
  FetchOptions,
  GatewayHealth,
  NetworkContext,
  NetworkSettings,
  SampleOptions,
  Sampler,
  SourceCheck,
} from './types.ts'

/** All that the rest of `read/` asks of the network. `Retriever` says what each method does. */
export class Network {
  readonly #context: SessionContext
  readonly #sources: Sources

  constructor(context: NetworkContext, settings: NetworkSettings) {
    this.#context = { ...context, settings, health: new Health(context.ledger) }
    this.#sources = new Sources(context, settings, this.#context.health)
  }

  async openBlocks(root: CID, options: SessionOptions & SourceChoice): Promise<RemoteBlocks> {
    return new RemoteBlocks(await this.#open(root, options))
  }

  async fetchDag(root: CID, options: FetchOptions): Promise<HeldCar> {
    const { store } = this.#context
    const staging = await store.openStaging(root, options)
    let worthKeeping = true
    try {
      // Whoever had the staging before may have finished the job.
      const stored = options.rebuild ? undefined : await store.open(root)
      worthKeeping = !stored
      if (stored) return stored
      const session = await this.#open(root, { ...options, sink: staging, keep: 'all', whole: true })
      await fill(session, wantRoot(root, wholeDag)).finally(() => session.close())
      return await staging.commit(options)
    } catch (error) {
      worthKeeping = !(error instanceof TooLarge)
      throw error
    } finally {
      await (worthKeeping ? staging.close() : staging.discard())
    }
  }

  async sample<T>(root: CID, options: SampleOptions, work: (sampler: Sampler) => Promise<T>): Promise<T> {
    const session = await this.#open(root, { ...options, keep: 'none' })
    const ask: Sampler['ask'] = async (wanted) => {
      // A new lane has no flow under way, and so never turns to the store.
      const lane = new Lane(session)
      const bytes = await lane.pull(wanted).finally(() => lane.close())
      return bytes ? { bytes } : { error: session.unretrievable(wanted), lastFailure: lane.failure }
    }
    return work({ signal: session.signal, ask }).finally(() => session.close())
  }

  async gatewayHealth(): Promise<GatewayHealth[]> {
    const { health } = this.#context
    await health.sync(true)
    return this.#sources.gateways
      .sort((a, b) => Number(health.isFailing(a.id)) - Number(health.isFailing(b.id)))
      .map(({ id, label, provider }) => ({ gateway: label, provider, ...health.describe(id) }))
  }

  checkSources(signal: AbortSignal | undefined): Promise<SourceCheck[]> {
    const { settings, closing } = this.#context
    return checkSources(this.#sources.configured, settings.stallMs / 3, [signal, closing])
  }

  async #open(root: CID, options: SessionOptions & SourceChoice): Promise<Session> {
    await this.#context.health.sync()
    return new Session(this.#context, root, await this.#sources.choose(root, options), options)
  }
}
