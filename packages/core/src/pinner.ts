import { setMaxListeners } from 'node:events'
import { resolve } from 'node:path'
import { checkOptions } from './config/check-options.ts'
import { archiveOperations } from './features/archive/operations.ts'
import { auditChore, auditOperations } from './features/audit/operations.ts'
import { type Context, rememberContext, type StoreContext } from './features/context.ts'
import { fleetOperations } from './features/fleet/operations.ts'
import { migrateOperations } from './features/migrate/operations.ts'
import { Names, nameOperations } from './features/names/names.ts'
import { sealOperations } from './features/receipts/operations.ts'
import { followPins, serviceChores, serviceOperations } from './features/service/operations.ts'
import { setsChores, setsOperations } from './features/sets/operations.ts'
import { defaultProfile } from './format/unixfs/write/profiles.ts'
import { openLedger } from './ledger/open.ts'
import { ChoreBoard } from './ledger/work/chores.ts'
import { work } from './ledger/work/work.ts'
import type { PinnerOptions } from './options.ts'
import type { Pinner } from './pinner-type.ts'
import { holdersOf } from './pins/holders.ts'
import { pinOperations } from './pins/operations.ts'
import { Pins } from './pins/pins.ts'
import { createProvider } from './providers/adapters/registry.ts'
import { createProviderCalls } from './providers/calls.ts'
import { checkedProvider } from './providers/custom.ts'
import type { Provider } from './providers/provider.ts'
import { createRetriever } from './read/retriever.ts'
import { openSpace } from './space/limit.ts'
import { storeOperations } from './space/operations.ts'
import { spendReserveIfFull } from './space/reserve.ts'
import type { Space } from './space/space.ts'
import { openStore } from './store/open.ts'
import { withSignals } from './util/abort.ts'
import { defaultHome } from './util/default-home.ts'
import { CarpinError } from './util/errors.ts'
import { InFlight } from './util/in-flight.ts'

export async function openPinner(options: PinnerOptions): Promise<Pinner> {
  checkOptions(options)
  const home = resolve(options.home ?? defaultHome())
  const providers = await createProviders(options, home)
  const closer = new AbortController()
  setMaxListeners(0, closer.signal)
  const chores = new ChoreBoard()
  await spendReserveIfFull(home)
  const ledger = await openLedger({ home, databaseUrl: options.databaseUrl })

  try {
    const base = { home, options, ledger, chores, providers, closing: closer.signal }
    const parts: StoreContext = {
      ...base,
      calls: createProviderCalls(base),
      notify: (notice) => options.onNotice?.(notice),
    }
    const store = await openStore(parts, () => space)
    const retriever = createRetriever({ ...parts, store, holdersOf: (root) => holdersOf(ledger, store, root) })
    const space: Space = openSpace({ ...parts, store, retriever })
    const lower = { ...parts, store, retriever, space }
    const context: Context = { ...lower, pins: new Pins(lower) }
    followPins(context)
    for (const chore of context.pins.chores) chores.add(chore)
    const names = new Names(context)
    const sets = setsOperations(context, names)
    for (const chore of [auditChore(context), ...setsChores(context, sets.sync), ...serviceChores(context)])
      chores.add(chore)
    const inFlight = new InFlight(closer.signal)
    let closed: Promise<void> | undefined

    async function close(): Promise<void> {
      closer.abort(new CarpinError('aborted', 'The pinner is closed'))
      await inFlight.ended()
      await context.store.close().finally(() => ledger.close())
    }
    const pinner: Pinner = {
      home,
      profile: options.profile ?? defaultProfile,
      close: () => {
        closed ??= close()
        return closed
      },
      ...inFlight.track({
        ...pinOperations(context),
        get: retriever.get,
        getCar: retriever.getCar,
        extract: retriever.extract,
        stat: retriever.stat,
        resolve: retriever.resolve,
        entries: retriever.entries,
        getBlock: retriever.getBlock,
        gatewayHealth: retriever.gatewayHealth,
        ...storeOperations(context),
        ...migrateOperations(context),
        ...auditOperations(context),
        ...sealOperations(context),
        ...sets,
        ...nameOperations(names),
        ...archiveOperations(context, names),
        ...serviceOperations(context),
        ...fleetOperations(context),
        scratchFolder: () => context.store.scratchFolder(),
        work: ({ signal }: { signal?: AbortSignal | undefined } = {}) =>
          signal?.aborted
            ? Promise.resolve()
            : withSignals([signal, closer.signal], (stop) => work(context, chores, stop)),
      }),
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
