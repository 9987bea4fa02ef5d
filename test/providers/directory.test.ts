import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createProvider } from '../../packages/core/src/providers/adapters/registry.ts'
import { makeCar } from '../doubles/cars.js'
import { collect, temporaryFolder, writeTree } from '../support/files.js'
import { testColdCopy } from './cold-copy.ts'
import { describeProvider } from './conformance.ts'
import { failureOf, gather, newCall } from './harness.ts'

describeProvider('directory', {
  start: () => ({ config: { type: 'directory', path: temporaryFolder() }, stop() {} }),
  skip: false,
  lacks: ['kubo', 'credentials', 'faults', 'quota', 'parts'],
  more: (context) =>
    testColdCopy(context, (name, bytes) => writeFileSync(join(context.double.config.path, name), bytes)),
})

const open = (path, home = temporaryFolder()) => createProvider('nas', { type: 'directory', path }, { home })

test('an empty folder gets no place, and an empty mount point is not taken for one', async () => {
  const [home, path] = [temporaryFolder(), temporaryFolder()]
  const open = () => createProvider('shelf', { type: 'directory', path }, { home })
  const shelf = await open()
  expect(await shelf.place(newCall())).toBeUndefined()
  await shelf.put(makeCar('placed'), newCall())
  expect(await shelf.place(newCall({ readOnly: true }))).toBeUndefined()
  const [place, atOnce] = await Promise.all([shelf, await open()].map((each) => each.place(newCall())))
  expect([place, atOnce]).toEqual([expect.stringMatching(/^marker:/), place])

  for (const name of readdirSync(path)) rmSync(join(path, name))
  await expect((await open()).place(newCall())).rejects.toMatchObject({ code: 'unreachable' })
  expect(readdirSync(path)).toEqual([])
})

test('takes an empty or missing mount point for an outage, in a later process too', async () => {
  const [path, home, car] = [temporaryFolder(), temporaryFolder(), makeCar('mounted')]
  await (await open(path, home)).put(car, newCall())
  renameSync(path, `${path}-away`)
  const provider = await open(path, home)
  const attempts = [
    () => provider.check(newCall()),
    () => provider.put(car, newCall()),
    () => provider.status(car.cid, newCall()),
    () => provider.remove(car.cid, newCall()),
    () => provider.readBlock(car.root, newCall({ root: car.cid })),
    () => gather(provider.list(newCall())),
    () => collect(provider.readCar(car.cid, newCall())),
  ]
  for (const prepare of [() => {}, () => mkdirSync(path)]) {
    prepare()
    for (const attempt of attempts) {
      expect(await failureOf(attempt())).toMatchObject({ code: 'unreachable', retryable: true })
    }
  }
  // This fails if anything was written to the mount point.
  rmdirSync(path)
  renameSync(`${path}-away`, path)
  await provider.remove(car.cid, newCall())
  expect(await gather(provider.list(newCall()))).toEqual([])
})

test('reads a folder of CARs without writing to it', async () => {
  const car = makeCar('by hand')
  const path = writeTree({ [`${car.cid}.car`]: car.bytes })
  const provider = await open(path)
  await provider.check(newCall())
  expect(await gather(provider.list(newCall()))).toMatchObject([{ cid: car.cid, state: 'pinned', size: car.size }])
  expect(readdirSync(path)).toEqual([`${car.cid}.car`])
})

test('calls a CAR that has shrunk failed', async () => {
  const [path, car] = [temporaryFolder(), makeCar('shrunk')]
  const provider = await open(path)
  await provider.put(car, newCall())
  truncateSync(join(path, `${car.cid}.car`), 100)
  expect((await provider.status(car.cid, newCall())).reason).toBe(`its CAR has 100 bytes in place of ${car.size}`)
})

test('shows nothing of an interrupted write, and resumes from what it had synced', async () => {
  const [path, car] = [temporaryFolder(), makeCar('large', { leaves: 66, leafSize: 2 ** 20 })]
  const [provider, call, starts] = [await open(path), newCall(), []]
  async function* read(range) {
    starts.push(range.start)
    yield* car.read(starts.length === 1 ? { end: 65 * 2 ** 20 } : range)
  }
  expect((await failureOf(provider.put({ ...car, read }, call))).code).toBe('input_changed')
  expect(await provider.status(car.cid, newCall())).toBeUndefined()
  await provider.put({ ...car, read }, call)
  expect(readFileSync(join(path, `${car.cid}.car`)).equals(car.bytes)).toBe(true)
  // The checkpoint is stale by now.
  await provider.put({ ...car, read }, call)
  expect(starts).toEqual([0, 64 * 2 ** 20, 0])
  expect(readFileSync(join(path, `${car.cid}.car`)).equals(car.bytes)).toBe(true)
  expect(readdirSync(path).sort()).toEqual(['.carpin-directory', `${car.cid}.car`, `${car.cid}.json`])
})

test('stays whole when several write one root at once', async () => {
  const [path, car] = [temporaryFolder(), makeCar('raced', { leaves: 20, leafSize: 100_000 })]
  const provider = await open(path)
  await Promise.all(Array.from({ length: 3 }, () => newCall().retry(() => provider.put(car, newCall()))))
  expect(readFileSync(join(path, `${car.cid}.car`)).equals(car.bytes)).toBe(true)
})
