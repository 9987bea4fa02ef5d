import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { createProvider } from '../../packages/core/src/providers/adapters/registry.ts'
import { staticHostOf } from '../../packages/core/src/providers/static-host.ts'
import { carOf, makeCar } from '../doubles/cars.js'
import { isPut, startS3 } from '../doubles/s3.js'
import { collect, temporaryFolder } from '../support/files.js'
import { minioBin, startMinio } from '../support/minio.js'
import { describeProvider } from './conformance.ts'
import { failureOf, gather, newCall } from './harness.ts'

const lacks = ['kubo', 'wrong-root', 'quota', 'seed', 'parts']

describeProvider('static in a folder', {
  start: () => ({ config: { type: 'static', path: temporaryFolder() }, stop() {} }),
  skip: false,
  lacks: [...lacks, 'credentials', 'faults'],
  more: testStatic,
})

describeProvider('static at MinIO', {
  async start() {
    // An upload has taken place once its record is written.
    const double = await startS3(startMinio, (request) => isPut(request) && request.path.includes('/carpin/roots/'))
    return Object.assign(double, { config: { ...double.config, type: 'static' } })
  },
  skip: !minioBin,
  lacks,
  more(context) {
    testStatic(context)

    test('a block is served as one, and cached for good', async () => {
      const { backend, config } = context.double
      const car = makeCar('headers')
      await context.provider.put(car, newCall())
      const { headers } = await backend.request('HEAD', `/${config.bucket}/${config.prefix}/ipfs/${car.cid}`)
      expect(headers.get('content-type')).toBe('application/vnd.ipld.raw')
      expect(headers.get('cache-control')).toContain('immutable')
    })

    test("a check of a new bucket's own URL names its path and that it is private", async () => {
      const { backend } = context.double
      const bucket = await backend.makeBucket()
      const provider = await createProvider('www', {
        type: 'static',
        ...bucket,
        publicUrl: `${bucket.url}/${bucket.bucket}`,
      })
      const { message } = await failureOf(staticHostOf(provider).checkPublicUrl(newCall()))
      expect(message).toMatch(/path prefix.*\n.*403.*private/)
    })

    test('a new version takes few requests, and as many after other versions', async () => {
      const requestsFor = async (leaves) => {
        const before = context.double.requests.length
        await context.provider.put(makeCar('growing', { leaves, leafSize: 50 }), newCall({ name: 'growing' }))
        return context.double.requests.length - before
      }
      await requestsFor(60)
      const counts = [await requestsFor(61), await requestsFor(62), await requestsFor(63)]
      expect(counts).toEqual(Array(3).fill(counts[0]))
      expect(counts[0]).toBeLessThan(30)
    })
  },
})

/** As the reconciler gives it: with a list of its blocks. `ranges` has what was read of it. */
function listed(car, options = {}) {
  const ranges = []
  const read = (range) => {
    ranges.push(range)
    return car.read(range)
  }
  const listBlocks = () =>
    car.blockList.map(({ cid, bytes }) => ({ cid, offset: car.bytes.indexOf(bytes), length: bytes.length }))
  return { sent: [{ ...car, read }, newCall({ ...options, listBlocks })], ranges }
}

