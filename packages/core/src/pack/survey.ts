// A path that has been scanned and set beside the file cache, so that only the files that changed need be read.

import { realpath } from 'node:fs/promises'
import { join } from 'node:path'
import { CID } from 'multiformats/cid'
import type { OutlinedCar } from '../format/car/types.ts'
import { explain } from '../format/unixfs/input/content.ts'
import { hashingIntake } from '../format/unixfs/input/intake.ts'
import type { BlockSink } from '../format/unixfs/write/assembler.ts'
import { type BuildOptions, buildDag } from '../format/unixfs/write/build.ts'
import { leafFormOf } from '../format/unixfs/write/nodes.ts'
import { OutlineSink } from '../format/unixfs/write/outline.ts'
import { Pace } from '../format/unixfs/write/pace.ts'
import { planDag } from '../format/unixfs/write/plan.ts'
import { resolveLayout } from '../format/unixfs/write/profiles.ts'
import { foldersOf, type OnDisk, type TreeFile } from '../format/unixfs/write/tree.ts'
import { Crew } from './disk/crew.ts'
import { changedCode, errorOf } from './disk/failure.ts'
import { FileCache } from './file-cache.ts'
import { gather } from './gather.ts'
import { writePlan } from './pack.ts'
import { findSecrets } from './secrets.ts'
import type { PackOptions, PackResult } from './types.ts'

export interface SurveyOptions extends PackOptions {
  /** The folder of the file cache. */
  cacheFolder: string
  /** Believes nothing in the cache, and renews it. */
  rehash?: boolean | undefined
  /** Leaves the cache as it is. */
  dryRun?: boolean | undefined
}

export interface Survey {
  /** The share of the content's bytes that the cache knows, from 0 to 1. */
  knownShare: number
  /** The paths in it that look like secrets. */
  secrets(): Promise<string[]>
  /** These two read only the files that the cache does not know. */
  root(sink?: BlockSink): Promise<CID>
  outline(): Promise<OutlinedCar>
  /** Reads every file, as `packToPath` does. */
  writeCar(path: string): Promise<PackResult>
}

/** Below this, one thread has looked at every file before more could start and help. */
const manyFiles = 30_000
/** Less than this is read sooner than it is remembered. */
const fewBytes = 64 * 1024

export async function surveyPath(path: string, options: SurveyOptions): Promise<Survey> {
  const { signal, threads, onProgress } = options
  const layout = resolveLayout(options)
  const pace = new Pace(signal)
  const crew = new Crew(threads)
  const fail =
    (doing: string) =>
    (error: unknown): never => {
      throw explain(error, options, doing)
    }

  async function survey(): Promise<Survey> {
    signal?.throwIfAborted()
    // The scan says what is wrong with a path.
    const top = await realpath(join(path, options.subpath ?? '')).catch(() => path)
    const cache = new FileCache(options.cacheFolder, top, layout)
    const remembered = options.rehash ? 0 : await cache.load()
    const scanners = remembered > 0 && remembered < manyFiles ? new Crew(0) : crew
    const intake = hashingIntake(layout, pace)
    const tree = await gather(path, { ...options, crew: scanners, pace, intake, skipSymlinks: layout.filesOnly })
    const entries = [tree, ...foldersOf(tree).flatMap((folder) => folder.entries)]
    await cache.match(
      entries.filter((entry): entry is TreeFile => entry.kind === 'file'),
      pace,
    )
    const plan = await planDag(tree, layout, pace)
    const isRemembered = !options.dryRun && plan.root.dagSize >= fewBytes
    let readAt = 0
    const save = async (): Promise<void> => (isRemembered ? cache.save(readAt) : undefined)

    async function reading<T>(bytes: number, work: (build: BuildOptions) => Promise<T>): Promise<T> {
      crew.expect(0, bytes)
      readAt = Date.now()
      const result = await work({ layout, pace, crew, onProgress, onHashed: cache.learn.bind(cache) })
      await save()
      return result
    }
    const hash = (sink?: BlockSink): Promise<Uint8Array> =>
      reading(plan.contentSize - cache.knownBytes, (build) => buildDag(plan, { ...build, sink, known: cache })).catch(
        fail('Cannot read the input'),
      )

    return {
      knownShare: cache.knownBytes / (plan.contentSize || 1),
      secrets: () => findSecrets(tree),
      root: async (sink) => CID.decode(await hash(sink)),
      async outline() {
        const sink = new OutlineSink()
        await hash(sink)
        return sink.finish({
          form: leafFormOf(layout),
          crewFor(bytes) {
            const readers = new Crew(threads)
            readers.expect(0, bytes)
            return readers
          },
          async changed(file) {
            cache.distrust(file)
            await save()
            return errorOf({ path: (file.source as OnDisk).path, code: changedCode, message: 'changed' })
          },
        })
      },
      writeCar: (car) =>
        reading(plan.contentSize, (build) => writePlan(plan, car, build, true)).catch(fail(`Cannot write ${car}`)),
    }
  }
  return survey().catch(fail('Cannot read the input'))
}
