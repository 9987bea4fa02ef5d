// When `static` providers are announced: before a call that changed one ends, and as background work.
import type { Ledger } from '../../ledger/ledger.ts'
import type { AnnouncementRow } from '../../ledger/tables/announce.ts'
import type { Chore } from '../../ledger/work/chore.ts'
import { servesIpfs } from '../../pins/origins.ts'
import type { Pin } from '../../pins/pin.ts'
import type { RootStatus } from '../../pins/types.ts'
import type { Provider } from '../../providers/provider.ts'
import { staticHostOf } from '../../providers/static-host.ts'
import { withSignals } from '../../util/abort.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { failureNotice, findRecord, indexersDigest, isDue, markChanged, serverHost } from './records.ts'
import type { Occasion } from './run.ts'
import type { AnnounceContext } from './settings.ts'

type Providers = AnnounceContext['providers']

/** What a call's options say of whether it changes a provider before it ends. */
interface Waiting {
  signal?: AbortSignal | undefined
  wait?: unknown
  dryRun?: boolean | undefined
}

/** A URL with a password or a query is never announced, and those stay out of the ledger. */
const publicUrlOf = (provider: Provider): string | undefined =>
  staticHostOf(provider)
    ?.publicUrl?.replace(/\/\/[^/]*@/, '//***@')
    .replace(/\?.*/s, '?***')

/** The name of a provider for each `publicUrl`. */
export function publicProviders(providers: Providers): Map<string, string> {
  const found = new Map<string, string>()
  for (const [name, provider] of providers) {
    const url = publicUrlOf(provider)
    if (url && !found.has(url)) found.set(url, name)
  }
  return found
}

/**
 * Has each public provider note in the ledger that its chain needs a look. That precedes the record of the copy, so
 * after a kill either the note is there, or the reconciler calls the provider again.
 */
export function noteChanges(providers: Providers, ledger: Ledger): Providers {
  function noting(provider: Provider, url: string): Provider {
    const { put } = provider
    const note = (): Promise<void> => markChanged(ledger.db, url)
    return {
      ...provider,
      put: put && ((...args) => put.apply(provider, args).finally(note)),
      remove: (cid, call) => provider.remove(cid, call).finally(note),
      async status(cid, call) {
        const answer = await provider.status(cid, call)
        await ledger.ifWritable((db) => markChanged(db, url))
        return answer
      },
    }
  }
  return new Map(
    [...providers].map(([name, provider]) => {
      const url = publicUrlOf(provider)
      return [name, url ? noting(provider, url) : provider]
    }),
  )
}

export class Announcer {
  /** None without a public provider. */
  readonly chores: Chore[]
  readonly #context: AnnounceContext
  readonly #names: Map<string, string>
  /** When background work last looked here, or Infinity while it runs. */
  #workedAt = Number.NEGATIVE_INFINITY

