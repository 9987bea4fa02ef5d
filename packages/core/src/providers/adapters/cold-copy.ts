// What the providers that keep `<root>.car` as it was sent have in common.

import { CID } from 'multiformats/cid'
import { inlineBlock } from '../../format/car/hash.ts'
import { codecs } from '../../format/car/links.ts'
import { readCar } from '../../format/car/read.ts'
import type { ByteRange } from '../../format/car/types.ts'
import { parseCid, tryParseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError, hasCode } from '../../util/errors.ts'
import type { ProviderLimits, ReadBlockCall } from '../provider.ts'

export const coldLimits: ProviderLimits = { servesIpfs: false, idempotent: true }

const sha256Code = 0x12
/** A header that spells the root the other way shifts every block by this much. */
const spellingShift = 2

/** The spellings under which a root may be kept, the given one first. */
export function spellingsOf(root: string): string[] {
  const { code, multihash, version } = parseCid(root)
  const v1 = CID.createV1(code, multihash).toString()
  if (code !== codecs.dagPb || multihash.code !== sha256Code || multihash.size !== 32) return [v1]
  const v0 = CID.create(0, code, multihash).toString()
  return version === 0 ? [v0, v1] : [v1, v0]
}

/** The root that a file or key such as `bafy....car` names. */
export function rootInName(name: string): string | undefined {
  const stem = name.slice(0, -'.car'.length)
  const cid = name.endsWith('.car') ? tryParseCid(stem) : undefined
  return cid && spellingsOf(stem).includes(stem) ? stem : undefined
}

/** Streams a root's CAR from whichever spelling it is kept under. `open` throws `not_found` for a missing one. */
export async function* readAnySpelling(
  provider: string,
  root: string,
  open: (spelling: string) => AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  for (const spelling of spellingsOf(root)) {
    try {
      return yield* open(spelling)
    } catch (error) {
      if (!hasCode(error, 'not_found')) throw error
    }
  }
  throw new CarpinError('not_found', `${provider} does not hold ${root}`)
}

type ReadRange = (range?: ByteRange) => AsyncIterable<Uint8Array>

/** A block follows its multihash, which shows whether the CAR is laid out as expected. */
async function readAt(cid: CID, read: ReadRange, offset: number, length: number): Promise<Uint8Array | undefined> {
  const label = cid.multihash.bytes
  const range = { start: Math.max(0, offset - label.length - spellingShift), end: offset + length + spellingShift }
  const bytes = Buffer.concat(await collect(read(range)))
  const labelAt = bytes.subarray(0, label.length + 2 * spellingShift).indexOf(label)
  const start = labelAt + label.length
  return labelAt < 0 || start + length > bytes.length ? undefined : bytes.subarray(start, start + length)
}

/** One small ranged read where the block is at `location`, and otherwise a pass over the CAR. */
export async function readBlockOfCar(
  cid: CID,
  read: ReadRange,
  { location, signal }: ReadBlockCall,
): Promise<Uint8Array | undefined> {
  try {
    const found = location && (await readAt(cid, read, location.offset, location.length))
    if (found) return found
    for await (const block of readCar(read(), { signal, verify: false })) {
      if (Buffer.compare(block.cid.multihash.bytes, cid.multihash.bytes) === 0) return block.bytes
    }
    return inlineBlock(cid)
  } catch (error) {
    if (hasCode(error, 'not_found', 'invalid_car')) return undefined
    throw error
  }
}
