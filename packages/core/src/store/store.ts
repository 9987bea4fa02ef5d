import type { CID } from 'multiformats/cid'
import type { BlockSource, Car, OutlinedCar } from '../format/car/types.ts'
import type { Crew } from '../pack/disk/crew.ts'
import type { CallOptions } from '../util/progress.ts'
import type { Backend } from './backend.ts'
import type { StoreParts } from './parts.ts'

/** A whole DAG that the store holds or once held. */
export interface RootRecord {
  /** As it was first spelled. */
  cid: string
  size: number
  blocks: number
  largestBlock: { cid: string; size: number }
  /** False once it is evicted. Its block list stays. */
  stored: boolean
}

/** Runs the reading of a block, given its length, when it sees fit. */
export type PaceRead = <T>(length: number, read: () => Promise<T>) => Promise<T>

export interface GetBlockOptions {
  signal?: AbortSignal | undefined
  /** Hashes a large block. */
  crew?: Crew
  pace?: PaceRead | undefined
}

/** A stored CAR that nothing evicts until it is released. Its `root`, and the header that it streams, are spelled as asked for. */
export interface HeldCar extends Car, BlockSource {
  record: RootRecord
  getBlock(cid: CID, options?: GetBlockOptions): Promise<Uint8Array | undefined>
  release(): Promise<void>
}

export interface ListedBlock {
  cid: CID
  /** Where its bytes lie in the CAR. */
  offset: number
  length: number
}

export interface BlockList {
  count: number
  root: ListedBlock
  /** Blocks by their place in the list, for sampling. */
  at(index: number): Promise<ListedBlock>
  all(): AsyncIterable<ListedBlock>
  close(): Promise<void>
}

/** Where a partial DAG waits, over restarts, for its gaps to be filled. One caller has it at a time. */
export interface Staging extends BlockSource {
  /** Bytes on disk. */
  readonly size: number
  has(cid: CID): boolean
  /** The caller has verified the block. */
  put(cid: CID, bytes: Uint8Array): Promise<void>
  /** Puts the DAG in order and stores it. Throws `incomplete_dag`, naming a missing block, unless it is whole. */
  commit(options?: CallOptions): Promise<HeldCar>
  /** Keeps the blocks for a later run. */
  close(): Promise<void>
  discard(): Promise<void>
}

export interface StagingOptions extends CallOptions {
  /** Told, before the disk is used, how many bytes this root will then take up. It may throw to stop that, or give a promise, after which it is told again. */
  beforeGrowth?: ((bytes: number, cause: 'block' | 'reorder') => Promise<void> | undefined) | undefined
  /** False by default where there is a `beforeGrowth`. */
  mayBorrow?: boolean | undefined
}

export interface OpenOptions {
  /** For a caller that only reads. It gets every byte, and a short read costs no lock, so the CAR may be evicted under it. */
  readOnly?: boolean | undefined
}

export interface CheckOptions extends CallOptions {
  /** Hashes this many random blocks instead of the whole CAR. */
  sample?: number | undefined
}

/** `absent`: never stored, or evicted. `damaged` covers a file that is gone. `bad_list`: evicted, and its index is damaged. */
export type CarCheck = { state: 'whole' | 'absent'; blocks: number } | { state: 'damaged' | 'bad_list'; reason: string }

export interface RebuildOptions extends CallOptions {
  /** Hashes every CAR, and not only those without a fitting index. */
  verify?: boolean | undefined
  /** Awaited before the store is taken over from another ledger. */
  beforeTakeOver?: (() => Promise<unknown>) | undefined
  /** Awaited before a root that the ledger lacks, or has as evicted, is recorded: the time to give it a pin. */
  beforeAdopt?: ((root: CID) => Promise<void>) | undefined
}

/** What was found among a store's files. */
export interface Inventory {
  cars: number
  bytes: number
  /** Indexes of CARs that were evicted. */
  blockLists: number
  /** Files that were passed over, and left as they are. */
  damaged: { name: string; reason: string }[]
}

export interface AddOptions extends CallOptions {
  /** It borrows nothing, so that it takes up its own size and no more. */
  whole?: boolean | undefined
}

/** What the store calls around each addition. */
export interface Admission {
  /** Throws `no_space` if the disk has only the room left that freeing space needs. */
  makeRoom(signal?: AbortSignal): Promise<void>
  added(bytes: number): Promise<void>
}

export interface Store extends BlockSource {
  /** Finds a block in any stored CAR, and takes a damaged one for missing. */
  getBlock(cid: CID, options?: GetBlockOptions): Promise<Uint8Array | undefined>
  /** A local folder for this process's temporary files. What a dead process left is swept away. */
  scratchFolder(): Promise<string>
  /** Stores the ordered, whole CAR that `write` makes at the path that it is given. The CAR is on disk on return, and its record with the next `ledger.durable()`. */
  add(write: (path: string) => Promise<{ root: CID }>, options?: AddOptions): Promise<HeldCar>
  /** The same for a CAR that is costly to read. Of what the store has already, it only hashes a sample. */
  addOutlined(car: OutlinedCar, options?: CallOptions): Promise<HeldCar>
  /** Verifies CARs (v1 or v2) as one, in any order, and stores one CAR for each root. Stores nothing unless all are whole. */
  importCar(source: CarSources, options?: ImportOptions): Promise<HeldCar[]>
  /** Waits until nobody else has this root's staging. */
  openStaging(root: CID, options?: StagingOptions): Promise<Staging>
  /** Unfinished fetches, by their root's key. */
  staged(): Promise<{ key: string | undefined; size: number }[]>
  /** The size of one of them, or 0. */
  stagedSize(key: string): Promise<number>
  /** Removes one of them, unless somebody has it open. */
  dropStaged(key: string): Promise<void>
  open(root: CID | string, options?: OpenOptions): Promise<HeldCar | undefined>
  describe(root: CID | string): Promise<RootRecord | undefined>
  /** The keys of up to 1,000 roots, stored or evicted, that contain this block. */
  rootsHolding(cid: CID): Promise<string[]>
  /** Every block but those in identity CIDs. Offsets are those of the CAR that spells its root as `root` does. */
  blockList(root: CID | string): Promise<BlockList | undefined>
  /** One entry of that list, without reading the rest. */
  locate(root: CID | string, cid: CID): Promise<ListedBlock | undefined>
  /** The blocks of `root` that `base` lacks under the same CID, in the CAR's order. Undefined unless both have a list. */
  blocksLacking(root: CID | string, base: CID | string): Promise<ListedBlock[] | undefined>
  check(root: CID | string, options?: CheckOptions): Promise<CarCheck>
  /** Checks a CAR in full and, if it is damaged, moves its good blocks to staging and drops it. False if it stays. */
  dropDamaged(root: CID | string, options?: CallOptions): Promise<boolean>
  /** Makes the ledger's roots and locator, and any missing index, agree with the store's files. Safe to repeat. */
  rebuild(options?: RebuildOptions): Promise<Inventory>
  backend: Backend
  /** For `space/`, which decides what leaves the store. */
  parts: StoreParts
  close(): Promise<void>
}

export type CarSources = string | AsyncIterable<Uint8Array> | readonly (string | AsyncIterable<Uint8Array>)[]

export interface ImportOptions extends CallOptions {
  /** `namedBy` has the first source to name each root. The unreached blocks are not stored. */
  onVerified?: ((found: { namedBy: unknown[]; unreachedBlocks: number }) => void) | undefined
}
