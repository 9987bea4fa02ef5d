// A copy is at a place: an account, a node, a bucket with its prefix, a folder. A provider's name is only a label.
//
// The ledger remembers where each name led under each of its settings, so that what is in doubt is known with no
// request. A doubt follows from this process's configuration, and is never written: another may have the right one.
import { randomBytes } from 'node:crypto'
import { stat } from 'node:fs/promises'
import type { HomeContext } from '../ledger/context.ts'
import type { CopyRow, PlaceRow } from '../ledger/tables/pins.ts'
import { upsert } from '../ledger/upsert.ts'
import type { Chore } from '../ledger/work/chore.ts'
import type { ProviderConfig } from '../providers/adapters/config.ts'
import type { Breaker } from '../providers/breaker.ts'
import type { Calls } from '../providers/calls.ts'
import { isMarkedPlace, markerName, markIn, maxMarkerBytes } from '../providers/marker.ts'
import { impatientPolicy } from '../providers/policy.ts'
import type { Provider } from '../providers/provider.ts'
import { staticHostOf } from '../providers/static-host.ts'
import type { Backend } from '../store/backend.ts'
import type { StoreSettings } from '../store/settings.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { carpinCommand } from '../util/hints.ts'
import { coldAddress, digestOf, folderOf, isDigest, providerSettings, saltIn, storeAddress } from './place-settings.ts'

type Settings = StoreSettings & { providers?: Record<string, ProviderConfig | Provider> | undefined }

interface PlacesContext extends Pick<HomeContext<Settings>, 'home' | 'options' | 'ledger' | 'notify'> {
  providers: ReadonlyMap<string, Provider>
  calls: Calls
  store: { backend: Backend }
}

interface AskOptions {
  signal?: AbortSignal | undefined
  breaker?: Breaker | undefined
}

export type Sameness = 'same' | 'different' | 'unknown'

/** The values of `copies.place` that count under a name. Null is that of a copy from before places. */
export type Counted = 'all' | (string | null)[]

/** The store's name among the providers'. */
export const theStore = ''
/** How long a provider's word for where it is serves the copies that it confirms. */
const freshMs = 10_000
const askAgainMs = 600_000

export class Places {
  readonly #context: PlacesContext
  /** A caller's own provider has none. */
  readonly #configs = new Map<string, ProviderConfig>()
  readonly #freshUntil = new Map<string, number>()
  readonly #newSalt = randomBytes(8).toString('hex')
  readonly #warned = new Set<string>()
  #rows: PlaceRow[] = []
  /** By name, the rows of its present settings. */
  #current = new Map<string, PlaceRow[]>()
  /** Worked out once, since a listing asks for every copy. */
  #counted = new Map<string, Counted>()

  private constructor(context: PlacesContext) {
    this.#context = context
    for (const [name, given] of Object.entries(context.options.providers ?? {})) {
      if (!('status' in given)) this.#configs.set(name, given)
    }
  }

  /** Asks nobody, and writes nothing. */
  static async open(context: PlacesContext): Promise<Places> {
    const places = new Places(context)
    await places.reload()
    return places
  }

