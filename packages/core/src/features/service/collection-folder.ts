import { readCar } from '../../format/car/read.ts'
import { buildFolder, type LinkedFolder } from '../../pack/link-folder.ts'
import { pinHeld } from '../../pins/add.ts'
import { bringContent } from '../../pins/content.ts'
import { doubtedAmong } from '../../pins/list.ts'
import type { Pin } from '../../pins/pin.ts'
import { pinRows } from '../../pins/queries.ts'
import type { HeldCar } from '../../store/store.ts'
import { parseCid } from '../../util/cid.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { CollectionRow } from './collections.ts'
import type { ServiceContext } from './context.ts'
import { reserve } from './quota.ts'
import { retire } from './requests.ts'
import type { CollectionEntry } from './types.ts'

export interface Folder extends LinkedFolder {
  entries: CollectionEntry[]
  /** The CAR's size for each root that it links to. */
  parts: Map<string, number>
}

/** What the root claims, which is what a folder that was packed from the same files would have. */
async function linkSizeOf({ retriever, store }: ServiceContext, cid: string, { signal }: CallOptions): Promise<number> {
  const { size } = await retriever.probe(parseCid(cid), { signal })
  return size !== undefined && Number.isSafeInteger(size) ? size : ((await store.describe(cid))?.size ?? 0)
}

export async function readFolder(context: ServiceContext, id: string, options: CallOptions): Promise<Folder> {
  const { db } = context.ledger
  const rows = await db
    .selectFrom('collection_members as members')
    .innerJoin(pinRows(db), 'pin.id', 'members.pin_id')
    .leftJoin('roots', 'roots.root', 'pin.root')
    .select(['members.name', 'pin_id', 'link_size', 'pin.cid', 'state', 'fetch_at', 'error', 'roots.size'])
    .where('collection_id', '=', id)
    .execute()
  const doubted = await doubtedAmong(context, rows)
  const links = []
  const entries: CollectionEntry[] = []
  const parts = new Map<string, number>()
  for (const row of rows.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const { name, pin_id: pin, cid, state, size } = row
    const inFolder = size !== null && row.fetch_at === null && row.error === null
    entries.push({ name, pin, cid, state: doubted.get(pin)?.state ?? state, inFolder })
    if (!inFolder) continue
    if (row.link_size === null) {
      row.link_size = await linkSizeOf(context, cid, options)
      await db.updateTable('collection_members').set({ link_size: row.link_size }).where('pin_id', '=', pin).execute()
    }
    links.push({ name, cid: parseCid(cid), size: row.link_size })
    parts.set(cid, size)
  }
  return { ...(await buildFolder(links, { profile: context.options.profile, signal: options.signal })), entries, parts }
}

/** The store keeps one CAR for each root, so the members' blocks are copied into the folder's. */
async function storeFolder(context: ServiceContext, folder: Folder, options: CallOptions): Promise<HeldCar> {
  const { store } = context
  const stored = await store.open(folder.cid)
  if (stored) return stored
  const staging = await store.openStaging(folder.cid, options)
  try {
    for (const { cid, bytes } of folder.blocks) if (!staging.has(cid)) await staging.put(cid, bytes)
    for (const part of folder.parts.keys()) {
      const car = await bringContent(context, parseCid(part), options)
      try {
        for await (const { cid, bytes } of readCar(car.read(), { signal: options.signal })) {
          if (!staging.has(cid)) await staging.put(cid, bytes.slice())
          options.onProgress?.({ phase: 'pack', bytes: staging.size })
        }
      } finally {
        await car.release()
      }
    }
    return await staging.commit(options)
  } catch (error) {
    await staging.discard().catch(() => {})
    throw error
  }
}

export async function pinFolder(
  context: ServiceContext,
  collection: CollectionRow,
  options: CallOptions,
): Promise<Pin> {
  const { ledger, pins, chores } = context
  const { id, owner, name, pin_id: lastId } = collection
  const folder = await readFolder(context, id, options)
  const last = lastId === null ? undefined : await pins.get(lastId)
  if (last?.owner === owner && last.cid === folder.cid.toString()) return last

  const size = [...folder.parts.values()].reduce((sum, part) => sum + part, 0)
  const pin = await reserve(ledger, owner, size, async (reservation) => {
    const want = { owner, name, distinct: true, reservation: reservation?.id }
    return pinHeld(context, await storeFolder(context, folder, options), { ...want, wait: false })
  })
  await ledger.transaction(async (db) => {
    await db.updateTable('collections').set({ pin_id: pin.id }).where('id', '=', id).execute()
    if (last) await retire(db, owner, last.id, pin.id)
  })
  await ledger.durable()
  chores.wake('replace')
  return pin
}
