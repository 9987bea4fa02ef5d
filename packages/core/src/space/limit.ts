import type { CID } from 'multiformats/cid'
import type { Chore } from '../ledger/work/chore.ts'
import { nextTry } from '../net/retry.ts'
import type { Room } from '../pins/context.ts'
import { bytesSaved } from '../store/loans.ts'
import { settleRoot } from '../store/remove.ts'
import type { Admission } from '../store/store.ts'
import { withSignals } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import { toCarpinError } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { formatSize, parseSize } from '../util/units.ts'
import { Budgets } from './budget.ts'
import type { SpaceContext } from './context.ts'
import { type EvictOptions, evictRoot } from './evict.ts'
import { Collector, isOverLimit, storedTotal } from './gc.ts'
import { type Doubt, isHeldElsewhere, isTheStore, proveAt, retest } from './proof.ts'
import { freeBytes, keepReserve, spendReserveIfFull, stagedBytes } from './reserve.ts'
import type { Eviction, GcOptions, GcResult, StoreOperations, StoreUsage } from './types.ts'

const defaultLimit = '85%'
const hourMs = 3_600_000
/** How long a measurement is trusted, with this process's own additions, in the face of other processes. */
const measureEveryMs = 10_000
/** A CAR is evictable once its copies are done, which nothing announces, so an unmet limit is tried again. */
const longestPauseMs = 60_000
const askingProviders = { attempts: Number.POSITIVE_INFINITY, minDelayMs: 2000, maxDelayMs: longestPauseMs }

/** Keeps the store within its limit, and decides what may be let go of. */
export interface Space extends Admission, Room {
  usage: StoreOperations['storeUsage']
  gc: StoreOperations['gc']
  evict(cid: CID | string, options?: EvictOptions): Promise<Eviction>
  /** The providers, among these, that do not show now that they hold the root. */
  proveAt(cid: CID | string, providers: string[], options?: CallOptions): Promise<Doubt[]>
  budgets: Budgets
  chore: Chore
}

