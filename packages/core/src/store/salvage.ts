// A damaged CAR may be the only copy, so its good blocks are kept before it goes.
import type { CID } from 'multiformats/cid'
import { invalidCar } from '../format/car/frames.ts'
import { blockMatches } from '../format/car/hash.ts'
import { readCar } from '../format/car/read.ts'
import type { Block } from '../format/car/types.ts'
import type { RootRow } from '../ledger/tables/store.ts'
import { rootKey } from '../util/cid.ts'
import { hasCode } from '../util/errors.ts'
import type { CallOptions } from '../util/progress.ts'
import { type Backend, carName, isMapName, mapName, type StoredFile, thinPrefix } from './backend.ts'
import type { BlockIndex } from './block-index.ts'
import { memoryFile } from './files.ts'
import { sharedFilesOf } from './loans.ts'
import type { MappedFile } from './map.ts'
import type { StoreParts } from './parts.ts'
import { type CarHead, encodeHead, readHead } from './scan.ts'
import { openStaging } from './staging.ts'
import type { Staging } from './store.ts'
import { ifDamaged, openIndexFile } from './stored-car.ts'
import { joinRuns, type Lender, openMap } from './thin-file.ts'

/** Reading the files through needs no map and no index. Those then find blocks even past a broken length. */
export async function salvage(
  { backend, ledger }: StoreParts,
  row: RootRow,
  staging: Staging,
  signal: AbortSignal | undefined,
): Promise<void> {
  const thin = row.part !== null
  const names = thin ? (await sharedFilesOf(ledger.db, row)).map(({ name }) => name) : [carName(row.root)]
  const index = await openIndexFile(backend, row.root).catch(ifDamaged)
  // A lender has other blocks too. Where the index cannot say, one too many does no harm.
  const isOurs = async (cid: CID): Promise<boolean> =>
    !thin || !index || index.find(cid).then(Boolean, (error) => ifDamaged(error) ?? true)
  const keep = async ({ cid, bytes }: Block): Promise<void> => {
    if (blockMatches(cid, bytes)) await staging.put(cid, bytes)
  }
  try {
    for (const name of names.filter((name) => !isMapName(name))) {
      for await (const block of blocksIn(backend, name, signal)) if (await isOurs(block.cid)) await keep(block)
    }
    if (index) for await (const block of missedBlocks(backend, row, index, staging, signal)) await keep(block)
  } finally {
    await index?.close()
  }
}

/** Stages the blocks of a root's parts that no map leads to, as after a rebuild that lacked it. False if it has none. */
export async function salvageParts(parts: StoreParts, root: CID, { signal }: CallOptions): Promise<boolean> {
  const { backend } = parts
  const names: string[] = []
  for await (const name of backend.list(signal, `${thinPrefix}${rootKey(root)}-`)) {
    if (name.endsWith('.part')) names.push(name)
  }
  if (names.length === 0) return false
  const staging = await openStaging(parts, root, { signal })
  try {
    for (const name of names) {
      for await (const { cid, bytes } of blocksIn(backend, name, signal)) {
        if (blockMatches(cid, bytes)) await staging.put(cid, bytes)
      }
    }
  } finally {
    await staging.close()
  }
  return true
}

/** Unhashed, and as far as the file can be parsed. */
async function* blocksIn(backend: Backend, name: string, signal: AbortSignal | undefined): AsyncGenerator<Block> {
  const file = await backend.open(name)
  try {
    if (file) yield* readCar(file.stream(0, file.size), { maxBlockSize: file.size, verify: false, signal })
  } catch (error) {
    if (!hasCode(error, 'invalid_car', 'unsupported', 'limit_exceeded')) throw error
  } finally {
    await file?.close()
  }
}

async function* missedBlocks(
  backend: Backend,
  row: RootRow,
  index: BlockIndex,
  staging: Staging,
  signal: AbortSignal | undefined,
): AsyncGenerator<Block> {
  const { file, head } = await openRemains(backend, row, index.header)
  const bodyStart = encodeHead(head.root, head.rootLength).length
  try {
    for (let number = 0; file && number < index.header.entries; number++) {
      signal?.throwIfAborted()
      const block = await index.at(number).catch(ifDamaged)
      if (!block || staging.has(block.cid)) continue
      const start = bodyStart + block.offset
      const bytes = await within(file)
        .read(start, start + block.length)
        .catch(ifDamaged)
      if (bytes) yield { cid: block.cid, bytes }
    }
  } finally {
    await file?.close()
  }
}

async function openRemains(
  backend: Backend,
  { root, part }: RootRow,
  listed: CarHead,
): Promise<{ file: StoredFile | undefined; head: CarHead }> {
  if (part === null) return { file: await backend.open(carName(root)), head: listed }
  const map = await openMap(backend, mapName(root, part)).catch(ifDamaged)
  if (!map) return { file: undefined, head: listed }
  const lenders: Lender[] = []
  for (const mapped of map.files) lenders.push(await openWhatIsLeft(backend, mapped))
  return { file: joinRuns(map, lenders), head: map.head }
}

/** The body of a file that is cut short is found from its head, and that of one whose head is rotten from its end. */
async function openWhatIsLeft(backend: Backend, { name, bodyLength }: MappedFile): Promise<Lender> {
  const file = (await backend.open(name)) ?? memoryFile(Buffer.alloc(0))
  const head = await readHead(file).catch(ifDamaged)
  return { file: within(file), start: Math.max(0, file.size - (head?.bodyLength ?? bodyLength)) }
}

/** A bucket takes a range past the end for a bad request, and not for damage. */
function within(file: StoredFile): StoredFile {
  const checked = (end: number): number => {
    if (end > file.size) throw invalidCar(`it is cut short at byte ${file.size}`)
    return end
  }
  return {
    ...file,
    read: async (start, end) => file.read(start, checked(end)),
    stream: (start, end) => file.stream(start, checked(end)),
  }
}
