// What some CARs hold of a DAG that may not be whole.
import { setImmediate as nextTurn } from 'node:timers/promises'
import * as dagPb from '@ipld/dag-pb'
import type { CID } from 'multiformats/cid'
import { codecs, isLeafCodec } from '../../format/car/links.ts'
import { DagWalk } from '../../format/car/walk.ts'
import { linksOfFolder } from '../../format/unixfs/read/folder.ts'
import { type Limits, tooDeep, tooMany } from '../../format/unixfs/read/limits.ts'
import { type DagNode, decodeNode } from '../../format/unixfs/read/node.ts'
import { type Blocks, nodeKey, type Wanted, wantRoot, wholeDag } from '../../format/unixfs/read/wanted.ts'
import { toCarpinError } from '../../util/errors.ts'
import type { CarSet } from './car-set.ts'
import { blocksOf } from './extract.ts'
import type { InspectedEntry } from './types.ts'

const stepsPerTurn = 4096

export class Holdings {
  readonly #cars: CarSet
  readonly #limits: Limits
  readonly #signal: AbortSignal | undefined
  /** Files that lack a block. */
  readonly #incomplete = new Set<string>()
  /** Large files that lack none, which would be costly to walk for each link to them. */
  readonly #complete = new Set<string>()
  #steps = 0
  #entries = 0

  constructor(cars: CarSet, limits: Limits, signal: AbortSignal | undefined) {
    this.#cars = cars
    this.#limits = limits
    this.#signal = signal
  }

  /** Each different block from `top` down, and whether it is there. */
  async *blocksFrom(top: CID): AsyncGenerator<{ cid: CID; isHeld: boolean }> {
    const walk = new DagWalk(top)
    while (walk.current) {
      const { cid } = walk.current
      await this.#step()
      yield { cid, isHeld: this.#cars.has(cid) }
      walk.advance(isLeafCodec(cid.code) ? undefined : await this.#cars.getBlock(cid))
    }
  }

  /** The root and every path below it. A shard that is missing comes as its folder again, since its names are lost. */
  entriesOf(root: CID): AsyncGenerator<InspectedEntry> {
    return this.#under(wantRoot(root, wholeDag), '', 0)
  }

  /** The blocks, with folders that leave out whatever `entriesOf` found missing. */
  withoutMissing(): Blocks {
    const blocks = blocksOf(this.#cars)
    return {
      load: async (wanted) => {
        const bytes = await blocks.load(wanted)
        if (wanted.cid.code !== codecs.dagPb || decodeNode(wanted, bytes).type !== 'folder') return bytes
        const folder = dagPb.decode(bytes)
        const Links = folder.Links.filter(({ Hash }) => this.#cars.has(Hash) && !this.#incomplete.has(nodeKey(Hash)))
        return Links.length === folder.Links.length ? bytes : dagPb.encode(dagPb.prepare({ ...folder, Links }))
      },
    }
  }

  async *#under(wanted: Wanted, path: string, depth: number): AsyncGenerator<InspectedEntry> {
    if (depth > this.#limits.maxDepth) throw tooDeep(path, this.#limits)
    if (++this.#entries > this.#limits.maxEntries) throw tooMany('The CAR', this.#limits)
    await this.#step()
    const found = { path, cid: wanted.cid.toString() }
    const bytes = await this.#cars.getBlock(wanted.cid)
    if (!bytes) return yield { ...found, type: wanted.names ? undefined : 'folder', isMissing: true }
    let node: DagNode
    let isMissing: boolean
    try {
      node = decodeNode(wanted, bytes)
      isMissing = node.type !== 'folder' && !(await this.#isComplete(wanted.cid))
    } catch (error) {
      this.#signal?.throwIfAborted()
      return yield { ...found, type: 'data', size: bytes.length, isMissing: false, fault: toCarpinError(error).message }
    }
    if (node.type !== 'folder') {
      return yield {
        ...found,
        type: node.type,
        size: node.size,
        isMissing,
        fault: 'flaw' in node ? node.flaw : undefined,
      }
    }
    if (wanted.names) yield { ...found, type: 'folder', isMissing }
    for (const page of linksOfFolder({ wanted, node }, wholeDag, wholeDag)) {
      for (const link of page) {
        const name = link.names?.[0]
        yield* this.#under(link, name === undefined ? path : path ? `${path}/${name}` : name, depth + 1)
      }
    }
  }

  async #isComplete(top: CID): Promise<boolean> {
    const key = nodeKey(top)
    if (isLeafCodec(top.code) || this.#complete.has(key)) return true
    if (this.#incomplete.has(key)) return false
    let count = 0
    for await (const { isHeld } of this.blocksFrom(top)) {
      count++
      if (isHeld) continue
      this.#incomplete.add(key)
      return false
    }
    if (count > 16) this.#complete.add(key)
    return true
  }

  async #step(): Promise<void> {
    if (++this.#steps % stepsPerTurn === 0) await nextTurn()
    this.#signal?.throwIfAborted()
  }
}
