// All the wiring: the layers of an open home, its background work, and the public object over them.
import { setMaxListeners } from 'node:events'
import { resolve } from 'node:path'
import { checkOptions } from './config/check-options.ts'
import { Announcer, noteChanges } from './features/announce/announcer.ts'
import type { ArchiveOperations } from './features/archive/types.ts'
import { auditChore } from './features/audit/chore.ts'
import { listAudits } from './features/audit/results.ts'
import type { AuditOperations } from './features/audit/types.ts'
import type { RestoreOptions, RestoreResult } from './features/backup/types.ts'
import { type Context, rememberContext } from './features/context.ts'
import * as encryption from './features/encryption/front.ts'
import { fleetMembers } from './features/fleet/members.ts'
import type { FleetOperations } from './features/fleet/types.ts'
import type { Sparing } from './features/keep.ts'
import { type MigrateOperations, migrateOperations } from './features/migrate/operations.ts'
import { Names } from './features/names/names.ts'
import type { NameOperations } from './features/names/types.ts'
import { keepingUp, publishChores } from './features/publish/chore.ts'
import type { Publishing } from './features/publish/publisher.ts'
import type { PublishOperations } from './features/publish/types.ts'
import type { SealOperations } from './features/receipts/types.ts'
import { finishEvents, followPins, serviceChores, serviceOperations } from './features/service/operations.ts'
import type { ServiceOperations } from './features/service/types.ts'
import { setsChores, setsOperations } from './features/sets/operations.ts'
import type { SetsOperations } from './features/sets/types.ts'
import type { ProfileName } from './format/unixfs/types.ts'
import { defaultProfile } from './format/unixfs/write/profiles.ts'
import type { HomeContext } from './ledger/context.ts'
import { openLedger } from './ledger/open.ts'
import type { Chore } from './ledger/work/chore.ts'
import { ChoreBoard } from './ledger/work/chores.ts'
import { work } from './ledger/work/work.ts'
import type { PinnerOptions } from './options.ts'
import { holdStreamErrors } from './pack/early-errors.ts'
import type { PackInput } from './pack/types.ts'
import { holdersOf } from './pins/holders.ts'
import { statusOf, unpin } from './pins/manage.ts'
import { addressOf, versionsOf } from './pins/named.ts'
import type { Pin } from './pins/pin.ts'
import { Pins } from './pins/pins.ts'
import { Places } from './pins/places.ts'
import type { PinOperations, PinOptions } from './pins/types.ts'
import { createProvider } from './providers/adapters/registry.ts'
import { createProviderCalls } from './providers/calls.ts'
import { checkedProvider } from './providers/custom.ts'
import type { Provider } from './providers/provider.ts'
import { createRetriever } from './read/retriever.ts'
import type { ReadOperations } from './read/types.ts'
import type { Space } from './space/limit.ts'
import { openSpace } from './space/limit.ts'
import { spendReserveIfFull } from './space/reserve.ts'
import type { StoreOperations } from './space/types.ts'
import { openStore } from './store/open.ts'
import { withSignals } from './util/abort.ts'
import { defaultHome } from './util/default-home.ts'
import { CarpinError } from './util/errors.ts'
import { InFlight } from './util/in-flight.ts'

export interface Pinner
  extends PinOperations,
    ReadOperations,
    StoreOperations,
    MigrateOperations,
    AuditOperations,
    SealOperations,
    NameOperations,
    PublishOperations,
    SetsOperations,
    ArchiveOperations,
    ServiceOperations,
    FleetOperations {
  readonly home: string
  /** What `pin` packs with unless it is told otherwise. */
  readonly profile: ProfileName
  /** Does background work (unfinished copies, fetches, audits, sets, webhooks) until the signal aborts or the pinner closes. */
  work(options?: { signal?: AbortSignal | undefined }): Promise<void>
  /** Stops what is running and lets go of the home. Unfinished work resumes later. */
  close(): Promise<void>
}

export async function openPinner(options: PinnerOptions, { isOnlooker = false } = {}): Promise<Pinner> {
  checkOptions(options)
  const home = resolve(options.home ?? defaultHome())
  const providers = await createProviders(options, home)
  const closer = new AbortController()
  setMaxListeners(0, closer.signal)
  const board = new ChoreBoard()
  await spendReserveIfFull(home)
  const notify: Context['notify'] = (notice) => options.onNotice?.(notice)
  const ledger = await openLedger({
    home,
    databaseUrl: options.databaseUrl,
    notify,
    signal: options.signal,
    isOnlooker,
  })

  try {
    const context = await openLayers(
      { home, options, ledger, chores: board, notify, closing: closer.signal, isOnlooker },
      noteChanges(providers, ledger),
    )
    const announcer = new Announcer(context)
    const inFlight = new InFlight(closer.signal)
    let closed: Promise<void> | undefined
    const close = async (): Promise<void> => {
      closer.abort(new CarpinError('aborted', 'The pinner is closed'))
      ledger.stopWaiting()
      await inFlight.ended()
      await finishEvents(context)
      await context.store.close().finally(() => ledger.close())
    }
    const pinner: Pinner = {
      ...inFlight.track(announcing(operationsOf(context, board, announcer), announcer)),
      home,
      profile: options.profile ?? defaultProfile,
      close: () => (closed ??= close()),
    }
    rememberContext(pinner, context)
    return pinner
  } catch (error) {
    await ledger.close()
    throw error
  }
}

