import type { CID } from 'multiformats/cid'
import { PackedSet, withRoom } from '../../format/car/packed-set.ts'
import { entityOf, type Wanted } from '../../format/unixfs/read/wanted.ts'

const keyOf = (cid: CID): Uint8Array => cid.multihash.bytes
const nameIn = (folder: number, name: string): Uint8Array => Buffer.from(`${folder}/${name}`)

/**
 * The files and folders of the roots that were read, in about 100 bytes each and no object. With it, most links are
 * checked with no second reading of a CAR, which may have been evicted by then.
 */
export class Atlas<Holder> {
  readonly #entries = new PackedSet()
  readonly #holders: Holder[] = []
  #isSettled = new Uint8Array(64)
  /** Each name in each folder, and by its number the entry that it leads to. */
  readonly #names = new PackedSet()
  #named = new Uint32Array(64)

  /** False for an entry that was met before. */
  meet({ cid, parent, names }: Pick<Wanted, 'cid' | 'parent' | 'names'>, holder: Holder): boolean {
    const isNew = this.#entries.add(keyOf(cid))
    if (isNew) this.#holders.push(holder)
    const name = names?.length === 1 ? names[0] : undefined
    this.#named = withRoom(this.#named, this.#names.size + 1)
    if (parent && name !== undefined && this.#names.add(nameIn(this.#numberOf(entityOf(parent).cid), name))) {
      this.#named[this.#names.size - 1] = this.#numberOf(cid)
    }
    return isNew
  }

  /** Notes that it is a file which no link could give a reason to read. */
  settle(cid: CID): void {
    this.#isSettled = withRoom(this.#isSettled, this.#entries.size)
    this.#isSettled[this.#numberOf(cid)] = 1
  }

  /** The first root that it was met in, or as. */
  holderOf(cid: CID): Holder | undefined {
    return this.#holders[this.#numberOf(cid)]
  }

  /** Whether the path is known to exist, and to end at a file that is settled. */
  isSettled(cid: CID, path = ''): boolean {
    let entry = this.#numberOf(cid)
    for (const name of path === '' ? [] : path.split('/'))
      entry = this.#named[this.#names.indexOf(nameIn(entry, name))] ?? -1
    return this.#isSettled[entry] === 1
  }

  #numberOf(cid: CID): number {
    return this.#entries.indexOf(keyOf(cid))
  }
}
