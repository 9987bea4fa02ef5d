import * as dagCbor from '@ipld/dag-cbor'
import { CID } from 'multiformats/cid'
import { compare } from '#platform'
import { CarpinError } from '../../util/errors.ts'

export function invalidCar(reason: string, options?: { cause?: unknown; hint?: string }): CarpinError {
  return new CarpinError('invalid_car', `Not a valid CAR: ${reason}`, options)
}

const noHeader = 'it does not start with a CAR header'

/** What is often taken for a CAR, by its first bytes. No CAR starts so: a map follows the length of its header. */
const lookalikes: [start: string, kind: string, hint: string][] = [
  ['\x1f\x8b\x08', 'compressed with gzip', 'Decompress it first, with gunzip.'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd', 'Decompress it first, with unzstd.'],
  ['PK\x03\x04', 'a zip archive', 'Take the CAR out of it first.'],
]

export function refuseLookalike(start: Uint8Array): void {
  const text = String.fromCharCode(...start.subarray(0, 8))
  const [, kind, hint] = lookalikes.find(([magic]) => text.startsWith(magic)) ?? []
  if (hint) throw invalidCar(`${noHeader}, and is ${kind}`, { hint })
  if (/^[\t\n\r -~]{8}$/.test(text)) {
    throw invalidCar(`${noHeader}, but with text`, {
      hint: 'It may be a page or an error that was saved in its place. A gateway gives a CAR for ?format=car.',
    })
  }
}

/** Seven bytes hold any length up to 2^49, far past every limit. */
export const maxVarintLength = 7

/** Reads the length that leads a header or section, and how many bytes it took. Undefined if the bytes end first. */
export function readLength(bytes: Uint8Array, start: number): { value: number; width: number } | undefined {
  let value = 0
  for (let width = 1; width <= maxVarintLength; width++) {
    const byte = bytes[start + width - 1]
    if (byte === undefined) return undefined
    value += (byte & 0x7f) * 128 ** (width - 1)
    if (byte >= 0x80) continue
    if (byte === 0 && width > 1) throw invalidCar('a length is padded with zeros')
    return { value, width }
  }
  throw invalidCar('a length is impossibly large')
}

export type Header = { version: 1; roots: CID[] } | { version: 2 }

export function decodeHeader(bytes: Uint8Array): Header {
  let header: { version?: unknown; roots?: unknown } | null
  try {
    header = dagCbor.decode(bytes)
  } catch (error) {
    throw invalidCar(noHeader, { cause: error })
  }
  if (typeof header?.version !== 'number') throw invalidCar(noHeader)
  if (header.version === 2) return { version: 2 }
  if (header.version !== 1) throw invalidCar(`version ${header.version} is unknown`)
  const roots = Array.isArray(header.roots) ? header.roots.map((root) => CID.asCID(root)) : [null]
  if (!roots.every((root) => root !== null)) throw invalidCar('the roots in its header are not a list of CIDs')
  return { version: 1, roots: roots.map(detachCid) }
}

/** Reads the CID that leads a section. `at` is the section's place in the CAR, for the error. */
export function decodeSectionCid(section: Uint8Array, at: number): CID {
  try {
    const [cid, rest] = CID.decodeFirst(section)
    const length = section.length - rest.length
    if (compare(cid.bytes, section.subarray(0, length)) !== 0) throw new Error('not in its shortest form')
    return cid
  } catch (error) {
    if (isHeader(section)) {
      throw invalidCar(`another CAR starts at byte ${at}`, { hint: 'Give each CAR as a file of its own, not joined.' })
    }
    throw invalidCar(`the section at byte ${at} does not start with a CID`, { cause: error })
  }
}

function isHeader(section: Uint8Array): boolean {
  try {
    decodeHeader(section)
    return true
  } catch {
    return false
  }
}

/** A decoded CID is a view that keeps its whole source in memory. This one is safe to keep. */
export function detachCid(cid: CID): CID {
  return CID.decode(Uint8Array.from(cid.bytes))
}
