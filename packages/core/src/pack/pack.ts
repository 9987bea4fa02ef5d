import { rm, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { CID } from 'multiformats/cid'
import { explain } from '../format/unixfs/input/content.ts'
import { hashingIntake, type Intake } from '../format/unixfs/input/intake.ts'
import { type BuildOptions, buildDag } from '../format/unixfs/write/build.ts'
import { cidLengthOf } from '../format/unixfs/write/nodes.ts'
import { Pace } from '../format/unixfs/write/pace.ts'
import { type Plan, planDag } from '../format/unixfs/write/plan.ts'
import { resolveLayout } from '../format/unixfs/write/profiles.ts'
import { foldersOf } from '../format/unixfs/write/tree.ts'
import { replaceFile } from '../util/durable-file.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { merged } from '../util/merged.ts'
import { createOutput } from '../util/output.ts'
import { Spool } from '../util/spool.ts'
import { CarSink } from './car-sink.ts'
import { Crew } from './disk/crew.ts'
import { fill } from './fill.ts'
import { gather } from './gather.ts'
import type { PackInput, PackOptions, PackResult, PackToFileOptions } from './types.ts'

export async function computeCid(input: PackInput, options: PackOptions = {}): Promise<CID> {
  const layout = resolveLayout(options)
  const pace = new Pace(options.signal)
  const crew = new Crew(options.threads)
  try {
    options.signal?.throwIfAborted()
    const intake = hashingIntake(layout, pace)
    const tree = await gather(input, merged(options, { crew, pace, intake, skipSymlinks: layout.filesOnly }))
    const plan = await planDag(tree, layout, pace)
    // A stream's progress was reported as it passed.
    const onProgress = plan.contentSize > 0 ? options.onProgress : undefined
    return CID.decode(await buildDag(plan, { layout, pace, crew, onProgress }))
  } catch (error) {
    throw explain(error, options, 'Cannot read the input')
  }
}

/** The `fill` of what the path would be packed as. It reads no file. */
export async function fillOfPath(path: string, options: PackOptions): Promise<number> {
  const layout = resolveLayout(options)
  const pace = new Pace(options.signal)
  const crew = new Crew(0)
  const intake = hashingIntake(layout, pace)
  const tree = await gather(path, { ...options, crew, pace, intake, skipSymlinks: layout.filesOnly })
  if (tree.kind !== 'folder') return tree.kind === 'file' && tree.size === 0 ? fill.nothing : fill.bytes
  const files = foldersOf(tree).flatMap(({ entries }) => entries.filter(({ kind }) => kind !== 'folder'))
  if (files.length === 0) return fill.nothing
  return files.every((file) => file.kind === 'file' && file.size === 0) ? fill.emptyFiles : fill.bytes
}

export interface PackToPathOptions extends PackOptions {
  /** Where streams of more than a few megabytes wait until their end. Beside the CAR by default. */
  spoolFolder?: string | (() => Promise<string>) | undefined
}

/** Writes the CAR straight to `path`, and removes it on failure. Making it durable is left to the caller. */
export function packToPath(input: PackInput, path: string, options: PackToPathOptions = {}): Promise<PackResult> {
  return writeCar(input, path, options, { output: path, sync: true })
}

export async function pack(input: PackInput, options: PackToFileOptions): Promise<PackResult> {
  const output = options?.output
  if (typeof output !== 'string' || output === '') {
    throw new CarpinError('invalid_argument', 'There is no output to write the CAR to', { hint: 'Name a file.' })
  }
  await checkOutput(output)
  try {
    const { sync = false } = options
    return await replaceFile(output, (temporary) => writeCar(input, temporary, options, { output, sync }), { sync })
  } catch (error) {
    throw toCarpinError(error, `Cannot write ${output}`)
  }
}

/** `output` is the name that the CAR will have in the end. */
async function writeCar(
  input: PackInput,
  path: string,
  options: PackToPathOptions,
  { output, sync }: { output: string; sync: boolean },
): Promise<PackResult> {
  const { spoolFolder = dirname(path), onProgress } = options
  const layout = resolveLayout(options)
  const pace = new Pace(options.signal)
  const crew = new Crew(options.threads)
  const spool = new Spool(typeof spoolFolder === 'string' ? () => spoolFolder : spoolFolder, { memory: 4 * 2 ** 20 })
  const intake = spoolingIntake(spool)
  try {
    options.signal?.throwIfAborted()
    const tree = await gather(input, merged(options, { crew, pace, intake, output, skipSymlinks: layout.filesOnly }))
    await spool.flush()
    if (spool.size > 0) crew.expect(0, spool.size)
    const plan = await planDag(tree, layout, pace)
    // The CAR is made only now, so that a scan of its folder cannot have found it.
    return await writePlan(plan, path, { layout, pace, crew, onProgress }, sync)
  } catch (error) {
    throw explain(error, options, `Cannot write ${output}`)
  } finally {
    await spool.discard()
  }
}

/** Keeps each file's bytes: in memory while the spool allows, and then end to end in its file. */
function spoolingIntake(spool: Spool): Intake {
  return {
    async take(name, pieces, metadata) {
      const start = spool.size
      for await (const piece of pieces) await spool.copy(piece)
      const size = spool.size - start
      const source = spool.path ? { path: spool.path, start, mtimeMs: undefined } : spool.take()
      return { kind: 'file', name, metadata, size, source }
    },
  }
}

/** Reads all of a plan's content into a CAR at `path`, and removes that on failure. */
export async function writePlan(plan: Plan, path: string, options: BuildOptions, sync: boolean): Promise<PackResult> {
  const file = await createOutput(path, plan.root.dagSize)
  const sink = new CarSink(file, cidLengthOf(plan.root, options.layout), plan.root.dagSize, sync)
  try {
    const root = await buildDag(plan, merged(options, { sink }))
    const written = await sink.finish(root)
    await file.close()
    return { root: CID.decode(root), ...written }
  } catch (error) {
    await sink.settle()
    await file.close().catch(() => {})
    await rm(path, { force: true })
    throw error
  }
}

/** Fails early on a missing folder, and never renames a file over a folder or a device. */
async function checkOutput(output: string): Promise<void> {
  const existing = await stat(output).catch(() => undefined)
  if (existing && !existing.isFile()) {
    throw new CarpinError('invalid_argument', `Cannot write ${output}: it is not an ordinary file`, {
      hint: 'Name a file, such as out.car.',
    })
  }
  if (existing) return
  await stat(dirname(output)).catch((error) => {
    throw toCarpinError(error, `Cannot write ${output}`)
  })
}
