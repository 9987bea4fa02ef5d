// Writing a root to a `static` provider: its intent, its list, the blocks that are missing, and last its record.

import { randomInt } from 'node:crypto'
import { Readable } from 'node:stream'
import type { CID } from 'multiformats/cid'
import { blockMatches, inlineBlock } from '../../format/car/hash.ts'
import { readCar } from '../../format/car/read.ts'
import type { Car } from '../../format/car/types.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import { eachAtOnce } from '../../util/each-at-once.ts'
import { CarpinError } from '../../util/errors.ts'
import type { ProviderCall, RemotePin } from '../provider.ts'
import type { ListedPutCall } from '../static-host.ts'
import type { Claims, Intent } from './static-claims.ts'
import {
  blockHeaders,
  blockPath,
  blocksFolder,
  filesAtOnce,
  hasFile,
  isRootKey,
  latestPath,
  ownHeaders,
  probePath,
  readGoodBlock,
  readList,
  readRecord,
  recordPath,
  rootNames,
  type StaticFiles,
  writeList,
  writeRecord,
} from './static-layout.ts'

/** A block as links spell it, and where its bytes lie in the CAR. */
interface Section {
  name: string
  offset: number
  length: number
}

/** So many of the blocks that the last version should have left are looked for, before the rest are believed. */
const baseSample = 4
/** A listing gives about this many names for the cost of asking after one. */
const namesForOneLook = 20
/** Room for the length and the CID that lie between two neighbours in a CAR. */
const maxGap = 72
const maxNameLength = 4096

export async function putRoot(claims: Claims, car: Car, call: ListedPutCall): Promise<RemotePin> {
  const sections = await sectionsOf(car, call)
  await claims.files.claim(call)
  // Not left to the caller, who would take a record that the first pass made for the end of the work.
  const pin = (await putOnce(claims, car, sections, call)) ?? (await putOnce(claims, car, sections, call))
  if (!pin) throw stoodStill(car.root.toString())
  await call.retry(() => claims.files.write(latestPath(pin.name), Buffer.from(rootKey(pin.cid)), ownHeaders, call))
  await call.retry(() => claims.dropOwn(pin.cid, call))
  return pin
}

/** Undefined if its intent lapsed on the way. */
async function putOnce(
  claims: Claims,
  car: Car,
  sections: Section[],
  call: ListedPutCall,
): Promise<RemotePin | undefined> {
  const { files } = claims
  const cid = car.root.toString()
  const below = sections.filter(({ name }) => name !== cid)
  const intent = await claims.intend(cid, call)
  await writeList(files, cid, [...rootNames(cid), ...below.map(({ name }) => name)], call)
  // A remover that found no list beside the intent could not tell which blocks to spare.
  await claims.awaitRemovers(call)

  const old = await call.retry(() => readRecord(files, cid, call))
  // A root that is recorded is sent again only to mend it.
  const missing = old ? await findDamaged(files, below, intent, call) : await findAbsent(files, below, intent, call)
  const toSend = [...sections.filter(({ name }) => name === cid), ...missing].sort((a, b) => a.offset - b.offset)
  await call.retry(() => files.write(probePath, new Uint8Array(0), blockHeaders, call))
  await eachAtOnce(readSections(car, toSend), filesAtOnce, async ({ name, bytes }) => {
    if (!blockMatches(parseCid(name), bytes)) {
      throw new CarpinError('invalid_block', `Block ${name} is damaged in the store's CAR of ${cid}`, {
        hint: 'Run the command again, which looks for a good copy of it.',
      })
    }
    await intent.renew()
    for (const spelling of name === cid ? rootNames(cid) : [name]) {
      await call.retry(() => files.write(blockPath(spelling), bytes, blockHeaders, call))
    }
  })
  await files.flush(blocksFolder, call)
  // The CAR's last byte may never be read, and the caller must know that the upload can now take effect.
  for await (const _ of call.meter?.(Readable.from([new Uint8Array(0)]), car.size, car.size) ?? []);

  const name = call.name?.slice(0, maxNameLength) ?? old?.name
  const created = old?.created ?? new Date()
  const pin: RemotePin = { cid, state: 'pinned', name, size: car.size, created, stamp: call.stamp ?? old?.stamp }
  return (await record(files, intent, pin, call)) ? pin : undefined
}

/** It has an intent too: the root may be removed between the reading of its record and the writing. */
export async function restampRoot(claims: Claims, root: string, stamp: string, call: ProviderCall): Promise<void> {
  const { files } = claims
  await files.claim(call)
  const intent = await claims.intend(root, call)
  const old = await readRecord(files, root, call)
  if (old?.state === 'pinned' && !(await record(files, intent, { ...old, stamp }, call))) throw stoodStill(root)
  await intent.end()
}

