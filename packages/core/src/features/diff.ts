// The two sides of a diff: each a version, other content by its address, or a path on disk.

import { parseAddress } from '../format/address.ts'
import { diffTrees, type Tree } from '../format/unixfs/read/diff.ts'
import { resolveLimits } from '../format/unixfs/read/limits.ts'
import { resolvePath } from '../format/unixfs/read/resolve.ts'
import { oneBlock, wantRoot } from '../format/unixfs/read/wanted.ts'
import type { Change } from '../format/unixfs/types.ts'
import { defaultProfile } from '../format/unixfs/write/profiles.ts'
import { survey } from '../pins/add.ts'
import { addressOf } from '../pins/named.ts'
import type { DiffOptions, DiffSide } from '../pins/types.ts'
import type { Context } from './context.ts'

const isOnDisk = (side: DiffSide): side is { path: string } => typeof side === 'object' && 'path' in side

export async function* diff(
  context: Context,
  before: DiffSide,
  after: DiffSide,
  options: DiffOptions,
): AsyncGenerator<Change> {
  const { retriever, options: settings } = context
  const { offline, routing, signal, onProgress } = options

  /** A path on disk is packed as `like` was. */
  async function* withTree(
    side: DiffSide,
    like: Tree | undefined,
    work: (tree: Tree) => AsyncIterable<Change>,
  ): AsyncGenerator<Change> {
    if (isOnDisk(side)) return yield* work(await packed(context, side.path, like, options))
    const { root, path } = parseAddress(typeof side === 'string' ? await addressOf(context, side) : side)
    yield* retriever.withBlocks(root, { offline, routing, signal, onProgress }, async function* (blocks) {
      const { wanted } = await resolvePath(blocks, wantRoot(root, { ...oneBlock, path }))
      yield* work({ top: wanted, blocks })
    })
  }

  const limits = resolveLimits(settings.retrieval?.limits)
  yield* isOnDisk(before)
    ? withTree(after, undefined, (b) => withTree(before, b, (a) => diffTrees(a, b, limits)))
    : withTree(before, undefined, (a) => withTree(after, a, (b) => diffTrees(a, b, limits)))
}

async function packed(context: Context, path: string, like: Tree | undefined, options: DiffOptions): Promise<Tree> {
  const [{ treeOf }, { settingsOf }] = await Promise.all([
    import('../pack/path-tree.ts'),
    import('../pack/match/settings.ts'),
  ])
  const usual = context.options.profile ?? defaultProfile
  const mayInfer = like && !like.isFolder && options.profile === undefined
  const inferred = mayInfer
    ? await settingsOf(
        like.top.cid,
        { getBlock: (cid) => like.blocks.load({ cid, goal: oneBlock, parent: like.top }) },
        usual,
      )
    : { profile: usual }
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))
  return treeOf(await survey(context, path, { ...inferred, ...given, dryRun: true }))
}
