import { CID } from 'multiformats/cid'
import { encodeHeader, encodeSectionHead } from '../format/car/encode.ts'
import { decodeHeader, invalidCar, maxVarintLength, readLength } from '../format/car/frames.ts'
import type { OutlinedSection } from '../format/car/types.ts'
import type { StoredFile } from './backend.ts'

/** Room for the header and first CID of any stored CAR, and for the head of any section. */
const smallWindow = 4096
const largeWindow = 512 * 1024

/**
 * `Qm...` and `bafy...` spell one root in different lengths. The body of a CAR, from the root block's first byte on,
 * is the same for both, so offsets are counted from there.
 */
export interface CarHead {
  root: CID
  rootLength: number
  bodyLength: number
}

/** Everything before the body. */
export function encodeHead(root: CID, rootLength: number): Buffer {
  return Buffer.concat([encodeHeader(root), encodeSectionHead(root, rootLength)])
}

export async function readHead(file: StoredFile): Promise<CarHead> {
  const bytes = await file.read(0, Math.min(file.size, smallWindow))
  const length = readLength(bytes, 0)
  if (!length) throw invalidCar('it is empty')
  const headerEnd = length.width + length.value
  const header = decodeHeader(bytes.subarray(length.width, headerEnd))
  const root = header.version === 1 ? header.roots[0] : undefined
  const rootLength = (readLength(bytes, headerEnd)?.value ?? 0) - (root?.bytes.length ?? 0)
  const head = root && rootLength >= 0 ? encodeHead(root, rootLength) : undefined
  if (!root || !head?.equals(bytes.subarray(0, head.length))) {
    throw invalidCar('it does not start with one root and its block')
  }
  return { root, rootLength, bodyLength: file.size - head.length }
}

function inspectCid(bytes: Uint8Array, at: number): ReturnType<typeof CID.inspectBytes> {
  try {
    return CID.inspectBytes(bytes)
  } catch (error) {
    throw invalidCar(`the section at byte ${at} does not start with a CID`, { cause: error })
  }
}

/**
 * Goes through a stored CAR's sections without hashing them, and without reading large blocks at all. A digest is good
 * until the next section, and empty for an identity CID.
 */
export async function scanSections(
  file: StoredFile,
  head: CarHead,
  onSection: (section: OutlinedSection) => void,
  signal?: AbortSignal,
): Promise<void> {
  const bodyStart = file.size - head.bodyLength
  let at = encodeHeader(head.root).length
  for (let lastLength = 0; at < file.size; ) {
    signal?.throwIfAborted()
    const base = at
    const end = Math.min(file.size, base + (lastLength > largeWindow / 8 ? smallWindow : largeWindow))
    const window = await file.read(base, end)
    do {
      const length = readLength(window, at - base)
      if (!length || at + length.width + length.value > file.size) throw invalidCar(`it is cut short after byte ${at}`)
      const cidStart = at - base + length.width
      const cid = inspectCid(window.subarray(cidStart, cidStart + 32), at)
      const inline = cid.multihashCode === 0
      if (cid.size > length.value || (!inline && (cid.digestSize < 20 || cid.digestSize > 64))) {
        throw invalidCar(`the section at byte ${at} does not start with a CID`)
      }
      const cidEnd = cidStart + cid.size
      lastLength = length.value - cid.size
      onSection({
        version: cid.version,
        codec: cid.codec,
        hashCode: cid.multihashCode,
        digest: window.subarray(inline ? cidEnd : cidEnd - cid.digestSize, cidEnd),
        offset: base + cidEnd - bodyStart,
        length: lastLength,
      })
      at += length.width + length.value
    } while (at < end && (end === file.size || at + maxVarintLength + 128 <= end))
  }
}
