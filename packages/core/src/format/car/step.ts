import { CID } from 'multiformats/cid'
import { detachCid } from './frames.ts'
import type { Link } from './links.ts'

/** A block, and the way by which the walk first came to it. */
export interface Visit extends Link {
  parent: Visit | undefined
  depth: number
  /** Which of the parent's links it is. */
  index: number
}

/** A CID object weighs some 600 bytes. One of many that wait is kept as the text of its bytes instead. */
export type KeptCid = CID | string

export const packCid = ({ bytes }: CID): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')

export const unpackCid = (cid: KeptCid): CID =>
  typeof cid === 'string' ? CID.decode(new Uint8Array(Buffer.from(cid, 'latin1'))) : cid

export class Step implements Visit {
  readonly name: string | undefined
  readonly parent: Step | undefined
  readonly depth: number
  readonly index: number
  #cid: KeptCid

  constructor(cid: CID, name?: string, parent?: Step, index = 0) {
    this.#cid = cid
    this.name = name
    this.parent = parent
    this.depth = parent ? parent.depth + 1 : 0
    this.index = index
  }

  get cid(): CID {
    return unpackCid(this.#cid)
  }

  /** Lets go of the block that its CID is a view of, before the walk goes below it. */
  keep(packed: boolean): void {
    this.#cid = packed ? packCid(this.cid) : detachCid(this.cid)
  }
}
