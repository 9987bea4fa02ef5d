// A store on its own, without the rest of the pinner.
import { readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest'
import { openLedger } from '../../packages/core/src/ledger/open.ts'
import { openSpace } from '../../packages/core/src/space/limit.ts'
import { sizeIn } from '../../packages/core/src/store/backend.ts'
import { openStore } from '../../packages/core/src/store/open.ts'
import { openBackend } from '../../packages/core/src/store/open-backend.ts'
import { blockOf, carOf, chunksOf, folderOf } from './dags.js'
import { seededBytes, temporaryFolder, writeTree } from './files.js'
import { minioBin, startMinio } from './minio.js'
import { listOf } from './pinner.js'
import { initdbBin, startPostgres } from './postgres.js'

/** A folder of distinct files: `{ root, blocks, car }`, with the blocks in the CAR's order. */
export function dagOf(seed, files = 2, size = 50) {
  const bytes = seededBytes(files * size, seed)
  const leaves = Array.from({ length: files }, (_, n) => blockOf(bytes.subarray(n * size, (n + 1) * size)))
  const folder = folderOf(Object.fromEntries(leaves.map((leaf, n) => [String(n).padStart(4, '0'), leaf])))
  return { root: folder.cid, blocks: [folder, ...leaves], car: carOf([folder.cid], [folder, ...leaves]) }
}

/** Runs a suite as one process has it and as a fleet does. `newPlace()` gives `{ home, databaseUrl, store }`, all empty. */
export function describeOnEachStore(title, suite) {
  describe(`${title}, in a folder with SQLite`, () => {
    suite(async () => ({ home: temporaryFolder(), store: { url: temporaryFolder() } }))
  })
  describe.skipIf(!minioBin || !initdbBin)(`${title}, in MinIO with PostgreSQL`, () => {
    let [minio, postgres] = []
    beforeAll(async () => {
      ;[minio, postgres] = await Promise.all([startMinio(), startPostgres()])
    })
    afterAll(() => Promise.all([minio?.stop(), postgres?.stop()]))
    suite(async () => {
      const { url, bucket, ...credentials } = await minio.makeBucket()
      const store = { url: `s3://${bucket}/some/prefix`, endpoint: url, ...credentials }
      return { home: temporaryFolder(), databaseUrl: await postgres.newDatabase(), store }
    })
  })
}

/** The files of a place's store, reached behind its ledger's back. */
export async function storeFilesAt({ home, store }) {
  const { backend } = await openBackend(home, store, new AbortController().signal)
  onTestFinished(() => backend.close())
  const files = {
    names: async () => (await listOf(backend.list())).filter((name) => /\.(car|idx|part|map)$/.test(name)),
    /** Without the indexes. */
    async bytes() {
      const names = (await files.names()).filter((name) => !name.endsWith('.idx'))
      return (await Promise.all(names.map((name) => sizeIn(backend, name)))).reduce((sum, size) => sum + size, 0)
    },
    async read(name) {
      const file = await backend.open(name)
      return file.read(0, file.size).finally(() => file.close())
    },
    write: (name, bytes) => backend.put(name, join(writeTree({ bytes }), 'bytes')),
    remove: (name) => backend.remove(name),
    /** Doing it again undoes it. */
    async rot(name, at) {
      const bytes = Buffer.from(await files.read(name))
      bytes[at] ^= 1
      await files.write(name, bytes)
    },
  }
  return files
}

/** Closed when the test ends. */
export async function openTestStore(place = { home: temporaryFolder() }, notices = []) {
  const ledger = await openLedger(place)
  const context = {
    home: place.home,
    options: place,
    ledger,
    providers: new Map(),
    closing: new AbortController().signal,
    notify: (notice) => notices.push(notice),
  }
  const store = await openStore(context, () => space)
  const space = openSpace({ ...context, store })
  let closed
  const close = () => {
    closed ??= store.close().finally(() => ledger.close())
    return closed
  }
  onTestFinished(close)
  const { backend } = store
  const folder = backend.local ? backend.label : join(place.home, 'store')
  return {
    store,
    space,
    ledger,
    notices,
    close,
    restart: () => close().then(() => openTestStore(place, notices)),
    async add({ car }) {
      for (const held of await store.importCar(chunksOf(car))) await held.release()
    },
    files: async () => (await listOf(backend.list())).filter((name) => name.includes('.')).sort(),
    async readFile(name) {
      const file = await backend.open(name)
      return file.read(0, file.size).finally(() => file.close())
    },
    async writeFile(name, bytes) {
      const path = join(await store.scratchFolder(), 'planted')
      writeFileSync(path, bytes)
      await backend.put(name, path)
    },
    stagingPath: (root) => join(folder, 'staging', `${root}.car`),
    /** Temporary and staged files. */
    leftovers: () =>
      readdirSync(folder, { recursive: true }).filter(
        (path) => /^(tmp|staging)/.test(path) && statSync(join(folder, path)).isFile(),
      ),
  }
}
