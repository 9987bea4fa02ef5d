import { CID } from 'multiformats/cid'
import { CarpinError } from '../../../util/errors.ts'
import { requireMemoryForJson } from '../../../util/memory-guard.ts'
import { cborField, cborLinkAt } from '../../car/cbor.ts'
import { codecs, scanLinks, signedLink } from '../../car/links.ts'
import { findEntry } from './folder.ts'
import { type DagNode, decodeNode, type Loaded, malformed, refuseFlawed } from './node.ts'
import { type Blocks, type Goal, nodeKey, placeOf, type Wanted } from './wanted.ts'

/** How a path leads through the values in one block. */
interface Values<Value> {
  top: Value
  linkIn(value: Value): CID | undefined
  field(value: Value, name: string): Value | undefined
  encode(value: Value): Uint8Array
}

/** The end of a path. */
export interface Resolved extends Loaded {
  /** Set where the path ends at a value inside the block: the names that lead to it. `node` is then that value. */
  inside?: string[] | undefined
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
  refuseFlawed({ wanted, node })
  const { code } = wanted.cid
  const block = node.data
  try {
    if (code === codecs.dagJson) {
      const { decode, encode } = await import('@ipld/dag-json')
      requireMemoryForJson(new TextDecoder().decode(block))
      return follow<unknown>({ wanted, node }, goal, {
        top: decode(block),
        linkIn: (value) => (value instanceof CID ? value : undefined),
        field: (value, name) => (hasField(value, name) ? value[name] : undefined),
        encode,
      })
    }
    if (code !== codecs.dagCbor && code !== codecs.dagJose) return undefined
    scanLinks(wanted.cid, block)
    const signed = code === codecs.dagJose && goal.path[0] === 'link' && signedLink(block)
    if (signed) return { cid: signed, goal: { ...goal, path: goal.path.slice(1) }, parent: wanted, names: ['link'] }
    return follow({ wanted, node }, goal, {
      top: block,
      linkIn: cborLinkAt,
      field: cborField,
      encode: (value) => value,
    })
  } catch (error) {
    if (error instanceof CarpinError && error.code !== 'invalid_block') throw error
    throw malformed(wanted, 'it does not decode under its codec')
  }
}

function follow<Value>({ wanted, node }: Loaded, goal: Goal, values: Values<Value>): Wanted | Resolved {
  for (let used = 0, value = values.top; ; used++) {
    const cid = values.linkIn(value)
    const names = goal.path.slice(0, used)
    if (cid) return { cid, goal: { ...goal, path: goal.path.slice(used) }, parent: wanted, names }
    const name = goal.path[used]
    if (name === undefined) {
      const data = values.encode(value)
      return { wanted, node: { type: 'data', size: data.length, data }, inside: names }
    }
    const inner = values.field(value, name)
    if (inner === undefined) throw noSuchName({ wanted, node }, used)
    value = inner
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
