import * as dagCbor from '@ipld/dag-cbor'
import { CID } from 'multiformats/cid'
import { CarpinError } from '../../../util/errors.ts'
import { codecs } from '../../car/links.ts'
import { findEntry } from './folder.ts'
import { type DagNode, decodeNode, type Loaded, malformed } from './node.ts'
import { type Blocks, type Goal, nodeKey, placeOf, type Wanted } from './wanted.ts'

interface Codec {
  encode(value: unknown): Uint8Array
  decode(bytes: Uint8Array): unknown
}

/** The end of a path. */
export interface Resolved extends Loaded {
  /** Set where the path ends at a value inside the block: the names that lead to it. `node` is then that value. */
  inside?: string[] | undefined
}

const linkingCodecs: Record<number, () => Promise<Codec>> = {
  [codecs.dagCbor]: async () => dagCbor,
  [codecs.dagJson]: () => import('@ipld/dag-json'),
}

// A server resolves through the same large folders again and again, and decoding them is most of the cost.
const decodedFolders = new Map<string, { node: DagNode; weight: number }>()
const [lightestCached, cacheWeight] = [1024, 2 * 2 ** 20]
let cachedWeight = 0

async function loadCached(blocks: Blocks, wanted: Wanted): Promise<Loaded> {
  const bytes = await blocks.load(wanted)
  if (bytes.length < lightestCached) return { wanted, node: decodeNode(wanted, bytes) }
  const key = nodeKey(wanted.cid)
  const cached = decodedFolders.get(key)
  const node = cached?.node ?? decodeNode(wanted, bytes)
  if (cached || node.type !== 'folder') return { wanted, node }
  decodedFolders.set(key, { node, weight: bytes.length })
  cachedWeight += bytes.length
  for (const [oldest, { weight }] of decodedFolders) {
    if (cachedWeight <= cacheWeight) break
    decodedFolders.delete(oldest)
    cachedWeight -= weight
  }
  return { wanted, node }
}

/** Reads a block, and then follows its goal's path from it. */
export async function resolvePath(blocks: Blocks, start: Wanted): Promise<Resolved> {
  let here: Resolved = await loadCached(blocks, start)
  while (here.wanted.goal.path.length > 0 && !here.inside) {
    const next = await step(blocks, here, here.wanted.goal)
    if (!next) throw noSuchName(here)
    here = 'node' in next ? next : await loadCached(blocks, next)
  }
  return here
}

/** A folder's entry of one name, or undefined. */
export async function resolveChild(blocks: Blocks, folder: Loaded, goal: Goal): Promise<Resolved | undefined> {
  const next = folder.node.type === 'folder' ? await step(blocks, folder, goal) : undefined
  return next && ('node' in next ? next : loadCached(blocks, next))
}

async function step(blocks: Blocks, { wanted, node }: Loaded, goal: Goal): Promise<Wanted | Resolved | undefined> {
  if (node.type === 'folder') return findEntry((shard) => loadCached(blocks, shard), { wanted, node }, goal)
  const codec = await linkingCodecs[wanted.cid.code]?.()
  if (!codec) return undefined
  let value: unknown
  try {
    value = codec.decode(node.data)
  } catch {
    throw malformed(wanted, 'it does not decode under its codec')
  }
  for (let used = 0; ; used++) {
    const cid = value instanceof CID ? value : undefined
    const names = goal.path.slice(0, used)
    if (cid) return { cid, goal: { ...goal, path: goal.path.slice(used) }, parent: wanted, names }
    const name = goal.path[used]
    if (name === undefined) {
      const data = codec.encode(value)
      return { wanted, node: { type: 'data', size: data.length, data }, inside: names }
    }
    if (!hasField(value, name)) throw noSuchName({ wanted, node }, used)
    value = value[name]
  }
}

function hasField(value: unknown, name: string): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return false
  return Object.prototype.propertyIsEnumerable.call(value, name)
}

function noSuchName({ wanted, node }: Loaded, used = 0): CarpinError {
  const place = [placeOf(wanted), ...wanted.goal.path.slice(0, used)].join('/')
  const name = JSON.stringify(wanted.goal.path[used])
  const kind = node.type === 'file' || node.type === 'symlink' ? ` is a ${node.type}, so it` : ''
  return new CarpinError('not_found', `${place}${kind} has no entry ${name}`)
}
