import type { CID } from 'multiformats/cid'
import type { CarpinError } from '../../util/errors.ts'

export interface Block {
  cid: CID
  bytes: Uint8Array
}

/** Bytes from `start` up to, but without, `end`. */
export interface ByteRange {
  start: number
  end?: number | undefined
}

/** Gives verified blocks, found by multihash. */
export interface BlockSource {
  getBlock(cid: CID, options?: { signal?: AbortSignal | undefined }): Promise<Uint8Array | undefined>
}

/** One whole DAG as a CARv1: one root, blocks in depth-first pre-order, none twice. */
export interface Car {
  root: CID
  /** The CAR's length in bytes. */
  size: number
  blocks: number
  /** Streams the CAR or a part of it. May be called any number of times. */
  read(range?: ByteRange): AsyncIterable<Uint8Array>
}

/** What a CAR says of one block. */
export interface OutlinedSection {
  version: number
  codec: number
  hashCode: number
  digest: Uint8Array
  /** Where the block starts, counted from the first byte of the root's block. */
  offset: number
  length: number
}

/** A CAR that is made from files as it is read, which throws `input_changed` if one has changed. Listing it reads nothing. */
export interface OutlinedCar extends Car {
  rootLength: number
  /** Why a file could not be read, once one could not. */
  readonly failure?: CarpinError | undefined
  /** In the CAR's order. */
  sections(): Iterable<OutlinedSection>
}