export function openSpace(context: SpaceContext): Space {
  const { parts } = context.store
  const { ledger, backend } = parts
  const { limit = defaultLimit, keep = true } = context.options.store ?? {}
  const share = typeof limit === 'string' && limit.endsWith('%') ? Number.parseFloat(limit) / 100 : undefined
  const fixedLimit = share === undefined ? parseSize(limit) : undefined
  let reserving: Promise<void> | undefined
  let estimate: (StoreUsage & { at: number }) | undefined
  let [polledAt, tidiedAt, warnedAt, pausedUntil, misses] = [0, Date.now(), 0, 0, 0]

  async function usage(): Promise<StoreUsage> {
    await spendReserveIfFull(context.home)
    const { cars, bytes: length } = await storedTotal(ledger.db)
    const bytes = length - (await bytesSaved(ledger.db))
    const staging = backend.local ? await stagedBytes(context.store) : undefined
    const ofDisk =
      share !== undefined && staging !== undefined && share * (bytes + staging + (await freeBytes(parts.folder)))
    const room = ofDisk !== false && Number.isFinite(ofDisk) ? Math.floor(ofDisk) : fixedLimit
    const measured = { location: backend.label, cars, bytes, staging, limit: room }
    estimate = { ...measured, at: Date.now() }
    return measured
  }

  async function needsTrimming(): Promise<boolean> {
    // The clock has been set back.
    if (pausedUntil > Date.now() + longestPauseMs) pausedUntil = 0
    if (Date.now() < pausedUntil || (keep && fixedLimit === undefined && !backend.local)) return false
    const measured = estimate && Math.abs(Date.now() - estimate.at) < measureEveryMs ? estimate : await usage()
    return keep ? isOverLimit(measured) : measured.bytes > 0
  }

  async function collect(options: GcOptions, steps: (run: Collector) => Promise<void>): Promise<GcResult> {
    await spendReserveIfFull(context.home)
    await parts.uses.flush()
    return withSignals([options.signal, context.closing], async (signal) => {
      const run = new Collector(context, await usage(), { ...options, signal })
      await steps(run).finally(() => {
        estimate = undefined
      })
      if (run.failure) throw run.failure
      return run.result
    })
  }

  async function enforce(signal: AbortSignal | undefined): Promise<void> {
    const started = Date.now()
    const result = await ledger.locks.ifFree('store:trim', () =>
      collect({ signal, all: !keep }, async (run) => {
        await run.removeUnneededFiles()
        await run.removeUnwanted(true)
        await run.evict()
        if (run.result.overLimit) await run.removeStaging(60_000)
        if (run.result.overLimit) await run.countKept()
      }),
    )
    if (!result) return
    misses = result.freed === 0 ? misses + 1 : 0
    if (misses > 2) {
      const afterAsking = nextTry(askingProviders, misses, { retryable: result.kept.unconfirmed.cars > 0 })
      pausedUntil = afterAsking ?? Date.now() + Math.min(longestPauseMs, 20 * (Date.now() - started))
    }
    // Copies on their way, and readers, end by themselves.
    const stuck = Math.min(result.usage.bytes, result.kept.only_copy.bytes + result.kept.unconfirmed.bytes)
    if (!result.overLimit || stuck <= (result.usage.limit ?? 0) || Date.now() - warnedAt < hourMs) return
    warnedAt = Date.now()
    context.notify({
      level: 'warn',
      message: `The store holds ${formatSize(result.usage.bytes)}, over its limit of ${formatSize(result.usage.limit ?? 0)}: ${formatSize(stuck)} of it is the only copy that can be confirmed. Pin it to a provider, unpin it, or raise store.limit. "carpin gc --dry-run" says why it stays.`,
    })
  }

  async function evict(cid: CID | string, options: EvictOptions = {}): Promise<Eviction> {
    const eviction = await withSignals([options.signal, context.closing], (signal) =>
      evictRoot(context, rootKey(cid), { ...options, signal }),
    )
    if (eviction.evicted && estimate) estimate.bytes -= eviction.size
    return eviction
  }

  const sweep = (): Promise<void> => parts.scratch.sweep((key) => settleRoot(parts, key))

  async function trim(signal?: AbortSignal): Promise<void> {
    try {
      if (Math.abs(Date.now() - polledAt) > 5000 && (await needsTrimming())) await enforce(signal)
    } catch (error) {
      if (signal?.aborted || context.closing.aborted) return
      context.notify({ level: 'warn', message: toCarpinError(error, 'Cannot free space in the store').message })
    }
  }

  async function reserveIfWorthIt(): Promise<void> {
    if (ledger.dialect !== 'sqlite' || !backend.local) return
    const { bytes } = estimate ?? (await usage())
    if (bytes === 0) return
    // A burst of uploads writes it once.
    reserving ??= keepReserve(context.home, bytes).finally(() => {
      reserving = undefined
    })
    await reserving
  }

  const space: Space = {
    usage,
    trim,
    makeRoom: (signal) => trim(signal).then(reserveIfWorthIt),
    async added(bytes) {
      if (estimate) estimate.bytes += bytes
      await reserveIfWorthIt().catch(() => {})
    },
    evict,
    budgets: new Budgets(context, evict),
    isHeldElsewhere: (leaving, signal) => isHeldElsewhere(context, leaving, signal),
    retest: (copies, signal) => retest(context, copies, signal),
    isTheStore: (provider, signal) => isTheStore(context, provider, { signal }),
    proveAt: (cid, providers, { signal } = {}) => proveAt({ ...context, space }, `${cid}`, providers, { signal }),
    gc: (options = {}) =>
      collect(options, async (run) => {
        if (!options.dryRun) await sweep()
        await run.removeStaging(0)
        await run.removeUnneededFiles()
        await run.removeUnwanted(false)
        await run.evict()
        if (options.all || run.result.overLimit) {
          await run.countKept()
          await run.explainOthersCopies()
        }
        await run.countUnknown()
        await run.countLingering()
      }).catch((error) => {
        throw toCarpinError(error, `Cannot free space in ${backend.label}`)
      }),
    chore: {
      kind: 'store',
      concurrency: 1,
      async due() {
        polledAt = Date.now()
        return [...((await needsTrimming()) ? ['trim'] : []), ...(polledAt - tidiedAt > hourMs ? ['tidy'] : [])]
      },
      async run(key, signal) {
        if (key === 'trim') {
          // Otherwise a run that frees nothing would be due again at once.
          return enforce(signal).finally(() => {
            pausedUntil = Math.max(pausedUntil, Date.now() + 500)
          })
        }
        tidiedAt = Date.now()
        await collect({ signal }, (run) => run.removeStaging(24 * hourMs))
      },
    },
  }
  return space
}
