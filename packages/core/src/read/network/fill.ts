import { inlineBlock } from '../../format/car/hash.ts'
import { isLeafCodec } from '../../format/car/links.ts'
import { PackedSet } from '../../format/car/packed-set.ts'
import { claimedSize } from '../../format/unixfs/read/node.ts'
import { walkBelow } from '../../format/unixfs/read/walk.ts'
import type { Wanted } from '../../format/unixfs/read/wanted.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import { Lane } from './lane.ts'
import type { Session } from './session.ts'

const maxLanes = 16

const present = new Uint8Array()

/**
 * Gets all that can be had of the DAG below `top`. One answer serves the walk while it lasts, and the gaps that it
 * leaves are fetched side by side. It then throws `unretrievable` for what nobody gave.
 */
export async function fill(session: Session, top: Wanted, topLane?: Lane): Promise<void> {
  const { maxSize } = session.options
  const visited = new PackedSet()
  const helpers = new Set<Promise<void>>()
  let size = 0

  /** Gives a block that needs no fetching. An empty array stands for a leaf whose size does not matter. */
  async function loadLocal({ cid }: Wanted, isComing: boolean): Promise<Uint8Array | undefined> {
    if (session.sink.has(cid))
      return maxSize === undefined && isLeafCodec(cid.code) ? present : session.sink.getBlock(cid)
    const bytes = isComing ? undefined : await session.stored.getBlock(cid)
    if (bytes) await session.keep({ cid, bytes })
    return bytes
  }

  async function fillBelow(start: Wanted, lane: Lane): Promise<void> {
    const load = async (wanted: Wanted): Promise<Uint8Array | undefined> => {
      session.signal.throwIfAborted()
      if (wanted !== start && !visited.add(wanted.cid.bytes)) return undefined
      const isComing = lane.covers(wanted)
      const local = inlineBlock(wanted.cid) ?? (await loadLocal(wanted, isComing))
      if (local) return local
      if (isComing || wanted === start || helpers.size + 1 >= maxLanes) return lane.pull(wanted)
      const helper = fillBelow(wanted, new Lane(session))
        .catch(() => {})
        .finally(() => helpers.delete(helper))
      helpers.add(helper)
      return undefined
    }
    try {
      for await (const { wanted, bytes } of walkBelow(start, load)) {
        if (!wanted.parent) session.total ??= claimedSize(wanted, bytes)
        size += bytes.length
        if (size > (maxSize ?? Infinity)) throw new TooLarge(session, maxSize ?? 0)
      }
    } catch (error) {
      session.fail(error)
    } finally {
      lane.close()
    }
  }

  await fillBelow(top, topLane ?? new Lane(session)).catch(() => {})
  while (helpers.size > 0) await Promise.all(helpers)
  session.signal.throwIfAborted()
  if (session.gapCount > 0) throw session.unretrievable()
}

export class TooLarge extends CarpinError {
  constructor(session: Session, maxSize: number) {
    const { maxSizeIs } = session.options
    const limit = formatSize(maxSize) + (maxSizeIs ? `, which is ${maxSizeIs}` : '')
    super('limit_exceeded', `${session.root} is larger than the limit of ${limit}`)
  }
}
