import { closeSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { createPinner, unpack } from '@carpin/core'
import { CarBufferReader } from '@ipld/car/buffer-reader'
import * as dagCbor from '@ipld/dag-cbor'
import * as dagJson from '@ipld/dag-json'
import fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { importCar } from '../doubles/backend.js'
import { blockOf, carOf, chunksOf } from '../support/dags.js'
import { collect, seededBytes, sharedPath, temporaryFolder } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { listOf, openPinner } from '../support/pinner.js'
import { dirOf, fileOf, inlined, nodeOf, symlinkOf, wholeCarOf } from '../support/unixfs.js'
import { asText, attempt, big, files, packInto, packSite, readTree } from './site.ts'

const cidsIn = (car) => {
  const reader = CarBufferReader.fromBytes(car)
  return reader.blocks().map(({ cid }) => String(cid))
}
const textOf = async (chunks) => String(await collect(chunks))

async function pinnerWith(car) {
  const pinner = await openPinner()
  await pinner.pinCar(chunksOf(car))
  return pinner
}

describe('reading from the store', () => {
  let site
  let pinner
  beforeAll(async () => {
    site = await packSite()
    pinner = await createPinner({ home: temporaryFolder(), gateways: [] })
    await pinner.pinCar(site.path)
  })
  afterAll(() => pinner?.close())

  test('every file reads back, under each form of address', async () => {
    for (const [path, content] of Object.entries(files)) {
      expect((await collect(pinner.get(`${site.root}/${path}`))).equals(content), path).toBe(true)
    }
    const odd = 'odd name 100%?#é.txt'
    expect(await textOf(pinner.get(`/ipfs/${site.root}/${odd}`))).toBe('odd')
    expect(await textOf(pinner.get(`ipfs://${site.root}/${encodeURIComponent(odd)}`))).toBe('odd')
  })

  test.each([{}, { trickle: true }, { rawLeaves: false, cidVersion: 0 }])(
    'any range is that slice of the file: %j',
    async (shape) => {
      const { root, path } = await packInto(undefined, big.subarray(0, 60_000), { chunkSize: 1024, width: 3, ...shape })
      await pinner.pinCar(path)
      const property = fc.asyncProperty(
        fc.nat(61_000),
        fc.option(fc.nat(9000), { nil: undefined }),
        async (start, length) => {
          const end = length === undefined ? undefined : start + length
          return (await collect(pinner.get(root, { range: { start, end } }))).equals(
            big.subarray(0, 60_000).subarray(start, end),
          )
        },
      )
      await fc.assert(property, { seed: 1, numRuns: 60 })
    },
  )

  test('one resolve gives the facts, the bytes, the entries and a child', async () => {
    const folder = await pinner.resolve(`${site.root}/many/`)
    expect(folder).toMatchObject({ name: 'many', type: 'folder', roots: [site.root, folder.cid] })
    expect(await folder.child('nope')).toBeUndefined()
    const child = await folder.child('5.json')
    expect(child).toMatchObject({ name: '5.json', type: 'file', size: 600, roots: [site.root, folder.cid, child.cid] })
    expect(await collect(child.read({ start: 1, end: 3 }))).toEqual(files['many/5.json'].subarray(1, 3))

    const all = await listOf(folder.entries())
    expect(all.map(({ name }) => `many/${name}`).sort()).toEqual(
      Object.keys(files)
        .filter((path) => path.startsWith('many/'))
        .sort(),
    )
    expect(await listOf(folder.entries({ offset: 100, limit: 7 }))).toEqual(all.slice(100, 107))
  })

  test('a recursive listing has every file and its size', async () => {
    const entries = await listOf(pinner.entries(site.root, { recursive: true }))
    const sizes = Object.fromEntries(
      entries.filter(({ type }) => type === 'file').map(({ name, size }) => [name, size]),
    )
    expect(sizes).toEqual(Object.fromEntries(Object.entries(files).map(([path, { length }]) => [path, length])))
    expect(await listOf(pinner.entries(site.root, { recursive: true, offset: 2, limit: 5 }))).toEqual(
      entries.slice(2, 7),
    )
  })

  test('says what is wrong with a request', async () => {
    const errorOf = async (chunks) => (await attempt(chunks)).error
    expect(await errorOf(pinner.get(site.root))).toMatchObject({
      code: 'invalid_argument',
      message: `${site.root} is a folder`,
    })
    expect(await errorOf(pinner.get(`${site.root}/many/x`))).toMatchObject({
      code: 'not_found',
      message: `${site.root}/many has no entry "x"`,
    })
    expect(await errorOf(pinner.get('nonsense'))).toMatchObject({ code: 'invalid_argument' })
    expect(await errorOf(pinner.get(`${site.root}/big.bin`, { range: { start: 5, end: 1 } }))).toMatchObject({
      code: 'invalid_argument',
    })
    expect(await errorOf(pinner.entries(`${site.root}/big.bin`))).toMatchObject({ code: 'invalid_argument' })
    expect(await errorOf(pinner.get(blockOf('elsewhere').cid))).toMatchObject({
      code: 'unretrievable',
      retryable: false,
    })
  })

  test('without the path blocks, a CAR is the whole DAG of what the path leads to', async () => {
    const car = await collect(pinner.getCar(`${site.root}/big.bin`, { pathBlocks: false }))
    const output = join(temporaryFolder(), 'big')
    expect(await unpack(car, { output })).toMatchObject([{ cid: cidsIn(car)[0] }])
    expect(readFileSync(output).equals(big)).toBe(true)
  })

  describe.skipIf(!kuboBin)('beside Kubo', () => {
    let kubo
    beforeAll(async () => {
      kubo = await startKubo()
      await importCar(kubo, [site.car])
    })
    afterAll(() => kubo?.stop())
    const fromKubo = async (path) => Buffer.from(await (await fetch(`${kubo.gateway}/ipfs/${path}`)).arrayBuffer())

    test.each([
      ['', 'all'],
      ['', 'entity'],
      ['/many', 'entity'],
      ['/many', 'block'],
      ['/many/33.json', 'all'],
      ['/zeros.bin', 'entity'],
      ['/big.bin', 'block'],
      ['/big.bin', 'entity', 0, 0],
      ['/big.bin', 'entity', 4096, 40_959],
      ['/big.bin', 'entity', 300_000],
      ['/big.bin', 'entity', -5000],
      ['/big.bin', 'entity', 380_000, -5000],
    ])('a CAR of "%s" with scope %s (%s:%s) has the blocks that its gateway sends', async (path, scope, from, to) => {
      const query = `format=car&dag-scope=${scope}${from === undefined ? '' : `&entity-bytes=${from}:${to ?? '*'}`}`
      const ours = await collect(
        pinner.getCar(site.root + path, { scope, entityBytes: from === undefined ? undefined : { from, to } }),
      )
      expect(cidsIn(ours)).toEqual(cidsIn(await fromKubo(`${site.root}${path}?${query}`)))
    })

    const fixtures = sharedPath('fixtures')
    const broken = 'file-3k-and-3-blocks-missing-block.car'
    const whole = fixtures ? readdirSync(fixtures).filter((name) => name.endsWith('.car') && name !== broken) : []

    test.skipIf(!fixtures).each(whole)('%s pins, and reads back as Kubo reads it', async (name) => {
      const [{ cid: root }] = await importCar(kubo, [readFileSync(join(fixtures, name))])
      const exported = Buffer.from(await (await kubo.rpc('dag/export', { arg: root })).arrayBuffer())
      const [stored, remote] = [await openPinner(), await openPinner({ gateways: [kubo.gateway] })]
      await stored.pinCar(join(fixtures, name))

      for (const reader of [stored, remote]) {
        expect((await collect(reader.getCar(root))).equals(exported)).toBe(true)
        const top = await reader.resolve(root)
        const entries = top.type === 'folder' ? await listOf(top.entries({ recursive: true })) : [top]
        expect(entries.length).toBeGreaterThan(0)
        for (const { name: path, cid, type, target } of entries.filter((_, index) => index < 10 || index % 97 === 0)) {
          const url = `${root}/${path.split('/').map(encodeURIComponent).join('/')}`
          expect((await (await kubo.rpc('dag/resolve', { arg: `${root}/${path}` })).json()).Cid['/']).toBe(cid)
          if (type === 'folder') continue
          const bytes = await collect(reader.get(`${root}/${path}`))
          expect(bytes.equals(await fromKubo(type === 'data' ? `${url}?format=raw` : url)), path).toBe(true)
          if (type === 'symlink') expect(target).toBe(String(bytes))
        }
      }
      expect(await remote.pinCid(root)).toMatchObject({ state: 'pinned', size: exported.length })

      if (/dag-(cbor|json)/.test(name)) return
      const [ours, theirs] = [join(temporaryFolder(), 'out'), join(temporaryFolder(), 'out')]
      await unpack(join(fixtures, name), { output: ours })
      await kubo.run('get', root, '-o', theirs)
      expect(asText(readTree(ours))).toEqual(asText(readTree(theirs)))
    })

    test.skipIf(!fixtures)("paths follow the fixtures' dag-cbor and dag-json links as Kubo's do", async () => {
      const reader = await openPinner({ gateways: [kubo.gateway] })
      for (const [name, path] of [
        ['dir-with-dag-cbor-with-links.car', 'document/files/multiblock'],
        ['dag-json-traversal.car', 'foo/link/bar'],
      ]) {
        const [{ cid: root }] = await importCar(kubo, [readFileSync(join(fixtures, name))])
        const top = await reader.resolve(`${root}/${path.split('/')[0]}`)
        const start = name.includes('cbor') ? `${top.cid}/${path.slice(path.indexOf('/') + 1)}` : `${root}/${path}`
        const response = await kubo.rpc(name.includes('cbor') ? 'cat' : 'dag/get', { arg: start })
        expect(await textOf(reader.get(`${root}/${path}`))).toBe(await response.text())
      }
    })

    test.skipIf(!fixtures)('the broken fixture is refused by every door, with its missing block named', async () => {
      const path = join(fixtures, broken)
      const car = CarBufferReader.fromBytes(readFileSync(path))
      const [root] = car.getRoots()
      await importCar(kubo, [readFileSync(path)], { pin: false })
      const { Links } = await (await kubo.rpc('dag/get', { arg: root })).json()
      const missing = Links.map(({ Hash }) => Hash['/']).find((cid) => !cidsIn(readFileSync(path)).includes(cid))
      const reader = await openPinner({ gateways: [kubo.gateway] })
      const folder = temporaryFolder()

      await expect(reader.pinCar(path)).rejects.toThrow(missing)
      await expect(unpack(path, { output: join(folder, 'a') })).rejects.toThrow(missing)
      await expect(reader.extract(root, join(folder, 'b'))).rejects.toThrow(missing)
      expect(readdirSync(folder)).toEqual([])
      expect((await reader.pinCid(root).catch((error) => ({ error: error.message }))).error).toContain(missing)
      expect((await attempt(reader.get(root))).error.message).toContain(missing)
      expect(await collect(reader.get(root, { range: { start: 2048 } }))).toHaveLength(1024)
    })
  })
})

describe('unusual DAGs', () => {
  test('identity CIDs need no source, as a root or as a link', async () => {
    const root = inlined(dirOf({ a: fileOf([inlined(blockOf('in')), inlined(blockOf('line'))]) }))
    const pinner = await openPinner()
    expect(await textOf(pinner.get(inlined(blockOf('hello')).cid))).toBe('hello')
    expect(await textOf((await pinnerWith(wholeCarOf(root))).get(`${root.cid}/a`))).toBe('inline')
  })

  test.each([dagCbor, dagJson])('paths go through $name values and links', async (codec) => {
    const folder = dirOf({ 'a.txt': blockOf('linked') })
    const root = blockOf(codec.encode({ list: [7, { to: folder.cid }], text: 'abc' }), codec.code)
    const pinner = await pinnerWith(carOf([root.cid], [root, folder, ...folder.children]))
    expect(await textOf(pinner.get(`${root.cid}/list/1/to/a.txt`))).toBe('linked')
    expect(codec.decode(await collect(pinner.get(`${root.cid}/list/0`)))).toBe(7)
    expect(await collect(pinner.get(root.cid))).toEqual(root.bytes)
    expect(Buffer.from(await pinner.getBlock(`${root.cid}/list/1/to`))).toEqual(folder.bytes)
    for (const path of ['list/2', 'list/length', 'text/0', 'constructor', '__proto__']) {
      await expect(pinner.stat(`${root.cid}/${path}`)).rejects.toMatchObject({ code: 'not_found' })
    }
  })

  test('a block may hold data as well as links, and a symlink reads as its target', async () => {
    const root = dirOf({
      both: fileOf([blockOf('cd'), blockOf(''), blockOf('e')], { data: Buffer.from('ab') }),
      link: symlinkOf('both'),
    })
    const pinner = await pinnerWith(wholeCarOf(root))
    expect(await textOf(pinner.get(`${root.cid}/both`, { range: { start: 1 } }))).toBe('bcde')
    expect(await pinner.stat(`${root.cid}/link`)).toMatchObject({ type: 'symlink', target: 'both' })
  })

  const chain = (length, make, end) => Array.from({ length }).reduce(make, end)
  test.each([
    ['a false size', fileOf([blockOf('abc')], { sizes: [5] }), 'invalid_block'],
    ['too few sizes', fileOf([blockOf('abc')], { sizes: [] }), 'invalid_block'],
    ['a folder as a part', fileOf([dirOf({})]), 'invalid_block'],
    ['too many levels', chain(300, (below) => fileOf([below]), blockOf('x')), 'limit_exceeded'],
    ['petabytes in a few blocks', chain(15, (below) => fileOf(Array(10).fill(below)), blockOf('x')), 'limit_exceeded'],
  ])('a file with %s can be pinned and exported, but reading it fails before any byte', async (_, root, code) => {
    const pinner = await pinnerWith(wholeCarOf(root))
    expect(await attempt(pinner.get(root.cid))).toMatchObject({ bytes: Buffer.alloc(0), error: { code } })
    expect(await collect(pinner.getCar(root.cid))).toEqual(wholeCarOf(root))
  })

  test('a sharded folder that repeats a shard cannot list for ever', async () => {
    const shardOf = (links) => nodeOf({ type: 'hamt-sharded-directory', fanout: 16n, hashType: 0x22n }, links)
    const root = chain(12, (below) => shardOf([...'0123456789ABCDEF'].map((slot) => [slot, below])), shardOf([]))
    await expect(listOf((await pinnerWith(wholeCarOf(root))).entries(root.cid))).rejects.toThrow(
      'holds this shard twice',
    )
  })

  test('a damaged UnixFS block gives bytes or a clear error', async () => {
    const pinner = await openPinner()
    const leaf = inlined(blockOf('leaf'))
    const samples = [
      fileOf([leaf, leaf], { mode: 0o600, mtime: { secs: 5n } }),
      dirOf({ a: leaf, b: inlined(symlinkOf('a')) }),
      nodeOf({ type: 'hamt-sharded-directory', fanout: 256n, hashType: 0x22n }, [['85a', leaf]]),
    ]
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 })
    const property = fc.asyncProperty(fc.constantFrom(...samples), changes, async (sample, edits) => {
      const bytes = Buffer.from(sample.bytes)
      for (const [at, value] of edits) bytes[at % bytes.length] = value
      const { cid } = inlined({ ...sample, bytes })
      for (const read of [pinner.get(cid), pinner.get(`${cid}/a`), pinner.entries(cid), pinner.getCar(cid)]) {
        await listOf(read).catch((error) => expect(error.code, error.stack).not.toBe('internal'))
      }
    })
    await fc.assert(property, { seed: 1, numRuns: 300 })
  })
})