function testStatic(context) {
  const headers = { contentType: 'text/plain', cacheControl: 'no-store' }
  const host = () => staticHostOf(context.provider)
  const read = (path) => host().files.read(path, newCall())
  const overwrite = (path, text) => host().files.write(path, Buffer.from(text), headers, newCall())
  const readsWhole = async (car) => (await collect(context.provider.readCar(car.cid, newCall()))).equals(car.bytes)

  test('keeps each block as links spell it, and a root both ways', async () => {
    const car = makeCar('layout', { version: 0 })
    await context.provider.put(car, newCall())
    for (const { cid, bytes } of car.blockList) expect(await read(`ipfs/${cid}`)).toEqual(Buffer.from(bytes))
    expect(await read(`ipfs/${car.root.toV1()}`)).toEqual(Buffer.from(car.blockList[0].bytes))
    expect(await read('ipfs/bafkqaaa')).toHaveLength(0)
    expect((await context.provider.status(`${car.root.toV1()}`, newCall())).cid).toBe(car.cid)
    expect(await host().roots(newCall())).toContain(`${car.root.toV1()}`)
    const multihashes = await host().multihashes(car.cid, newCall())
    expect(multihashes).toEqual(car.blockList.map(({ cid }) => cid.multihash.bytes))

    await context.provider.remove(`${car.root.toV1()}`, newCall())
    for (const cid of [car.root.toV1(), ...car.blockList.map(({ cid }) => cid)]) {
      expect(await read(`ipfs/${cid}`)).toBeUndefined()
    }
    expect(await host().multihashes(car.cid, newCall())).toBeUndefined()
  })

  test.each([
    ['the same name', 'site', 3],
    ['another name', 'other', 3],
    ['another name and many blocks', 'another', 30],
  ])('a version under %s reads only its new blocks from the CAR', async (seed, name, leaves) => {
    const [old, next] = [leaves, leaves + 1].map((count) => makeCar(seed, { leaves: count, leafSize: 2000 }))
    await context.provider.put(old, newCall({ name: 'site' }))
    const { sent, ranges } = listed(next, { name })
    await context.provider.put(...sent)
    const isNew = [next.blockList[0], next.blockList.at(-1)]
    expect(ranges.map(({ start, end }) => end - start - 1)).toEqual(isNew.map(({ bytes }) => bytes.length))
    await context.provider.remove(old.cid, newCall())
    expect(await readsWhole(next)).toBe(true)
  })

  test('writes no block that fails its hash, and then no record', async () => {
    const good = makeCar('rotten source')
    const { cid } = good.blockList.at(-1)
    const car = carOf([...good.blockList.slice(0, -1), { cid, bytes: Buffer.from('other') }])
    expect((await failureOf(context.provider.put(car, newCall()))).code).toBe('invalid_block')
    expect([await read(`ipfs/${cid}`), await context.provider.status(car.cid, newCall())]).toEqual([
      undefined,
      undefined,
    ])

    await context.provider.remove(car.cid, newCall())
    expect(await read(`ipfs/${car.cid}`)).toBeUndefined()
  })

  test('sent again, it mends a rotten block and a damaged record, and reads no good block from the CAR', async () => {
    const car = makeCar('mended')
    await context.provider.put(car, newCall())
    await overwrite(`ipfs/${car.blockList[2].cid}`, 'rot')
    await overwrite(`carpin/roots/${car.cid}`, '{"cid":')
    expect((await context.provider.status(car.cid, newCall())).state).toBe('failed')
    expect((await failureOf(readsWhole(car))).code).toBe('invalid_block')
    const { sent, ranges } = listed(car)
    await context.provider.put(...sent)
    expect([ranges.length, await readsWhole(car)]).toEqual([2, true])
  })

  test('a root whose list is damaged keeps the blocks that it shares, and can be removed', async () => {
    const [small, large] = [2, 4].map((leaves) => makeCar('no list', { leaves }))
    for (const car of [small, large]) await context.provider.put(car, newCall())
    await overwrite(`carpin/lists/${small.cid}`, `${small.cid}\n`)
    await context.provider.remove(large.cid, newCall())
    expect(await readsWhole(small)).toBe(true)
    await context.provider.remove(small.cid, newCall())
    for (const { cid } of large.blockList) expect(await read(`ipfs/${cid}`)).toBeUndefined()
  })

  test('a stamp changes alone, and never brings a root back', async () => {
    const car = makeCar('stamped')
    const pin = await context.provider.put(car, newCall({ name: 'stamped', stamp: 'one' }))
    await context.provider.restamp(pin, 'two', newCall())
    expect(await context.provider.status(car.cid, newCall())).toEqual({ ...pin, stamp: 'two' })
    await context.provider.remove(car.cid, newCall())
    await context.provider.restamp(pin, 'three', newCall())
    expect(await context.provider.status(car.cid, newCall())).toBeUndefined()
  })

  test('swaps a file only for what it holds', async () => {
    const swap = (old, text) =>
      host().files.swap('ipni/head', { old: old && Buffer.from(old), bytes: Buffer.from(text) }, headers, newCall())
    const outcomes = [
      await swap('a', 'b'),
      await swap(undefined, 'a'),
      await swap(undefined, 'b'),
      await swap('a', 'c'),
    ]
    expect([outcomes, String(await read('ipni/head'))]).toEqual([[false, true, false, true], 'c'])
  })
}