/** False if blocks may have been removed meanwhile. */
async function record(files: StaticFiles, intent: Intent, pin: RemotePin, call: ProviderCall): Promise<boolean> {
  if (!(await intent.hasHeld())) return false
  await writeRecord(files, pin, call)
  return intent.hasHeld()
}

function stoodStill(root: string): CarpinError {
  return new CarpinError('busy', `The work on ${root} stood still for so long that blocks may have been removed`, {
    retryable: true,
  })
}

/** In the order of the CAR. Where the caller has no list of them, it takes a pass over the CAR. */
async function sectionsOf(car: Car, call: ListedPutCall): Promise<Section[]> {
  const sections: Section[] = []
  const add = (cid: CID, offset: number, length: number): void => {
    // Through bytes, since the text of a CID is otherwise kept as a chain of its letters.
    if (!inlineBlock(cid)) sections.push({ name: Buffer.from(cid.toString()).toString(), offset, length })
  }
  for await (const { cid, offset, length } of call.listBlocks?.() ?? []) add(cid, offset, length)
  if (sections.length > 0) return sections.sort((a, b) => a.offset - b.offset)
  for await (const { cid, offset, bytes } of readCar(car.read(), { signal: call.signal, verify: false })) {
    add(cid, offset, bytes.length)
  }
  return sections
}

async function failing(
  sections: Section[],
  intent: Intent,
  passes: (name: string) => Promise<unknown>,
): Promise<Section[]> {
  const failed: Section[] = []
  await eachAtOnce(sections, filesAtOnce, async (section) => {
    await intent.renew()
    if (!(await passes(section.name))) failed.push(section)
  })
  return failed
}

function findDamaged(files: StaticFiles, sections: Section[], intent: Intent, call: ProviderCall): Promise<Section[]> {
  return failing(sections, intent, (name) => readGoodBlock(files, parseCid(name), call))
}

/** Its cost follows the number of blocks in the root, and not the number that the provider holds. */
async function findAbsent(
  files: StaticFiles,
  sections: Section[],
  intent: Intent,
  call: ListedPutCall,
): Promise<Section[]> {
  const unknown = await notInLastVersion(files, sections, call)
  if (unknown.length > namesForOneLook) {
    const unseen = new Map(unknown.map((section) => [section.name, section]))
    let namesLeft = unknown.length * namesForOneLook
    for await (const name of files.list(blocksFolder, call)) {
      unseen.delete(name)
      if (--namesLeft === 0) break
      await intent.renew()
    }
    if (namesLeft > 0) return [...unseen.values()]
  }
  return failing(unknown, intent, (name) => hasFile(files, blockPath(name), call))
}

/** A root that is recorded now has all its blocks, and the intent keeps those that it shares. */
async function notInLastVersion(files: StaticFiles, sections: Section[], call: ListedPutCall): Promise<Section[]> {
  const base = (await call.retry(() => files.read(latestPath(call.name), call, 1024)))?.toString()
  if (!base || !isRootKey(base) || !(await hasFile(files, recordPath(base), call))) return sections
  const inBase = new Set(await readList(files, base, call))
  const shared = sections.filter(({ name }) => inBase.has(name))
  const sample = Array.from(shared.slice(0, baseSample), () => shared[randomInt(shared.length)] as Section)
  const found = await Promise.all(sample.map(({ name }) => hasFile(files, blockPath(name), call)))
  return found.includes(false) ? sections : sections.filter(({ name }) => !inBase.has(name))
}

function* runsOf(sections: Section[]): Generator<{ run: Section[]; start: number; end: number }> {
  let run: Section[] = []
  for (const [index, section] of sections.entries()) {
    run.push(section)
    const end = section.offset + section.length
    if ((sections[index + 1]?.offset ?? Number.POSITIVE_INFINITY) - end <= maxGap) continue
    // From a byte earlier, so that an empty block is in a range too.
    yield { run, start: (run[0] as Section).offset - 1, end }
    run = []
  }
}

/** Reads each run of neighbours as one range, and no other part of the CAR. */
async function* readSections(car: Car, sections: Section[]): AsyncGenerator<{ name: string; bytes: Uint8Array }> {
  for (const { run, start, end } of runsOf(sections)) {
    let [position, next] = [start, 0]
    let pieces: Uint8Array[] = []
    for await (const chunk of car.read({ start, end })) {
      const chunkEnd = position + chunk.length
      for (let section = run[next]; section && section.offset <= chunkEnd; section = run[++next]) {
        const { name, offset, length } = section
        pieces.push(chunk.subarray(Math.max(0, offset - position), offset + length - position))
        if (offset + length > chunkEnd) break
        yield { name, bytes: pieces.length === 1 ? (pieces[0] as Uint8Array) : Buffer.concat(pieces) }
        pieces = []
      }
      position = chunkEnd
    }
    if (next < run.length) throw new CarpinError('invalid_car', `The CAR of ${car.root} ends at byte ${position}`)
  }
}