async function createProviders({ providers = {} }: PinnerOptions, home: string): Promise<Map<string, Provider>> {
  const created = new Map<string, Provider>()
  for (const [name, given] of Object.entries(providers)) {
    created.set(name, 'status' in given ? checkedProvider(name, given) : await createProvider(name, given, { home }))
  }
  return created
}

/** Lowest first. What a layer needs from one above it is handed to it as a function. */
async function openLayers(base: HomeContext<PinnerOptions>, providers: Context['providers']): Promise<Context> {
  const store = await openStore(base, () => space)
  const calls = createProviderCalls({ ...base, providers })
  const parts = { ...base, store, providers, calls, places: await Places.open({ ...base, store, providers, calls }) }
  const retriever = createRetriever({ ...parts, holdersOf: (root) => holdersOf(base.ledger, store, root) })
  const space: Space = openSpace({
    ...parts,
    retriever,
    recordFinding: async (copy, found) =>
      (await import('./features/audit/audit-root.ts')).recordFinding(context, copy, found),
  })
  const context: Context = { ...parts, retriever, space, pins: new Pins({ ...parts, retriever, space }) }
  followPins(context)
  return context
}

type Operations = Omit<Pinner, 'home' | 'profile' | 'close'>

/** The methods that can change what a provider holds announce that before they end. */
function announcing(operations: Operations, announcer: Announcer): Operations {
  return {
    ...operations,
    pin: announcer.after(operations.pin, { repeats: true }),
    pinCar: announcer.after(operations.pinCar, { repeats: true }),
    pinCid: announcer.after(operations.pinCid, { repeats: true }),
    pinArchive: announcer.after(operations.pinArchive),
    pinReceipts: announcer.after(operations.pinReceipts),
    retry: announcer.after(operations.retry),
    unpin: announcer.after(operations.unpin),
    audit: announcer.after(operations.audit),
    migrate: announcer.after(operations.migrate),
    sync: announcer.after(operations.sync),
    collections: { ...operations.collections, pin: announcer.after(operations.collections.pin) },
    async status(target, options = {}) {
      const statuses = await operations.status(target, options)
      if (options.refresh) await announcer.describe(statuses, options.signal)
      return statuses
    },
  }
}

