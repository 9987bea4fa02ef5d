import { writeFileSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import * as dagCbor from '@ipld/dag-cbor'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { expect, test } from 'vitest'
import { blockOf, carOf, carV2Of, chunksOf, folderOf } from '../../../../test/support/dags.js'
import { collect, seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { listOf } from '../../../../test/support/pinner.js'
import { dagOf, describeOnEachStore, openTestStore } from '../../../../test/support/stores.js'
import { copyStore } from './copy.ts'

const sizes = [
  ['small', dagOf('small', 3, 100)],
  ['large', dagOf('large', 1100, 100)],
]
const same = (a, b) => expect(Buffer.from(a).equals(Buffer.from(b))).toBe(true)

describeOnEachStore('The store', (newPlace) => {
  test.each(sizes)('keeps a %s CAR as a plain file, and finds each block after a restart', async (size, dag) => {
    const place = await newPlace()
    const first = await openTestStore(place)
    await (await first.store.add((path) => writeFile(path, dag.car).then(() => dag))).release()
    same(await first.readFile(`${dag.root}.car`), dag.car)
    expect(await first.files()).toEqual([`${dag.root}.car`, ...(size === 'large' ? [`${dag.root}.idx`] : [])])
    await first.close()

    const { store } = await openTestStore(place)
    const leaf = dag.blocks.at(-1)
    same(await store.getBlock(leaf.cid), leaf.bytes)
    expect(await store.rootsHolding(leaf.cid)).toEqual([`${dag.root}`])
    expect(await store.getBlock(blockOf('absent').cid)).toBeUndefined()
    const held = await store.open(dag.root)
    for (const { cid, bytes } of dag.blocks) same(await held.getBlock(cid), bytes)
    same(await collect(held.read()), dag.car)
    same(await collect(held.read({ start: 50, end: 300 })), dag.car.subarray(50, 300))
    expect(held.record).toEqual({
      cid: `${dag.root}`,
      size: dag.car.length,
      blocks: dag.blocks.length,
      largestBlock: { cid: `${dag.root}`, size: dag.blocks[0].bytes.length },
      stored: true,
    })
  })

  test.each(sizes)('spells the root of a %s CAR as it is asked to', async (_size, dag) => {
    const { store, add } = await openTestStore(await newPlace())
    await add(dag)
    const root = dag.root.toV0()
    const car = carOf([root], [{ cid: root, bytes: dag.blocks[0].bytes }, ...dag.blocks.slice(1)])
    await add({ car })
    const held = await store.open(`${root}`)
    expect(held.size).toBe(car.length)
    same(await collect(held.read()), car)
    const listed = await listOf((await store.blockList(root)).all())
    expect(listed.length).toBe(dag.blocks.length)
    for (const { cid, offset, length } of listed) {
      same(blockOf(car.subarray(offset, offset + length)).cid.multihash.bytes, cid.multihash.bytes)
    }
  })

  test('orders a CARv2 with shuffled, repeated, mislabelled and stray blocks', async () => {
    const { store } = await openTestStore(await newPlace())
    const { root, blocks, car } = dagOf('shuffled', 5, 40_000)
    const asRaw = { cid: CID.createV1(0x55, root.multihash), bytes: blocks[0].bytes }
    const messy = carV2Of(carOf([root], [blockOf('stray'), ...blocks.slice(1).reverse(), blocks[2], asRaw]))
    const [held] = await store.importCar(chunksOf(messy, 999))
    same(await collect(held.read()), car)
  })

  test('stores each root of a CAR, or none if one is not whole', async () => {
    const { store, files, leftovers } = await openTestStore(await newPlace())
    const [a, b] = [dagOf('a'), dagOf('b')]
    const blocks = [...a.blocks, ...b.blocks]
    await expect(store.importCar(chunksOf(carOf([a.root, b.root], blocks.slice(0, -1))))).rejects.toMatchObject({
      code: 'incomplete_dag',
      message: expect.stringContaining(`block ${blocks.at(-1).cid} is missing`),
    })
    expect([await files(), leftovers()]).toEqual([[], []])
    const held = await store.importCar(chunksOf(carOf([a.root, b.root, a.root.toV0()], blocks)))
    expect(await Promise.all(held.map((car) => collect(car.read())))).toEqual([a.car, b.car])
  })

  test('stores identity blocks, even as a root too long for a file name', async () => {
    const { store } = await openTestStore(await newPlace())
    const leaf = blockOf('leaf')
    const bytes = dagCbor.encode([leaf.cid, 'x'.repeat(300)])
    const root = CID.createV1(dagCbor.code, identity.digest(bytes))
    const [held] = await store.importCar(chunksOf(carOf([root], [leaf])))
    same(await collect(held.read()), carOf([root], [{ cid: root, bytes }, leaf]))
    expect(await store.rootsHolding(leaf.cid)).toEqual([`${root}`])
    expect(await store.check(root)).toEqual({ state: 'whole', blocks: 2 })
  })

  test('leaves nothing behind when an add fails, is aborted or meets a full disk', async () => {
    const { store, files, leftovers, add } = await openTestStore(await newPlace())
    const dag = dagOf('doomed', 4, 60_000)
    const failing = (path) => writeFile(path, 'half').then(() => Promise.reject(new Error('broke')))
    await expect(store.add(failing)).rejects.toThrow('broke')
    const stop = new AbortController()
    const aborted = store.importCar(chunksOf(dag.car), { signal: stop.signal, onProgress: () => stop.abort() })
    await expect(aborted).rejects.toMatchObject({ code: 'aborted' })
    const { put } = store.backend
    store.backend.put = (name, ...rest) =>
      name.endsWith('.car') ? Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' })) : put(name, ...rest)
    await expect(add(dag)).rejects.toMatchObject({ code: 'no_space' })
    expect([await files(), leftovers(), await store.describe(dag.root)]).toEqual([[], [], undefined])
  })

  test('sweeps away a CAR that a dead process stored and never recorded', async () => {
    const { store, ledger, files, restart } = await openTestStore(await newPlace())
    const dag = dagOf('orphan', 4, 60_000)
    const { put } = store.backend
    store.backend.put = async (name, ...rest) => {
      await put(name, ...rest)
      if (name.endsWith('.car')) await ledger.close()
    }
    await expect(store.importCar(chunksOf(dag.car))).rejects.toThrow()
    expect(await files()).toHaveLength(2)
    const later = await restart()
    expect([await later.files(), later.leftovers()]).toEqual([[], []])
  })

  test('takes one root from two processes at once', async () => {
    const place = await newPlace()
    const stores = [await openTestStore(place), await openTestStore(place)]
    const dag = dagOf('twice', 4, 60_000)
    const held = await Promise.all([...stores, ...stores].map(({ store }) => store.importCar(chunksOf(dag.car))))
    for (const [car] of held) same(await collect(car.read()), dag.car)
    expect(await stores[0].space.usage()).toMatchObject({ cars: 1, bytes: dag.car.length })
  })

  test.each(sizes)('serves no block of a damaged %s CAR, and takes a good one in its place', async (_size, dag) => {
    const { store, add, writeFile, notices, restart } = await openTestStore(await newPlace())
    await add(dag)
    const leaf = dag.blocks.at(-1)
    await writeFile(`${dag.root}.car`, Buffer.concat([dag.car.subarray(0, -1), Buffer.of(~dag.car.at(-1))]))
    expect(await store.check(dag.root)).toEqual({
      state: 'damaged',
      reason: `Block ${leaf.cid} does not match its hash`,
    })
    const later = await restart()
    expect(await later.store.getBlock(leaf.cid)).toBeUndefined()
    expect(notices[0].message).toContain('is damaged')
    await later.add(dag)
    same(await later.store.getBlock(leaf.cid), leaf.bytes)
    expect(await later.store.check(dag.root)).toEqual({ state: 'whole', blocks: dag.blocks.length })
  })

  test('samples a CAR, and keeps the good blocks of one that it drops', async () => {
    const { store, add, writeFile } = await openTestStore(await newPlace())
    const dag = dagOf('dropped', 6, 40_000)
    await add(dag)
    expect(await store.check(dag.root, { sample: 3 })).toEqual({ state: 'whole', blocks: 3 })
    expect(await store.dropDamaged(dag.root)).toBe(false)
    // Wipes the end of the second leaf and the length of the third.
    const third = dag.car.indexOf(dag.blocks[3].bytes)
    await writeFile(`${dag.root}.car`, Buffer.from(dag.car).fill(0, third - 50, third))
    expect(await store.dropDamaged(dag.root)).toBe(true)
    expect(await store.describe(dag.root)).toMatchObject({ stored: false })
    const staging = await store.openStaging(dag.root)
    expect(dag.blocks.filter(({ cid }) => !staging.has(cid))).toEqual([dag.blocks[2]])
    await staging.put(dag.blocks[2].cid, dag.blocks[2].bytes)
    same(await collect((await staging.commit()).read()), dag.car)
  })

  test('reads on when an index is damaged', async () => {
    const { add, readFile, writeFile, restart } = await openTestStore(await newPlace())
    const dag = dagOf('index', 6, 40_000)
    await add(dag)
    const index = await readFile(`${dag.root}.idx`)
    await writeFile(`${dag.root}.idx`, Buffer.from(index).fill(7, 150, 160))
    const later = await restart()
    same(await later.store.getBlock(dag.blocks[3].cid), dag.blocks[3].bytes)
    await later.add(dag)
    same(await later.readFile(`${dag.root}.idx`), index)
  })

  test('resumes staging after a torn write, and names what is still missing', async () => {
    const { store, stagingPath, leftovers } = await openTestStore(await newPlace())
    const dag = dagOf('torn', 4, 1000)
    await (await store.openStaging(dag.root)).close()
    writeFileSync(stagingPath(dag.root), Buffer.concat([dag.car.subarray(0, -1500), seededBytes(700)]))
    const staging = await store.openStaging(dag.root)
    expect(dag.blocks.map(({ cid }) => staging.has(cid))).toEqual([true, true, true, false, false])
    await expect(staging.commit()).rejects.toThrow(`block ${dag.blocks[3].cid} is missing, under "0002"`)
    for (const { cid, bytes } of dag.blocks) await staging.put(cid, bytes)
    same(await staging.getBlock(dag.blocks[4].cid), dag.blocks[4].bytes)

    const { put } = store.backend
    const stored = []
    store.backend.put = (name, path) => stored.push(path) && put(name, path)
    same(await collect((await staging.commit()).read()), dag.car)
    expect(stored, 'blocks that came in order are not copied').toEqual([stagingPath(dag.root)])
    expect(leftovers()).toEqual([])
  })

  test('says how far staging will grow before it does', async () => {
    const { store } = await openTestStore(await newPlace())
    const { root, blocks, car } = dagOf('growing')
    const told = []
    const staging = await store.openStaging(root, { beforeGrowth: (...growth) => told.push(growth) })
    for (const { cid, bytes } of [...blocks.toReversed(), blocks[0]]) await staging.put(cid, bytes)
    expect(await store.staged()).toMatchObject([{ key: `${root}` }])
    await staging.commit()
    expect(told.slice(2)).toEqual([
      [car.length, 'block'],
      [2 * car.length, 'reorder'],
    ])
  })

  test('gives staging to one caller at a time', async () => {
    const { store } = await openTestStore(await newPlace())
    const leaf = blockOf('leaf')
    const root = folderOf({ leaf }).cid
    const first = await store.openStaging(root)
    const second = store.openStaging(root)
    await first.put(leaf.cid, leaf.bytes)
    await first.close()
    expect((await second).has(leaf.cid)).toBe(true)
    await (await second).discard()
  })

  test('rebuilds a lost ledger and index from the files, passing over a bad one', async () => {
    const place = await newPlace()
    const old = await openTestStore(place)
    const [small, large, evicted, cut] = [dagOf('s'), dagOf('l', 4, 60_000), dagOf('e', 4, 60_000), dagOf('c')]
    for (const dag of [small, large, evicted]) await old.add(dag)
    const index = await old.readFile(`${large.root}.idx`)
    await old.store.backend.remove(`${large.root}.idx`)
    await old.store.backend.remove(`${evicted.root}.car`)
    await old.writeFile(`${cut.root}.car`, carOf([cut.root], cut.blocks.slice(0, -1)))

    const fresh = await newPlace()
    const { store, space, readFile } = await openTestStore({ ...fresh, store: place.store })
    expect(await space.gc()).toMatchObject({ freed: 0, unknown: 3 })
    const adopted = []
    const beforeAdopt = async (root) => adopted.push(await store.describe(root))
    expect(await store.rebuild({ beforeAdopt })).toEqual({
      cars: 2,
      bytes: small.car.length + large.car.length,
      blockLists: 1,
      damaged: [{ name: `${cut.root}.car`, reason: expect.stringContaining('is missing') }],
    })
    same(await readFile(`${large.root}.idx`), index)
    await old.store.rebuild({ beforeAdopt })
    expect(adopted).toEqual([undefined, undefined, undefined])
    for (const dag of [small, large, evicted]) {
      expect(await store.describe(dag.root)).toEqual(await old.store.describe(dag.root))
      expect(await store.rootsHolding(dag.blocks[1].cid)).toEqual([`${dag.root}`])
    }
    expect(await store.describe(evicted.root)).toMatchObject({ stored: false, size: evicted.car.length })
  })

  test('takes in the CARs and block lists of another store', async () => {
    const [from, to] = [{ home: temporaryFolder() }, await newPlace()]
    const source = await openTestStore(from)
    const dags = [dagOf('s'), dagOf('l', 9, 2 ** 20), dagOf('e', 4, 60_000)]
    for (const dag of dags) await source.add(dag)
    await source.store.backend.remove(`${dags[2].root}.car`)
    for (const _run of [1, 2]) {
      expect(await copyStore(undefined, to.store, from.home)).toMatchObject({ cars: 2, blockLists: 1, damaged: [] })
    }
    const { store, files } = await openTestStore(to)
    expect(await files()).toEqual(await source.files())
    await store.rebuild()
    same(await collect((await store.open(dags[1].root)).read()), dags[1].car)
    const list = await store.blockList(dags[2].root)
    expect(list.count).toBe(5)
    await list.close()
  })
})

test('imports a file whose large parent and small blocks outlast the memory that they were read into', async () => {
  const { store } = await openTestStore()
  const small = Array.from({ length: 3 }, (_, n) => blockOf(`small ${n}`))
  const large = blockOf(seededBytes(2 ** 20))
  const blocks = [large, ...small]
  const root = blockOf(dagCbor.encode([blocks.map(({ cid }) => cid), seededBytes(3 * 2 ** 20)]), dagCbor.code)
  const path = `${temporaryFolder()}/repeats.car`
  writeFileSync(path, carOf([root.cid], [root, ...blocks.flatMap((block) => [block, ...Array(13).fill(large)])]))
  const [held] = await store.importCar(path)
  same(await collect(held.read()), carOf([root.cid], [root, ...blocks]))
})
