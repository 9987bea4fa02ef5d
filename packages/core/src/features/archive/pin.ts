import * as dagPb from '@ipld/dag-pb'
import type { CID } from 'multiformats/cid'
import { buildFolder, type FolderLink } from '../../pack/link-folder.ts'
import { bringContent } from '../../pins/content.ts'
import type { HeldCar } from '../../store/store.ts'
import { mapLimited } from '../../util/map-limited.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'
import type { Names } from '../names/names.ts'
import { problemFrom, type Reading, type SetContents, type WantedPin } from '../sets/contents.ts'
import { syncContents } from '../sets/sync.ts'
import type { SetProblem, SyncOptions } from '../sets/types.ts'
import { distinctFiles, filesOf } from './artifact.ts'
import { readHistory } from './history.ts'
import type { ArchiveOptions, ArchiveResult, Artifact, PinArchiveKeys } from './types.ts'

const folderName = 'latest files'
const readsAtOnce = 8

/** An archive is a set that is never pruned. */
export async function pinArchive(
  context: Context,
  names: Names,
  options: ArchiveOptions & Pick<SyncOptions, PinArchiveKeys>,
): Promise<ArchiveResult> {
  const { result, folder, latest } = await readHistory(options)
  const takesCars = (name: string): boolean => context.providers.get(name)?.put !== undefined
  const to = options.to ?? [...context.providers.keys()]

  const read = async (reading: Reading): Promise<SetContents> => {
    // The oldest mention names a pin, so that a later rename makes no second one.
    const wanted: WantedPin[] = distinctFiles(result.artifacts.toReversed())
    const problems: SetProblem[] = []
    const links = await linksTo(reading, await latest(), problems)
    if (problems.length > 0 || wanted.length === 0) return { format: 'archive', wanted, problems }
    const { cid, blocks } = await buildFolder(links, {
      profile: context.options.profile,
      signal: reading.options.signal,
    })
    result.root = cid.toString()
    if (to.length > 0 && !to.some(takesCars)) {
      result.warnings.push(`The folder ${cid} is not pinned: it exists only here, and no provider takes uploads.`)
      return { format: 'archive', wanted, problems }
    }
    const store = async (call: CallOptions): Promise<HeldCar> => {
      const staging = await context.store.openStaging(cid, call)
      try {
        for (const block of blocks) if (!staging.has(block.cid)) await staging.put(block.cid, block.bytes)
      } finally {
        await staging.close()
      }
      return bringContent(context, cid, { ...call, providers: to })
    }
    return { format: 'archive', wanted: [...wanted, { name: folderName, cid, store }], problems }
  }

  const sync = await syncContents(context, names, folder, { ...options, prune: false }, read)
  return { ...result, sync }
}

/** `slug/filename` for each file. A folder that lacked one would mislead, so any problem means no folder. */
async function linksTo(
  { context, options }: Reading,
  artifacts: Artifact[],
  problems: SetProblem[],
): Promise<FolderLink[]> {
  const files = new Map<string, CID>()
  for (const { slug, entry } of artifacts) {
    for (const { name, cid } of filesOf(entry)) {
      const path = `${/[^.]/.test(slug) ? slug : `${slug}.md`}/`
      files.set(files.has(path + name) ? `${path}${cid}-${name}` : path + name, cid)
    }
  }
  const links = await mapLimited(files, readsAtOnce, async ([name, cid]): Promise<FolderLink[]> => {
    try {
      const bytes = await context.retriever.getBlock(cid, { signal: options.signal })
      const children = cid.code === dagPb.code ? dagPb.decode(bytes).Links : []
      return [{ name, cid, size: children.reduce((sum, { Tsize = 0 }) => sum + Tsize, bytes.length) }]
    } catch (error) {
      problems.push(problemFrom(error, `Cannot link ${name}`, options.signal))
      return []
    }
  })
  return links.flat()
}
