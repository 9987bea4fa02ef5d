import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { S3Client } from '../packages/core/src/net/s3/client.ts'
import { unfinishedUploads } from './chaos/checks.js'
import { mountDisk } from './chaos/disk.js'
import { runCli } from './support/cli.js'
import { collect, seededBytes, temporaryFolder } from './support/files.js'
import { memoryProvider } from './support/memory-provider.js'
import { minioBin, startMinio } from './support/minio.js'
import { openPinner } from './support/pinner.js'
import { dagOf, describeOnEachStore, openTestStore } from './support/stores.js'

const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 100 })

test('gc gets a home out of a full disk, and new content cannot take the room that it needs', async ({ skip }) => {
  const disk = mountDisk('64m')
  if (!disk) skip('this user may not mount a tmpfs')
  onTestFinished(disk.unmount)
  const home = disk.folder
  const input = join(temporaryFolder(), 'input')
  const pin = (size, name) => {
    writeFileSync(input, seededBytes(size, name))
    return runCli(['pin', input, '--name', name], { home })
  }
  const kept = (await pin(9_000_000, 'kept')).stdout.trim()
  await pin(20_000_000, 'unwanted')
  disk.fill()

  expect(await pin(1000, 'small')).toMatchObject({ code: 1, stderr: expect.stringContaining('the disk is full') })
  expect(await runCli(['unpin', 'unwanted'], { home })).toMatchObject({ code: 0 })
  expect(await runCli(['gc'], { home })).toMatchObject({ code: 0, stdout: expect.stringContaining('Freed 20') })
  expect(await pin(1000, 'small')).toMatchObject({ code: 0 })
  expect((await runCli(['get', kept], { home })).bytes.equals(seededBytes(9_000_000, 'kept'))).toBe(true)

  disk.fill()
  expect(await runCli(['unpin', 'kept'], { home })).toMatchObject({ code: 0 })
  expect(await runCli(['gc'], { home })).toMatchObject({ code: 0, stdout: expect.stringContaining('Freed 9') })
})

describeOnEachStore('Two processes', (newPlace) => {
  test('one that collects without pause breaks no upload or read of the other', async () => {
    const far = memoryProvider()
    const options = { ...(await newPlace()), providers: { far } }
    const [user, collector] = [await openPinner(options), await openPinner(options)]
    const removed = { evicted: 0, unwanted: 0 }
    let isOver = false
    async function collectGarbage() {
      while (!isOver) for (const { reason } of (await collector.gc({ all: true })).removed) removed[reason]++
    }
    // The same few roots come and go, so that each is added just as it is being removed.
    async function use(client) {
      for (let round = 0; round < 6 || !(removed.evicted && removed.unwanted); round++) {
        const content = seededBytes(round % 2 ? 1_200_000 : 500, `${client}:${round % 2}`)
        const to = round % 3 === 2 ? [] : ['far']
        const { id, cid, state } = await user.pin(content, { to })
        expect(state).toBe('pinned')
        for (let reads = 0; reads < 3; reads++) expect((await collect(user.get(cid))).equals(content)).toBe(true)
        if (round % 3 > 0) await user.unpin({ id })
      }
    }
    const using = Promise.all([1, 2, 3].map(use)).finally(() => (isOver = true))
    await Promise.all([using, collectGarbage()])
    expect(await collector.gc()).toMatchObject({ unknown: 0 })
  })

  test('what a failed add could not clear away at once goes later, without a restart', async () => {
    const { store, files, leftovers, add } = await openTestStore(await newPlace())
    const working = { ...store.backend }
    const down = () => Promise.reject(new Error('down'))
    const put = (name, ...rest) => working.put(name, ...rest).then(() => name.endsWith('.car') && down())
    Object.assign(store.backend, { put, remove: down })
    await expect(add(dagOf('orphan', 4, 60_000))).rejects.toThrow('down')
    expect([(await files()).length, leftovers().length]).toEqual([2, 1])
    Object.assign(store.backend, working)
    await eventually(async () => expect([await files(), leftovers()]).toEqual([[], []]))
  })
})

describe.skipIf(!minioBin)('A bucket', () => {
  const minioHome = temporaryFolder()
  const large = dagOf('large', 40, 1_000_000)
  let minio
  beforeAll(async () => {
    minio = await startMinio({ home: minioHome })
  })
  afterAll(() => minio?.stop())
  async function newPlace() {
    const access = await minio.makeBucket()
    const { url, bucket, ...credentials } = access
    return { access, home: temporaryFolder(), store: { url: `s3://${bucket}`, endpoint: url, ...credentials } }
  }
  const restart = () => minio.stop().then(minio.start)

  test('a restart in mid-upload and one in mid-read cost no byte, and leave no parts', async () => {
    const { store, add } = await openTestStore(await newPlace())
    // An overloaded machine may restart it too slowly for one add.
    const adding = eventually(() => add(large))
    await vi.waitUntil(() => unfinishedUploads({ minioHome }).length > 0, { timeout: 120_000, interval: 1 })
    await Promise.all([restart(), adding])
    await eventually(() => expect(unfinishedUploads({ minioHome })).toEqual([]))

    const held = await store.open(large.root)
    const chunks = []
    for await (const chunk of held.read()) if (chunks.push(Buffer.from(chunk)) === 2) await restart()
    await held.release()
    expect(Buffer.concat(chunks).equals(large.car)).toBe(true)
  })

  test("a dead process's parts are dropped, though another has stored the root since", async () => {
    const place = await newPlace()
    const first = await openTestStore(place)
    const dag = dagOf('twice')
    await first.add(dag)
    const broken = { size: 20_000_000, read: () => Promise.reject(new Error('killed')) }
    const resumable = { saveCheckpoint: () => Promise.reject(new Error('killed')) }
    await expect(new S3Client(place.access).put(`${dag.root}.car`, broken, resumable)).rejects.toThrow('killed')
    const folder = join(place.home, 'store', 'tmp', crypto.randomUUID())
    mkdirSync(folder)
    writeFileSync(join(folder, `1.${dag.root}.changing`), '')
    expect(unfinishedUploads({ minioHome })).toHaveLength(1)

    const later = await first.restart()
    expect([unfinishedUploads({ minioHome }), await later.files()]).toEqual([[], [`${dag.root}.car`]])
  })
})
