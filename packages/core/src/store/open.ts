import { join } from 'node:path'
import type { HomeContext } from '../ledger/context.ts'
import { holdStreamErrors } from '../pack/early-errors.ts'
import { parseCid, rootKey } from '../util/cid.ts'
import { BlockCache } from './block-cache.ts'
import { CarPool, heldCar } from './car-pool.ts'
import { checkCar, dropDamaged } from './check.ts'
import { commitCar, commitOutlined } from './commit.ts'
import { importCar } from './import.ts'
import { blockFinder, blockList, blocksLacking, locateBlock, rootsHolding } from './lookup.ts'
import { openBackend } from './open-backend.ts'
import { Ownership } from './owner.ts'
import type { StoreParts } from './parts.ts'
import { findRow, toRecord, UseLog } from './records.ts'
import { settleRoot } from './remove.ts'
import { Scratch } from './scratch.ts'
import type { StoreSettings } from './settings.ts'
import { dropStaged, listStaging, openStaging, stagedSize } from './staging.ts'
import type { Admission, HeldCar, Store } from './store.ts'
import { UnknownMaps } from './unknown-maps.ts'

type StoreContext = Omit<HomeContext<StoreSettings>, 'chores'>

export async function openStore(context: StoreContext, admission: () => Admission): Promise<Store> {
  const { home, options, ledger, notify, closing } = context
  const { backend, folder } = await openBackend(home, options.store, closing)
  const scratch = new Scratch(join(folder, 'tmp'), ledger.locks, async () => !backend.local || ownership.mayRemove())
  const ownership: Ownership = new Ownership({ home, ledger, backend, scratch, notify })
  const pool = new CarPool({ ledger, backend, notify })
  const uses = new UseLog(ledger)
  const parts: StoreParts = {
    ledger,
    notify,
    folder,
    backend,
    ownership,
    scratch,
    pool,
    uses,
    blocks: new BlockCache(),
    unknownMaps: new UnknownMaps(ledger, backend),
  }
  const counted = async (car: HeldCar): Promise<HeldCar> => {
    await admission().added(car.size)
    return car
  }
  const admit = async (signal: AbortSignal | undefined): Promise<void> => {
    await admission().makeRoom(signal)
    await ownership.assertMayAdd()
  }
  if (!context.isOnlooker) {
    // A store that cannot be written just now can still be read.
    if (!ledger.locks.problem) await ownership.announce().catch(() => {})
    await scratch.keepSwept((key) => settleRoot(parts, key))
  }

  return {
    parts,
    backend,
    scratchFolder: () => scratch.anyFolder(),
    async add(write, { signal, whole } = {}) {
      await admit(signal)
      return counted(
        await scratch.withPath(async (path) => commitCar(parts, path, (await write(path)).root, { signal, whole })),
      )
    },
    async addOutlined(car, { signal } = {}) {
      await admit(signal)
      return counted(await commitOutlined(parts, car, { signal }))
    },
    async importCar(source, options) {
      holdStreamErrors(source)
      await admit(options?.signal)
      return Promise.all((await importCar(parts, source, options)).map(counted))
    },
    async openStaging(root, options) {
      await admit(options?.signal)
      const staging = await openStaging(parts, root, options)
      const { commit } = staging
      return Object.assign(staging, { commit: (call: typeof options) => commit(call).then(counted) })
    },
    staged: () => listStaging(parts),
    stagedSize: (key) => stagedSize(parts, key),
    dropStaged: (key) => dropStaged(parts, key),
    async open(root, { readOnly } = {}) {
      const cid = parseCid(root)
      const lease = await pool.lease(rootKey(cid), { readOnly })
      return lease && heldCar(parts, lease, cid)
    },
    async describe(root) {
      const row = await findRow(ledger, rootKey(root))
      return row && toRecord(row)
    },
    getBlock: blockFinder(parts),
    rootsHolding: (cid) => rootsHolding(parts, cid),
    locate: async (root, cid) => locateBlock(parts, parseCid(root), cid),
    blockList: async (root) => blockList(parts, parseCid(root)),
    blocksLacking: async (root, base) => blocksLacking(parts, parseCid(root), rootKey(base)),
    check: async (root, options) => checkCar(parts, rootKey(root), options),
    dropDamaged: async (root, options) => dropDamaged(parts, rootKey(root), options),
    rebuild: async (options) => (await import('./rebuild.ts')).rebuild(parts, options),
    async close() {
      await scratch.close().catch(() => {})
      await pool.close()
      await uses.flush()
      await backend.close()
    },
  }
}