describe('a long read from the store', () => {
  const content = seededBytes(40 * 2 ** 20)
  const same = async (chunks, start, end) =>
    expect((await collect(chunks)).equals(content.subarray(start, end))).toBe(true)

  test('gives each of many readers its own range, and the rest after one has left', async () => {
    const pinner = await openPinner()
    const { cid } = await pinner.pin(content, { profile: 'unixfs-v0-2015' })
    for await (const _ of pinner.get(cid)) break
    const ranges = [0, 1, 2, 3].map((n) => ({ start: n * 1_000_001, end: content.length - n * 999_999 }))
    await Promise.all(ranges.map((range) => same(pinner.get(cid, { range }), range.start, range.end)))
  })

  test('stops at a rotten chunk, having given all before it', async () => {
    const pinner = await openPinner()
    const { cid } = await pinner.pin(content)
    const file = openSync(join(pinner.home, 'store', `${cid}.car`), 'r+')
    writeSync(file, 'rot', 30.5 * 2 ** 20)
    closeSync(file)
    const given = []
    const read = async () => {
      for await (const chunk of pinner.get(cid, { offline: true })) given.push(chunk)
    }
    await expect(read()).rejects.toMatchObject({ code: 'not_found' })
    await same(given, 0, 30 * 2 ** 20)
  })
})
