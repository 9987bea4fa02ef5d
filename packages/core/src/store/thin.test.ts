import { expect, test } from 'vitest'
import { blockOf, carOf, folderOf } from '../../../../test/support/dags.js'
import { collect, seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { describeOnEachStore, openTestStore } from '../../../../test/support/stores.js'
import { rootKey } from '../util/cid.ts'
import { copyStore } from './copy.ts'
import { checksum } from './index-format.ts'
import { evictCar, forgetRoot, whileUnused } from './remove.ts'

const leafSize = 10_000
const leaf = (seed) => blockOf(seededBytes(leafSize, `${seed}`))
const original = Array.from({ length: 40 }, (_, n) => leaf(n))

/** The folder with these files changed. */
function version(...changed) {
  const leaves = original.map((block, n) => (changed.includes(n) ? leaf(`new ${n}`) : block))
  const folder = folderOf(Object.fromEntries(leaves.map((block, n) => [String(n).padStart(4, '0'), block])))
  return { root: folder.cid, blocks: [folder, ...leaves], car: carOf([folder.cid], [folder, ...leaves]) }
}
const upTo = (count) => Array.from({ length: count }, (_, n) => n)
const respelled = ({ root, blocks }) => ({
  car: carOf([root.toV0()], [{ ...blocks[0], cid: root.toV0() }, ...blocks.slice(1)]),
})
const [v1, v2, v3] = [version(), version(5), version(5, 20)]

/** As a packer gives it, and counting what is read of it. */
function outlineOf({ root, blocks, car }) {
  const bytes = Buffer.from(car)
  const bodyStart = bytes.indexOf(blocks[0].bytes)
  const outline = {
    root,
    size: car.length,
    blocks: blocks.length,
    rootLength: blocks[0].bytes.length,
    bytesRead: 0,
    sections: () =>
      blocks.map(({ cid, bytes: block }) => {
        const { code: hashCode, digest } = cid.multihash
        return {
          version: 1,
          codec: cid.code,
          hashCode,
          digest,
          offset: bytes.indexOf(block) - bodyStart,
          length: block.length,
        }
      }),
    async *read({ start, end }) {
      outline.bytesRead += end - start
      yield bytes.subarray(start, end)
    },
  }
  return outline
}

async function openThinStore(place, ...dags) {
  const opened = await openTestStore(place)
  const { store, ledger, readFile, writeFile } = opened
  const underLock = async (root, change) =>
    expect(
      await whileUnused(store.parts, rootKey(root), (row, lost) => change(store.parts, row, lost).then(() => true)),
    ).toBe(true)
  for (const dag of dags) await opened.add(dag)
  return {
    ...opened,
    evict: ({ root }) => underLock(root, evictCar),
    forget: ({ root }) => underLock(root, forgetRoot),
    count: async (table) => (await ledger.db.selectFrom(table).selectAll().execute()).length,
    fileOf: async ({ root }, kind) =>
      (await opened.files()).find((name) => name.includes(`${root}`) && name.endsWith(kind)),
    async rot(name, at = 100_000) {
      const bytes = Buffer.from(await readFile(name))
      bytes[at] ^= 1
      await writeFile(name, bytes)
      for (const { root } of dags) await store.parts.pool.vacate(rootKey(root))
    },
    async expectWhole(...wanted) {
      for (const { root, car, blocks } of wanted) {
        const held = await store.open(root)
        expect(Buffer.from(await collect(held.read()).finally(held.release)).equals(car)).toBe(true)
        expect(await store.check(root)).toEqual({ state: 'whole', blocks: blocks.length })
      }
    },
    async bytesOnDisk() {
      let bytes = 0
      for (const name of await opened.files()) if (!name.endsWith('.idx')) bytes += (await readFile(name)).length
      return bytes
    },
  }
}

describeOnEachStore('Thin roots', (newPlace) => {
  test('a version adds only its new blocks, and reads as the same CAR at any offset', async () => {
    const thin = await openThinStore(await newPlace(), v1, v2, v3)
    const part = Buffer.from(await thin.readFile(await thin.fileOf(v3, 'part')))
    expect(part.equals(carOf([v3.root], [v3.blocks[0], v3.blocks[21]]))).toBe(true)
    expect((await thin.files()).filter((name) => name.endsWith('.car'))).toEqual([`${v1.root}.car`])
    expect(await thin.count('locator')).toBe(42)
    expect((await thin.space.usage()).bytes).toBe(await thin.bytesOnDisk())
    await thin.expectWhole(v1, v2, v3)

    const held = await thin.store.open(v3.root.toV0())
    const { car } = respelled(v3)
    for (let start = 0; start < car.length; start += 9973) {
      const end = Math.min(car.length, start + 30_011)
      expect(Buffer.from(await collect(held.read({ start, end }))).equals(car.subarray(start, end))).toBe(true)
    }
    await held.release()
  })

  test('a file stays until the last root that needs it goes, and then nothing is left', async () => {
    const thin = await openThinStore(await newPlace(), v1, v2, v3)
    await thin.forget(v1)
    await thin.evict(v2)
    await thin.expectWhole(v3)
    expect((await thin.space.usage()).bytes).toBe(await thin.bytesOnDisk())
    expect(await thin.store.getBlock(original[0].cid)).toEqual(original[0].bytes)
    expect(await thin.store.getBlock(original[5].cid)).toBeUndefined()

    await thin.evict(v3)
    expect(await thin.files()).toEqual([`${v2.root}.idx`, `${v3.root}.idx`].sort())
    expect((await thin.store.rootsHolding(original[0].cid)).sort()).toEqual([`${v2.root}`, `${v3.root}`].sort())
    const lacking = await thin.store.blocksLacking(v3.root, v2.root)
    expect(lacking.map(({ cid }) => `${cid}`)).toEqual([`${v3.root}`, `${v3.blocks[21].cid}`])
    for (const dag of [v2, v3]) await thin.forget(dag)
    expect([await thin.files(), ...(await Promise.all(['locator', 'loans', 'shared_files'].map(thin.count)))]).toEqual([
      [],
      0,
      0,
      0,
    ])
  })

  test('a root that would use under half of its lender is whole, and none opens more than 16 lenders', async () => {
    const mostlyNew = version(...upTo(21))
    const thin = await openThinStore(await newPlace(), v1, mostlyNew)
    expect(await thin.fileOf(mostlyNew, '.car')).toBeDefined()
    await thin.forget(mostlyNew)
    const versions = upTo(19).map((n) => version(...upTo(n + 1)))
    for (const dag of versions) await thin.add(dag)
    const loans = await thin.ledger.db.selectFrom('loans').select('root').execute()
    const lenders = versions.map((dag) => loans.filter(({ root }) => root === `${dag.root}`).length)
    expect(Math.max(...lenders)).toBe(16)
    // One version takes in the small parts, so that those after it need store only their own blocks.
    const parts = await thin.ledger.db.selectFrom('shared_files').selectAll().where('name', 'like', '%.part').execute()
    const sizes = versions.slice(-4).map((dag) => parts.find(({ root }) => root === `${dag.root}`)?.size ?? Infinity)
    expect(sizes.filter((size) => size > 2 * leafSize)).toHaveLength(1)
    await thin.expectWhole(versions.at(-1))
  })

  test('a version that had to be whole is the base of the next', async () => {
    const thin = await openThinStore(await newPlace(), v1, v2, v3)
    const whole = version(5, 20, 21, 22)
    const staging = await thin.store.openStaging(whole.root, { beforeGrowth: () => undefined })
    for (const { cid, bytes } of whole.blocks) await staging.put(cid, bytes)
    await (await staging.commit()).release()
    // It is as near to v3 as to that one.
    const next = version(5, 20, 21)
    await thin.add(next)
    const loans = await thin.ledger.db.selectFrom('loans').select('file').where('root', '=', `${next.root}`).execute()
    expect(loans).toEqual([{ file: `${whole.root}.car` }])
  })

  test('an outlined CAR is read only where it is new, and in full if its lender is rotten', async () => {
    const thin = await openThinStore(await newPlace(), v1)
    const outline = outlineOf(v2)
    await (await thin.store.addOutlined(outline)).release()
    expect(outline.bytesRead).toBeLessThan(2 * leafSize)
    await thin.expectWhole(v2)

    const name = `${v1.root}.car`
    const rotten = Buffer.from(await thin.readFile(name))
    for (let at = 5000; at < rotten.length; at += leafSize / 2) rotten[at] ^= 1
    await thin.writeFile(name, rotten)
    for (const { root } of [v1, v2]) await thin.store.parts.pool.vacate(`${root}`)
    await (await thin.store.addOutlined(outlineOf(v3))).release()
    await thin.expectWhole(v3)
    expect(thin.notices).toMatchObject([{ level: 'warn', message: expect.stringContaining('--repair') }])
  })

  test('one rotten byte is never borrowed in place of a good one, and adding a root again mends it', async () => {
    const thin = await openThinStore(await newPlace(), v1, v2)
    await thin.rot(`${v1.root}.car`)
    await thin.add(v3)
    await thin.expectWhole(v3)
    await thin.ledger.db.updateTable('roots').set({ loss: 'rot' }).where('root', '=', `${v1.root}`).execute()
    const oldMap = await thin.fileOf(v2, 'map')
    await thin.add(v2)
    await thin.expectWhole(v2)
    expect(await thin.files()).not.toContain(oldMap)
  })

  test('a lender that is added again in the other spelling mends its borrowers, under a reader', async () => {
    const thin = await openThinStore(await newPlace(), v1, v2)
    await thin.forget(v1)
    await thin.rot(`${v1.root}.car`)
    const held = await thin.store.open(v2.root)
    await thin.add(respelled(v1))
    expect(Buffer.from(await collect(held.read({ start: 200_000 }))).equals(v2.car.subarray(200_000))).toBe(true)
    await held.release()
    await thin.store.parts.pool.vacate(`${v2.root}`)
    await thin.expectWhole(v1, v2)
    await thin.forget(v2)
    await thin.expectWhole(v1)
  })

  test('a base cannot be evicted under a borrower, which records nothing if it has lost its lock', async () => {
    const place = await newPlace()
    const [thin, other] = [await openThinStore(place, v1), await openThinStore(place)]
    const { put } = thin.store.backend
    thin.store.backend.put = async (name, ...rest) => {
      await put(name, ...rest)
      if (!name.endsWith('.map')) return
      expect(await whileUnused(other.store.parts, `${v1.root}`, async () => true)).toBeUndefined()
      await other.ledger.db.deleteFrom('locks').where('name', '=', `car:${v1.root}`).execute()
      await other.evict(v1)
    }
    await expect(thin.add(v2)).rejects.toMatchObject({ code: 'busy' })
    expect([await thin.files(), await thin.store.describe(v2.root)]).toEqual([[`${v1.root}.idx`], undefined])
  })

  test('a root that loses its map is put together again from its files', async () => {
    const thin = await openThinStore(await newPlace(), v1, v2, v3)
    await thin.rot(await thin.fileOf(v3, 'map'), 9)
    expect(await thin.store.check(v3.root)).toMatchObject({ state: 'damaged' })
    expect(await thin.store.dropDamaged(v3.root)).toBe(true)
    await (await (await thin.store.openStaging(v3.root)).commit()).release()
    await thin.expectWhole(v3)
  })

  test('the blocks of a lender whose header is rotten are all kept', async () => {
    const thin = await openThinStore(await newPlace(), v1, v2)
    await thin.forget(v1)
    await thin.rot(`${v1.root}.car`, 1)
    expect(await thin.store.dropDamaged(v2.root)).toBe(true)
    expect(await thin.files()).toEqual([`${v2.root}.idx`])
    await (await (await thin.store.openStaging(v2.root)).commit()).release()
    await thin.expectWhole(v2)
  })

  test('a map of a newer format is refused', async () => {
    const thin = await openThinStore(await newPlace(), v1, v2)
    const name = await thin.fileOf(v2, 'map')
    const bytes = Buffer.from(await thin.readFile(name)).subarray(0, -8)
    bytes.writeUInt16BE(2, 8)
    await thin.writeFile(name, Buffer.concat([bytes, checksum(bytes, 0)]))
    await expect(thin.store.check(v2.root)).rejects.toMatchObject({ code: 'newer_format' })
  })

  test('the files alone rebuild the ledger, also in a copy of the store', async () => {
    const place = await newPlace()
    const thin = await openThinStore(place, v1, v2, v3)
    for (const dag of [v1, v2]) await thin.forget(dag)
    await thin.store.rebuild()
    expect(await thin.store.describe(v1.root)).toBeUndefined()

    const copy = await newPlace()
    expect(await copyStore(place.store, copy.store, temporaryFolder())).toMatchObject({ cars: 2, damaged: [] })
    const rebuilt = await openThinStore(copy)
    expect(await rebuilt.store.rebuild()).toMatchObject({ cars: 2, blockLists: 0, damaged: [] })
    await rebuilt.forget(v1)
    await rebuilt.expectWhole(v3)
    expect(await rebuilt.store.getBlock(v3.blocks[6].cid)).toEqual(v3.blocks[6].bytes)
    await rebuilt.forget(v3)
    expect(await rebuilt.files()).toEqual([])
  })
})
