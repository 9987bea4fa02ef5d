// The map of a thin root, as docs/formats.md fixes it.
import { CID } from 'multiformats/cid'
import { CarpinError } from '../util/errors.ts'
import { type StoredFile, storedName, thinName } from './backend.ts'
import { checksum, checksumLength } from './index-format.ts'
import type { CarHead } from './scan.ts'

const magic = 'carpinmp'
const formatVersion = 1
const fixedHeaderLength = 26
const runLength = 16
/** The one kind of file that this version knows: a whole CAR or a part, in the store. */
const inStore = 1

export interface MappedFile {
  name: string
  /** A CAR's size follows the spelling of its root, which may change. This does not. */
  bodyLength: number
}

/** Bytes of the body of one file. */
export interface Run {
  file: number
  offset: number
  length: number
}

/** The body of the CAR is its runs, end to end. The first file is the root's own part. */
export interface CarMap {
  head: CarHead
  files: MappedFile[]
  runs: Run[]
}

export function encodeMap({ head, files, runs }: CarMap): Buffer {
  const header = Buffer.alloc(fixedHeaderLength)
  header.write(magic, 'latin1')
  header.writeUInt16BE(formatVersion, 8)
  header.writeUInt32BE(files.length, 10)
  header.writeUInt32BE(runs.length, 14)
  header.writeUIntBE(head.rootLength, 18, 6)
  header.writeUInt16BE(head.root.bytes.length, 24)
  const entries = files.flatMap(({ name, bodyLength }) => {
    const fields = Buffer.alloc(9)
    fields.writeUInt8(inStore, 0)
    fields.writeUIntBE(bodyLength, 1, 6)
    fields.writeUInt16BE(Buffer.byteLength(name), 7)
    return [fields, Buffer.from(name)]
  })
  const table = Buffer.alloc(runs.length * runLength)
  for (const [number, { file, offset, length }] of runs.entries()) {
    const at = table.writeUInt32BE(file, number * runLength)
    table.writeUIntBE(length, table.writeUIntBE(offset, at, 6), 6)
  }
  const bytes = Buffer.concat([header, head.root.bytes, ...entries, table])
  return Buffer.concat([bytes, checksum(bytes, 0)])
}

/** Throws `invalid_car` unless the map is sound, and is that of the part of the same name. */
export async function readMap(file: StoredFile, name: string): Promise<CarMap> {
  const damaged = new CarpinError('invalid_car', `The map ${name} is damaged`)
  const whole = await file.read(0, file.size)
  const bytes = whole.subarray(0, -checksumLength)
  // Every version ends in this checksum, so that a rotten version number is not taken for a newer one.
  if (bytes.length < fixedHeaderLength || !checksum(bytes, 0).equals(whole.subarray(bytes.length))) throw damaged
  if (bytes.toString('latin1', 0, 8) !== magic) throw damaged
  const version = bytes.readUInt16BE(8)
  if (version > formatVersion) {
    throw new CarpinError('newer_format', `The map ${name} has format ${version}, from a newer carpin`, {
      hint: 'Upgrade carpin.',
    })
  }
  try {
    const map = decodeMap(bytes)
    if (map.files[0]?.name === name.replace(/map$/, 'part')) return map
  } catch {}
  throw damaged
}

function decodeMap(bytes: Buffer): CarMap {
  let at = fixedHeaderLength + bytes.readUInt16BE(24)
  const root = CID.decode(Uint8Array.from(bytes.subarray(fixedHeaderLength, at)))
  const files: MappedFile[] = []
  while (files.length < bytes.readUInt32BE(10)) {
    const end = at + 9 + bytes.readUInt16BE(at + 7)
    const name = bytes.toString('utf8', at + 9, end)
    // A name is never followed out of the store.
    if (bytes[at] !== inStore || !(storedName.test(name) || thinName.test(name))) throw new RangeError(name)
    files.push({ name, bodyLength: bytes.readUIntBE(at + 1, 6) })
    at = end
  }
  const runs: Run[] = []
  let bodyLength = 0
  for (; runs.length < bytes.readUInt32BE(14); at += runLength) {
    const run = {
      file: bytes.readUInt32BE(at),
      offset: bytes.readUIntBE(at + 4, 6),
      length: bytes.readUIntBE(at + 10, 6),
    }
    if (run.offset + run.length > (files[run.file]?.bodyLength ?? -1)) throw new RangeError('A run is out of bounds')
    runs.push(run)
    bodyLength += run.length
  }
  return { head: { root, rootLength: bytes.readUIntBE(18, 6), bodyLength }, files, runs }
}

/** Gives the runs that make up any range of a body. */
export function runFinder(runs: Run[]): (start: number, end: number) => Generator<Run> {
  let total = 0
  const ends = runs.map(({ length }) => (total += length))
  return function* (start, end) {
    let [low, high] = [0, runs.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if ((ends[middle] as number) <= start) low = middle + 1
      else high = middle
    }
    for (let at = start; at < end; low++) {
      const run = runs[low]
      if (!run) throw new CarpinError('invalid_car', `The CAR is cut short at byte ${at} of its body`)
      const left = (ends[low] as number) - at
      const length = Math.min(left, end - at)
      yield { file: run.file, offset: run.offset + run.length - left, length }
      at += length
    }
  }
}

/** The bytes of these files that no run of these maps points at. */
export function unusedBytes(maps: CarMap[], names: ReadonlySet<string>): number {
  const lenders = new Map<string, { bodyLength: number; used: Run[] }>()
  for (const { files, runs } of maps) {
    for (const run of runs) {
      const { name, bodyLength } = files[run.file] as MappedFile
      if (!names.has(name)) continue
      const lender = lenders.get(name) ?? { bodyLength, used: [] }
      lender.used.push(run)
      lenders.set(name, lender)
    }
  }
  let bytes = 0
  for (const { bodyLength, used } of lenders.values()) {
    let end = 0
    for (const { offset, length } of used.sort((a, b) => a.offset - b.offset)) {
      bytes += Math.max(0, offset - end)
      end = Math.max(end, offset + length)
    }
    bytes += bodyLength - end
  }
  return bytes
}