/** Every method of the pinner. What is heavy loads on first use, so that a small command starts quickly. */
function operationsOf(context: Context, board: ChoreBoard, announcer: Announcer): Operations {
  const { home, options: settings, ledger, providers, calls, retriever, pins, space, closing } = context
  const names = new Names(context)
  const sets = setsOperations(context, names, (pin, { signal }) => announcer.early(pin, signal))
  const migration = migrateOperations(context)
  const service = serviceOperations(context)
  const signing = (): Promise<typeof import('./features/receipts/sign.ts')> => import('./features/receipts/sign.ts')
  const transfer = (): Promise<typeof import('./features/receipts/transfer.ts')> =>
    import('./features/receipts/transfer.ts')
  const publishing: Publishing = { context, names }
  const publisher = (): Promise<typeof import('./features/publish/publish.ts')> =>
    import('./features/publish/publish.ts')
  const targets = (): Promise<typeof import('./features/publish/targets.ts')> => import('./features/publish/targets.ts')
  async function keeping(input: unknown, options: PinOptions, pin: () => Promise<Pin[]>): Promise<Pin[]> {
    if (options.keep === undefined && options.publish === undefined) return pin()
    holdStreamErrors(input as PackInput)
    // The content is announced before a name leads to it, and before the versions that can be found are removed.
    let unfound: CarpinError | undefined
    async function announced(): Promise<Pin[]> {
      const made = await pin()
      unfound = await announcer.early(made.at(-1) as Pin, options.signal)
      return made
    }
    const published = async (): Promise<Pin[]> =>
      (await publisher()).pinPublishing(publishing, options, announced, () => unfound)
    if (options.keep === undefined) return published()
    const sparing: Sparing = async (prune) => {
      if (unfound) throw unfound
      return (await targets()).sparingPublished(publishing, options, prune)
    }
    const { pinKeeping } = await import('./features/keep.ts')
    return pinKeeping(context, options, options.publish === undefined ? announced : published, sparing)
  }
  const keepingOne = async (input: unknown, options: PinOptions, pin: () => Promise<Pin>): Promise<Pin> =>
    (await keeping(input, options, async () => [await pin()]))[0] as Pin
  const chores: Chore[] = [
    ...pins.chores,
    space.chore,
    auditChore(context),
    ...setsChores(context, sets.sync),
    ...serviceChores(context),
    ...announcer.chores,
    ...publishChores(publishing),
  ]

  return {
    // These six can be given a key, so they pass through encryption's front.
    pin: (input, options = {}) => keepingOne(input, options, () => encryption.pin(context, input, options)),
    pinCar: (car, options = {}) => keeping(car, options, () => encryption.pinCar(context, car, options)),
    pinCid: (cid, options = {}) => keepingOne(cid, options, () => encryption.pinCid(context, cid, options)),
    get: (path, options = {}) => encryption.get(context, path, options),
    getCar: (path, options = {}) => encryption.getCar(context, path, options),
    extract: (path, folder, options = {}) => encryption.extract(context, path, folder, options),

    stat: retriever.stat,
    resolve: retriever.resolve,
    entries: retriever.entries,
    getBlock: retriever.getBlock,
    gatewayHealth: retriever.gatewayHealth,
    checkSources: retriever.checkSources,

    list: (filter) => pins.show(filter),
    count: (filter) => pins.count(filter),
    async status(target, options = {}) {
      const statuses = await statusOf(context, target, options)
      if (publishing.context.options.publishers) await (await targets()).addPublished(publishing, statuses, options)
      return statuses
    },
    versions: (name) => versionsOf(context, name),
    addressOf: (name) => addressOf(context, name),
    async *diff(before, after, options = {}) {
      yield* (await import('./features/diff.ts')).diff(context, before, after, options)
    },
    async unpin(target, options = {}) {
      const result = await unpin(context, target, options)
      if (publishing.context.options.publishers) await (await targets()).warnOfUnpinned(publishing, result)
      return result
    },
    async retry(pin, options) {
      const id = typeof pin === 'string' ? pin : pin.id
      await pins.retry(id)
      return pins.settle(id, options).finally(() => space.trim(options?.signal))
    },

    providers: () =>
      [...providers].map(([name, { type, limits }]) => ({ name, type: type ?? 'custom', limits: { ...limits } })),
    checkProvider: async (name, options = {}) =>
      (await import('./pins/check.ts')).checkProvider(context, name, options),
    renameProvider: async (from, to) => (await import('./config/edit.ts')).renameProvider(context, from, to),
    removeProvider: async (name, options = {}) =>
      (await import('./config/edit.ts')).removeProvider(context, name, options),
    async *listProvider(name, options) {
      const { provider, call } = calls.open(name, options?.signal)
      yield* provider.list(call)
    },

    gc: space.gc,
    evict: (cid, { signal } = {}) => space.evict(cid, { signal }),
    storeUsage: space.usage,

    audit: async (options = {}) => (await import('./features/audit/run.ts')).audit(context, options),
    audits: (filter = {}) => listAudits(ledger.db, filter.cids),

    migrate: migration.migrate,
    migrations: migration.migrations,
    migrationItems: migration.migrationItems,

    sync: sets.sync,
    setBootstrap: sets.setBootstrap,
    publish: async (target, options) => (await publisher()).publish(publishing, target, options),
    resolveName: (name, options) => names.resolve(name, options),
    pinArchive: async (options = {}) => (await import('./features/archive/pin.ts')).pinArchive(context, names, options),

    newKey: async (options = {}) => (await signing()).newKey(context, options),
    keys: async () => (await signing()).listKeys(context),
    rotateKey: async (options = {}) => (await signing()).rotateKey(context, options),
    signReceipt: async (options = {}) => (await signing()).signReceipt(context, options),
    lastReceipt: async () => (await import('./features/receipts/records.ts')).lastReceipt(ledger.db),
    async *exportReceipts(options = {}) {
      yield* (await transfer()).exportReceipts(context, options)
    },
    pinReceipts: async (options = {}) => (await transfer()).pinReceipts(context, options),
    importReceipts: async (car, options) => (await transfer()).importReceipts(context, car, options),
    verifyReceipts: async (car, options) =>
      (await import('./features/receipts/follow.ts')).verifyKnownCar(context, car, options),

    tokens: service.tokens,
    jobs: service.jobs,
    collections: service.collections,
    webhooks: service.webhooks,
    usage: service.usage,

    backup: async (file, { signal } = {}) =>
      (await import('./features/backup/backup.ts')).writeBackup(
        { home, databaseUrl: settings.databaseUrl },
        file,
        signal,
      ),
    rebuild: async (options = {}) => (await import('./features/backup/rebuild.ts')).rebuild(context, options),
    fleetMembers: () => fleetMembers(ledger),
    async work({ signal } = {}) {
      if (signal?.aborted) return
      await withSignals([signal, closing], (stop) => keepingUp(context, () => work(context, chores, board, stop)))
    },
  }
}

export async function restore(file: string, options: PinnerOptions & RestoreOptions): Promise<RestoreResult> {
  const { force, signal, onProgress, ...settings } = options
  const home = resolve(settings.home ?? defaultHome())
  const { loadBackup } = await import('./features/backup/backup.ts')
  const counts = await loadBackup(
    { home, databaseUrl: settings.databaseUrl, notify: settings.onNotice, signal },
    file,
    { force, signal },
  )
  // The store has moved on since the backup, and what it gained must not be taken for garbage.
  const pinner = await openPinner(settings)
  const rebuilt = await pinner.rebuild({ storeOnly: true, signal, onProgress }).finally(() => pinner.close())
  return { ...counts, ...rebuilt }
}