  constructor(context: AnnounceContext) {
    this.#context = context
    this.#names = publicProviders(context.providers)
    const { db, locks } = context.ledger
    const urls = [...this.#names.keys()]
    const isDueNow = (row: AnnouncementRow): boolean => isDue(row, String(row.changes))
    const chore: Chore = {
      kind: 'announce',
      concurrency: urls.length,
      // A restart is how a new key or indexer arrives.
      async start() {
        for (const url of urls) await markChanged(db, url)
      },
      due: async () => {
        this.#workedAt = performance.now()
        const rows = await db.selectFrom('announcements').selectAll().where('host', 'in', urls).execute()
        return rows.filter(isDueNow).map(({ host }) => host)
      },
      run: async (url, signal) => {
        this.#workedAt = Number.POSITIVE_INFINITY
        await locks
          .ifFree(`announce:${url}`, (locked) => this.#run(url, isDueNow, locked, {}), { signal })
          .finally(() => {
            this.#workedAt = performance.now()
          })
      },
    }
    this.chores = urls.length > 0 ? [chore] : []
  }

  /** Has a method announce before it ends: even if it fails, since it may have changed a provider first. */
  after<Args extends unknown[], T>(
    method: (...args: Args) => Promise<T>,
    { repeats = false } = {},
  ): (...args: Args) => Promise<T> {
    if (this.#names.size === 0) return method
    return (...args) => {
      const { signal, wait, dryRun } = (args.at(-1) ?? {}) as Waiting
      if (wait === false || dryRun) return method(...args)
      return method(...args).finally(() => this.#catchUp(signal, { repeats }))
    }
  }

  /** Announces a new pin in the middle of a call. Gives an error if that failed at every copy that serves the network. */
  async early({ copies }: Pin, signal: AbortSignal | undefined): Promise<CarpinError | undefined> {
    await this.#catchUp(signal, { isEarly: true })
    const { providers, ledger } = this.#context
    const failed: string[] = []
    for (const { provider: name, state } of copies) {
      const provider = providers.get(name)
      if (state !== 'pinned' || !provider || !servesIpfs(provider)) continue
      const url = publicUrlOf(provider)
      if (!url || !(await findRecord(ledger.db, url))?.error) return undefined
      failed.push(name)
    }
    if (failed.length === 0) return undefined
    return new CarpinError('not_found', `${failed.join(' and ')} could not announce the new version`, {
      hint: 'Mend that, and run the command again.',
    })
  }

  /** Adds what the chains and the indexers say of these roots. */
  async describe(statuses: RootStatus[], signal: AbortSignal | undefined): Promise<void> {
    const context = this.#context
    if (this.#names.size === 0 && !(await findRecord(context.ledger.db, serverHost))) return
    const { addAnnouncements } = await import('./status.ts')
    await withSignals([signal, context.closing], (stop) => addAnnouncements(context, statuses, stop))
  }

  async #catchUp(given: AbortSignal | undefined, { repeats, isEarly }: Occasion): Promise<void> {
    const { ledger, options, notify, closing } = this.#context
    // Where background work is trying again, a server's uploads need not each wait for an indexer that is down.
    const isWorking = performance.now() - this.#workedAt < 10_000
    const isBehind = (row: AnnouncementRow): boolean =>
      row.error === null
        ? isDue(row, String(row.changes)) || !row.told?.startsWith(indexersDigest(options))
        : !isWorking
    for (const [url, name] of this.#names) {
      let isOwed = false
      try {
        const row = await findRecord(ledger.db, url)
        if (row && !isBehind(row)) continue
        const isChanged = row !== undefined && row.seen !== String(row.changes)
        if (isEarly && !isChanged) continue
        if (!row) await markChanged(ledger.db, url)
        isOwed = isChanged && !isWorking
        const occasion = isOwed ? { isWatched: true, isOwed, repeats, isEarly } : { isWatched: !isWorking }
        const run = (locked: AbortSignal): Promise<void> => this.#run(url, isBehind, locked, occasion)
        await withSignals([given, closing], (signal) => ledger.locks.holding(`announce:${url}`, run, { signal }))
      } catch (error) {
        if (given?.aborted || closing.aborted) return
        notify(failureNotice(`Cannot announce what ${name} holds: ${toCarpinError(error).message}`, isOwed))
      }
    }
  }

  /** Under the lock. Whoever had it before may have done the work. */
  async #run(
    url: string,
    isNeeded: (row: AnnouncementRow) => boolean,
    signal: AbortSignal,
    occasion: Occasion,
  ): Promise<void> {
    const [name, row] = [this.#names.get(url), await findRecord(this.#context.ledger.db, url)]
    if (!name || !row || !isNeeded(row)) return
    const [{ runAnnouncement }, { openStaticHost }] = await Promise.all([
      import('./run.ts'),
      import('./static-host.ts'),
    ])
    const others = [serverHost, ...this.#names.keys()].filter((other) => other !== url)
    const host = openStaticHost(this.#context, name, others, signal)
    await runAnnouncement(this.#context, host, row, { seen: String(row.changes), signal, ...occasion })
  }
}