  /** Takes in what other processes have learned. */
  async reload(): Promise<void> {
    const { ledger, providers, notify } = this.#context
    this.#rows = await ledger.db.selectFrom('places').selectAll().orderBy('first_at').execute()
    const salts = [...new Set(this.#rows.map((row) => saltIn(row.settings)))]
    this.#current = new Map(
      [theStore, ...providers.keys()].map((name) => {
        const digests = salts.map((salt) => digestOf(this.#settingsOf(name), salt))
        return [name, this.#rows.filter((row) => row.provider === name && digests.includes(row.settings))]
      }),
    )
    this.#counted = new Map([...providers.keys()].map((name) => [name, this.#findCounted(name)]))
    for (const name of providers.keys()) {
      if (!this.isStore(name) || this.#warned.has(name)) continue
      this.#warned.add(name)
      const { message, hint } = storeIsNoCopy(name)
      notify({ level: 'warn', message: `${message}. ${hint}.` })
    }
  }

  /** Whether the name is known to lead to the store's own folder or bucket. It asks nobody. */
  isStore(name: string): boolean {
    const { home, options } = this.#context
    const config = this.#configs.get(name)
    if (config && coldAddress(config, home) === storeAddress(options.store, home)) return true
    const place = this.#lastSeen(name)
    return place !== undefined && place === this.#lastSeen(theStore)
  }

  counted(name: string): Counted {
    return this.#counted.get(name) ?? []
  }

  #findCounted(name: string): Counted {
    if (this.isStore(name)) return []
    const current = this.#current.get(name) ?? []
    if (!this.#configs.has(name) && this.#lastSeen(name) === undefined) {
      // A caller's own provider is not taken for the configured one that had its name.
      return this.#rows.some((row) => row.provider === name && !current.includes(row)) ? [null] : 'all'
    }
    const places = current.flatMap(({ place, settings }) => (place ? [place, settings] : [settings]))
    // Copies from before places are taken to be where the name was first seen to lead.
    const first = this.#rows.find((row) => row.provider === name)
    return !first || places.includes(first.place ?? first.settings) ? [...places, null] : places
  }

  /** Why a copy that was once confirmed does not count now. It asks nobody. */
  doubt({ provider: name, place }: Pick<CopyRow, 'provider' | 'place'>): string | undefined {
    const counted = this.counted(name)
    if (counted === 'all' || counted.includes(place)) return undefined
    if (!this.#context.providers.has(name)) {
      return `${name} is not in the configuration. If it has a new name, run ${carpinCommand('provider', 'rename', name, 'NEW')}`
    }
    if (this.isStore(name)) return storeIsNoCopy(name).message
    return `${name} may lead elsewhere than when it confirmed this copy. To ask it, run "carpin audit"`
  }

  /** A caller who says nothing of providers is shown the ledger's record. */
  get showsDoubts(): boolean {
    return this.#context.options.providers !== undefined
  }

  /** Whether the name has led to more than its present place, or may have: only then can a copy of its be in doubt. */
  hasMoved(name: string): boolean {
    const counted = this.counted(name)
    if (counted === 'all') return false
    const rows = this.#rows.filter((row) => row.provider === name)
    return !counted.includes(null) || rows.some((row) => row.moved || !counted.includes(row.place ?? row.settings))
  }

  /** The place to record with a copy that the provider has just confirmed. Throws only on an abort. */
  async locate(name: string, { signal }: AskOptions = {}): Promise<string | null> {
    const provider = this.#context.providers.get(name)
    if (!provider || !(provider.place || this.#configs.has(name))) return null
    // A hosted account stays the same while its token does, and each request to it is rationed.
    const isSettled = provider.limits?.rate && this.#configs.has(name) && this.#lastSeen(name)
    // A folder or bucket that had no marker a moment ago has one once it holds a copy.
    const takesMarker = provider.limits?.servesIpfs === false || staticHostOf(provider) !== undefined
    const isUnmarked = takesMarker && this.#lastSeen(name) === undefined
    const isStale = isUnmarked || performance.now() > (this.#freshUntil.get(name) ?? 0)
    if (!isSettled && isStale) await this.#tryAsking(name, { signal })
    if (!this.#current.get(name)?.length) await this.#remember(name, undefined)
    return this.#lastSeen(name) ?? (this.#configs.has(name) ? this.#digest(name) : null)
  }

  /** The providers that could say where they lead, and have not since their settings changed. */
  withNewSettings(): string[] {
    const isNew = (name: string): boolean => this.#lastSeen(name) === undefined && this.hasMoved(name)
    return [...this.#context.providers].flatMap(([name, { place }]) => (place && isNew(name) ? name : []))
  }

  /** Where one still leads to its old place, all its copies count again. */
  async askAfterNewSettings(options: AskOptions = {}): Promise<void> {
    await Promise.all(this.withNewSettings().map((name) => this.#tryAsking(name, options)))
  }

  /** Asks both now. Either may be `theStore`. One that fails to answer gives `unknown`; only an abort throws. */
  async compare(one: string, other: string, options: AskOptions = {}): Promise<Sameness> {
    if (one === other) return 'same'
    if (one === theStore || other === theStore) return this.#compareWithStore(one || other, options)
    if (this.#configs.has(one) && this.#settingsOf(one) === this.#settingsOf(other)) return 'same'
    let first = await this.#tryAsking(one, options)
    const second = await this.#tryAsking(other, options)
    // Asking the second may have left a marker for both.
    if (second && isMarkedPlace(second)) first = await this.#tryAsking(one, options)
    if (first && second) return first === second ? 'same' : mayOverlap(first, second) ? 'unknown' : 'different'
    const [place, silent, answer] = first ? [first, other, second] : [second, one, first]
    if (!place || !isMarkedPlace(place)) return 'unknown'
    // A folder that lacks the marker is another, and so is a service that keeps no plain files.
    const config = this.#configs.get(silent)
    if (folderOf(config)) return answer === null ? 'unknown' : 'different'
    return !config || ['s3', 'static', 'filebase'].includes(config.type) ? 'unknown' : 'different'
  }

  async #compareWithStore(name: string, options: AskOptions): Promise<Sameness> {
    const { home, providers, store } = this.#context
    const config = this.#configs.get(name)
    if (config ? coldAddress(config, home) === undefined : !providers.get(name)?.place) return 'different'
    const place = await this.#tryAsking(name, options)
    if (this.isStore(name)) return 'same'
    if (place) return 'different'
    if (!config || place === null) return 'unknown'
    // It has no marker, and takes none.
    const folder = folderOf(config)
    if (store.backend.local !== Boolean(folder)) return 'different'
    return folder ? compareFolders(folder, store.backend.label) : 'unknown'
  }

  /** Null if it fails to answer. */
  async #tryAsking(name: string, options: AskOptions): Promise<string | undefined | null> {
    const answer = await this.#ask(name, options).catch(toCarpinError)
    options.signal?.throwIfAborted()
    const hasFailed = answer instanceof CarpinError
    // One that refuses to say, or hangs, is not asked again for every copy.
    const mayPass = hasFailed && answer.retryable && answer.code !== 'timeout'
    if (!mayPass) this.#freshUntil.set(name, performance.now() + freshMs)
    return hasFailed ? null : answer
  }

  async #ask(name: string, options: AskOptions): Promise<string | undefined> {
    const { providers, calls, ledger } = this.#context
    if (!providers.get(name)?.place) return undefined
    const copies = ledger.db.selectFrom('copies').select('root').where('provider', '=', name)
    const readOnly = !(await copies.limit(1).executeTakeFirst())
    const place = await calls.run(name, async (provider, call) => provider.place?.({ ...call, readOnly }), {
      ...options,
      policy: impatientPolicy,
      isFinal: (error) => error.retryAfterMs !== undefined,
    })
    if (typeof place !== 'string' || place === '' || isDigest(place)) return undefined
    if (isMarkedPlace(place)) {
      const ofStore = await markOf(this.#context.store.backend)
      if (ofStore === place || this.#lastSeen(theStore) === place) await this.#remember(theStore, ofStore ?? null)
    }
    await this.#remember(name, place)
    return place
  }

  /** With no `place`, only that the name has had these settings. */
  async #remember(provider: string, place: string | null | undefined): Promise<void> {
    const isKnown = (): boolean => Boolean(this.#current.get(provider)?.length)
    if (isKnown() && this.#lastSeen(provider) === (place ?? undefined)) return
    await this.reload()
    if (isKnown() && place === undefined) return
    const [old] = this.#current.get(provider) ?? []
    const moved = Number(Boolean(old?.moved || (old?.place && old.place !== place)))
    const values = { place: place ?? null, moved, first_at: old?.first_at ?? Date.now() }
    await upsert(this.#context.ledger.db, 'places', { provider, settings: this.#digest(provider) }, values)
    await this.reload()
  }

  #lastSeen(name: string): string | undefined {
    return this.#current.get(name)?.[0]?.place ?? undefined
  }

  /** All share one salt, so that two names with the same settings have the same digest. */
  #digest(name: string): string {
    const salt = this.#rows[0] ? saltIn(this.#rows[0].settings) : this.#newSalt
    return this.#current.get(name)?.[0]?.settings ?? digestOf(this.#settingsOf(name), salt)
  }

  #settingsOf(name: string): string {
    const { home, options } = this.#context
    if (name === theStore) return storeAddress(options.store, home)
    const config = this.#configs.get(name)
    return config ? providerSettings(config, home) : ''
  }
}

/** A restart is how a new token arrives. */
export function placesChore(places: Places): Chore {
  let next = 0
  return {
    kind: 'places',
    concurrency: 1,
    due: async () => (performance.now() >= next && places.withNewSettings().length > 0 ? ['ask'] : []),
    async run(_, signal) {
      next = performance.now() + askAgainMs
      await places.askAfterNewSettings({ signal })
    },
  }
}

export function storeIsNoCopy(name: string): CarpinError {
  return new CarpinError('invalid_config', `${name} is the store's own folder or bucket, so it holds no copy`, {
    hint: 'Give the provider and store.url different places',
  })
}

/** A Kubo may be a cluster's peer, or its proxy. */
function mayOverlap(...places: string[]): boolean {
  return ['kubo:', 'cluster:'].every((kind) => places.some((place) => place.startsWith(kind)))
}

async function compareFolders(one: string, other: string): Promise<Sameness> {
  const [first, second] = await Promise.all([one, other].map((path) => stat(path, { bigint: true }).catch(() => {})))
  if (!first || !second) return 'unknown'
  return first.dev === second.dev && first.ino === second.ino ? 'same' : 'different'
}

async function markOf(backend: Backend): Promise<string | undefined> {
  const file = await backend.open(markerName)
  if (!file) return undefined
  const bytes = await file.read(0, Math.min(file.size, maxMarkerBytes)).finally(() => file.close())
  return markIn(bytes.toString())?.place
}