const open = (path, home = temporaryFolder()) => createProvider('www', { type: 'static', path }, { home })

test.skipIf(process.platform === 'win32')('everyone may read what is served, whatever the umask', async () => {
  const [path, car] = [temporaryFolder(), makeCar('modes')]
  const provider = await open(path)
  const umask = process.umask(0o077)
  await provider.put(car, newCall()).finally(() => process.umask(umask))
  const modes = ['ipfs', `ipfs/${car.cid}`, 'ipfs/bafkqaaa'].map((name) => statSync(join(path, name)).mode & 0o755)
  expect(modes).toEqual([0o755, 0o644, 0o644])
})

test('an empty mount point is an outage, and nothing is written to it', async () => {
  const [home, path, car] = [temporaryFolder(), temporaryFolder(), makeCar('unmounted')]
  await (await open(path, home)).put(car, newCall())
  for (const name of readdirSync(path)) rmSync(join(path, name), { recursive: true })
  const provider = await open(path, home)
  for (const attempt of [
    () => provider.status(car.cid, newCall()),
    () => gather(provider.list(newCall())),
    () => provider.readBlock(car.root, newCall({ root: car.cid })),
    () => provider.put(car, newCall()),
    () => provider.remove(car.cid, newCall()),
  ]) {
    expect(await failureOf(attempt())).toMatchObject({ code: 'unreachable', retryable: true })
  }
  expect(readdirSync(path)).toEqual([])
})

test('blocks that were deleted by hand fail their root, and a new version does not count on them', async () => {
  const [path, old, next] = [temporaryFolder(), makeCar('wiped'), makeCar('wiped', { leaves: 4 })]
  const provider = await open(path)
  await provider.put(old, newCall({ name: 'site' }))
  rmSync(join(path, 'ipfs'), { recursive: true })
  expect((await provider.status(old.cid, newCall())).state).toBe('failed')
  await provider.put(next, newCall({ name: 'site' }))
  expect((await collect(provider.readCar(next.cid, newCall()))).equals(next.bytes)).toBe(true)
})

test('a block in its CID gets no file, and its removal spares the probe', async () => {
  const path = temporaryFolder()
  const inline = { cid: CID.parse('bafkqaaa'), bytes: Buffer.alloc(0) }
  const [provider, car] = [await open(path), carOf([inline])]
  await provider.put(car, newCall())
  expect((await provider.status(car.cid, newCall())).state).toBe('pinned')
  await provider.remove(car.cid, newCall())
  expect(readdirSync(join(path, 'ipfs'))).toEqual(['bafkqaaa'])
})

test('a record of a newer format is left as it is', async () => {
  const [path, car] = [temporaryFolder(), makeCar('newer')]
  const provider = await open(path)
  await provider.put(car, newCall())
  const record = join(path, 'carpin/roots', car.cid)
  writeFileSync(record, JSON.stringify({ ...JSON.parse(readFileSync(record, 'utf8')), format: 2 }))
  expect((await failureOf(provider.remove(car.cid, newCall()))).code).toBe('newer_format')
  expect(existsSync(record)).toBe(true)
})
