import type { CID } from 'multiformats/cid'
import { parseAddress } from '../../format/address.ts'
import type { ByteRange } from '../../format/car/types.ts'
import { fileGoal, readEntry } from '../../format/unixfs/read/entry.ts'
import { resolveLimits } from '../../format/unixfs/read/limits.ts'
import { resolvePath } from '../../format/unixfs/read/resolve.ts'
import { placeOf, wantRoot } from '../../format/unixfs/read/wanted.ts'
import { networkSettings, type RetrievalSettings } from '../../read/settings.ts'
import { CarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import { FetchedBlocks } from './fetched-blocks.ts'

/** Its requests end when `signal` aborts. */
export async function* readVerified(
  path: CID | string,
  options: RetrievalSettings & CallOptions & { range?: ByteRange | undefined },
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const address = parseAddress(path)
  if (![options.gateways ?? [], options.routers ?? []].every(Array.isArray)) {
    throw new CarpinError('invalid_argument', 'gateways and routers each take a list of URLs')
  }
  const { range = { start: 0 }, onProgress } = options
  const limits = resolveLimits(options.retrieval?.limits)
  const blocks = new FetchedBlocks(networkSettings(options), signal)
  const found = await resolvePath(blocks, wantRoot(address.root, { ...fileGoal(options.range), path: address.path }))
  if (found.node.type === 'folder') {
    throw new CarpinError('invalid_argument', `${placeOf(found.wanted)} is a folder`, { hint: 'Name a file in it.' })
  }
  const total = Math.min(range.end ?? Infinity, found.node.size) - range.start
  let bytes = 0
  for await (const piece of readEntry(blocks, found, range, limits)) {
    signal.throwIfAborted()
    bytes += piece.length
    onProgress?.({ phase: 'fetch', bytes, total })
    // A copy, since the block may be needed again, and the caller may change or transfer what it gets.
    yield new Uint8Array(piece)
  }
}
