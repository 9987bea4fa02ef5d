import type { CID } from 'multiformats/cid'
import { allocate, concat } from '#platform'
import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { decodeHeader, decodeSectionCid, invalidCar, maxVarintLength, readLength, refuseLookalike } from './frames.ts'
import { verifyBlock } from './hash.ts'
import type { Block } from './types.ts'

export const maxHeaderSize = 2 ** 20
export const maxBlockSize = 8 * 2 ** 20
/** Room for the CID of any hash that can be verified. */
const cidAllowance = 128
const v2HeaderLength = 40

export interface CarBlock extends Block {
  /** Where `bytes` starts, counted from the first byte of the input. */
  offset: number
}

export interface ParseOptions {
  maxBlockSize?: number | undefined
  /** False only for a CAR whose blocks were verified before. */
  verify?: boolean | undefined
  /** Told the length of a header or section before any memory is taken for it. It may throw. */
  onLength?: ((length: number) => void) | undefined
}

/**
 * Parses and verifies a CARv1 or v2 that is pushed to it in chunks of any size. A block is a view of its chunk where
 * it lies within one, so a chunk must not be changed after it is pushed.
 */
export class CarParser {
  /** Set once the header has been read. */
  roots: CID[] | undefined
  version: 1 | 2 = 1
  /** Bytes taken so far. */
  position = 0
  /** Where the header, or else the last block that was given, ends. */
  wholeUpTo = 0
  readonly #maxBlockSize: number
  readonly #verify: boolean
  readonly #onLength: ParseOptions['onLength']
  /** A CARv2 wraps a CARv1, with padding before it and an index after it. */
  #payloadStart = 0
  #payloadEnd = Number.POSITIVE_INFINITY
  #inV2Header = false
  /** The start of a length that a chunk's end cut. */
  #cutLength: Uint8Array = new Uint8Array(0)
  /** The length of the header or section being read, and 0 between two. */
  #frameLength = 0
  #frame: Uint8Array | undefined
  #filled = 0

  constructor(options: ParseOptions = {}) {
    this.#maxBlockSize = options.maxBlockSize ?? maxBlockSize
    this.#verify = options.verify ?? true
    this.#onLength = options.onLength
  }

  /** Gives the blocks that this chunk completes. Take them all before the next push. */
  *push(chunk: Uint8Array): Generator<CarBlock> {
    const base = this.position
    const chunkEnd = base + chunk.length
    if (base === 0) refuseLookalike(chunk)
    while (this.position < chunkEnd) {
      if (this.position >= this.#payloadEnd) this.position = chunkEnd
      else if (this.position < this.#payloadStart) this.position = Math.min(chunkEnd, this.#payloadStart)
      else if (this.#frameLength === 0) this.#takeLength(chunk, this.position - base)
      else {
        const frame = this.#takeFrame(chunk, this.position - base)
        if (!frame) continue
        if (this.roots) yield this.#readBlock(frame)
        else if (this.#inV2Header) this.#readV2Header(frame)
        else this.#readHeader(frame)
      }
    }
  }

  /** Throws if the input stopped short. A CARv1 that is cut between two blocks shows only as an incomplete DAG. */
  end(): CID[] {
    if (this.position === 0) throw invalidCar('it is empty')
    if (!this.roots) throw invalidCar(`it ends at byte ${this.position}, inside its header`)
    const short = this.version === 2 && this.position < this.#payloadEnd
    if (short || this.#frameLength > 0 || this.#cutLength.length > 0) {
      throw new CarpinError('invalid_car', `The CAR is cut short: it ends at byte ${this.position}, inside a block`, {
        hint: 'Download or export it again.',
      })
    }
    return this.roots
  }

  #takeLength(chunk: Uint8Array, at: number): void {
    const carried = this.#cutLength.length
    const joined = carried > 0 && concat([this.#cutLength, chunk.subarray(at, at + maxVarintLength)])
    const length = joined ? readLength(joined, 0) : readLength(chunk, at)
    if (!length) {
      this.#cutLength = joined || chunk.subarray(at)
      this.position += chunk.length - at
      return
    }
    if (joined) this.#cutLength = new Uint8Array(0)
    const start = this.position - carried
    this.position = start + length.width
    if (!this.roots && (length.value === 0 || length.value > maxHeaderSize)) {
      throw invalidCar(`it declares a header of ${length.value} bytes, and the limit is ${formatSize(maxHeaderSize)}`)
    }
    if (length.value === 0) {
      throw invalidCar(`the section at byte ${start} is empty`, {
        hint: `If only zeros follow, as in a Filecoin piece, keep just the first ${start} bytes.`,
      })
    }
    if (this.roots && length.value > this.#maxBlockSize + cidAllowance) {
      throw new CarpinError(
        'limit_exceeded',
        `The CAR declares a block of ${length.value} bytes at byte ${start}, and the limit is ${this.#maxBlockSize}`,
      )
    }
    if (this.position + length.value > this.#payloadEnd) {
      throw invalidCar(`the section at byte ${start} runs past the end that its header declares`)
    }
    this.#onLength?.(length.value)
    this.#frameLength = length.value
  }

  #takeFrame(chunk: Uint8Array, at: number): Uint8Array | undefined {
    const piece = chunk.subarray(at, at + this.#frameLength - this.#filled)
    this.position += piece.length
    let frame = piece
    if (piece.length < this.#frameLength) {
      this.#frame ??= allocate(this.#frameLength)
      this.#frame.set(piece, this.#filled)
      this.#filled += piece.length
      if (this.#filled < this.#frameLength) return undefined
      frame = this.#frame
    }
    this.#frame = undefined
    this.#frameLength = this.#filled = 0
    return frame
  }

  #readHeader(frame: Uint8Array): void {
    const header = decodeHeader(frame)
    if (header.version === 1) {
      this.roots = header.roots
      this.wholeUpTo = this.position
      return
    }
    if (this.version === 2) throw invalidCar('one CARv2 is wrapped in another')
    this.version = 2
    this.#inV2Header = true
    this.#frameLength = v2HeaderLength
  }

  #readV2Header(frame: Uint8Array): void {
    const view = new DataView(frame.buffer, frame.byteOffset, frame.length)
    this.#inV2Header = false
    this.#payloadStart = Number(view.getBigUint64(16, true))
    this.#payloadEnd = this.#payloadStart + Number(view.getBigUint64(24, true))
    const inOrder = this.position <= this.#payloadStart && this.#payloadStart < this.#payloadEnd
    if (!inOrder || !Number.isSafeInteger(this.#payloadEnd)) throw invalidCar('its CARv2 header points to no data')
  }

  #readBlock(frame: Uint8Array): CarBlock {
    const cid = decodeSectionCid(frame, this.wholeUpTo)
    const bytes = frame.subarray(cid.bytes.length)
    if (this.#verify) verifyBlock(cid, bytes)
    this.wholeUpTo = this.position
    return { cid, bytes, offset: this.position - bytes.length }
  }
}
