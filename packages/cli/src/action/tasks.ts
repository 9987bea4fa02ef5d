// The three things that the action does. Each gives a report, and leaves showing it to the caller.

import { resolve } from 'node:path'
import {
  type Config,
  computeCid,
  type Notice,
  type Pin,
  type Pinner,
  type ProfileName,
  type Publication,
  type SyncResult,
} from '@carpin/core'
import { collect, type PinUrl, privatePathsOf, urlsOf } from '@carpin/core/internal'
import { archive, archiveModes, archiveSummary, problemText } from '../commands/archive.ts'
import { countArgument, limitArgument, listArgument } from '../common/arguments.ts'
import { usageError } from '../common/errors.ts'
import { openPinner } from '../common/open.ts'
import { changesIn, failureLines, followSync, outcomeSummary, planLines, planSummary } from '../common/sync-report.ts'
import { publicationRemarks } from '../pins/publications.ts'
import { pruningRemarks } from '../pins/versions.ts'
import type { Terminal } from '../terminal/terminal.ts'
import type { Annotation, Runner } from './runner.ts'

export interface Report {
  outputs: Record<string, string>
  lines: string[]
  /** Its first row is the heading. */
  table: string[][]
  urls?: PinUrl[]
  /** Any error among them fails the step. */
  annotations: Annotation[]
}

type Task = (runner: Runner, terminal: Terminal, config: Config) => Promise<Report>

const error = (message: string): Annotation => ({ level: 'error', message })
const warning = (message: string): Annotation => ({ level: 'warning', message })

function placement(runner: Runner): { to: string[] | undefined; copies: number | undefined } {
  return { to: runner.parsed('to', listArgument), copies: runner.parsed('copies', countArgument) }
}

/** The library's warnings become annotations too, since few read the log of a step that passed. */
function openAnnotating(terminal: Terminal, config: Config, annotations: Annotation[]): Promise<Pinner> {
  function onNotice(notice: Notice): void {
    terminal.onNotice(notice)
    if (notice.level === 'warn') annotations.push(warning(notice.message))
    if (notice.isFailure) annotations.push(error(notice.message))
  }
  return openPinner(terminal, { onNotice }, config)
}

const mostRootsWithUrls = 20

async function urlsFor(pinner: Pinner, pins: Pin[]): Promise<PinUrl[]> {
  const pinned = pins.filter(({ copies }) => copies.some(({ state }) => state === 'pinned'))
  return (await Promise.all(pinned.slice(0, mostRootsWithUrls).map((pin) => urlsOf(pinner, [pin])))).flat()
}

function annotatePublications(publications: Publication[], annotations: Annotation[]): string[] {
  const { notes, warnings, failures } = publicationRemarks(publications)
  annotations.push(...warnings.map(warning), ...failures.map(error))
  return notes
}

export const runTask: Task = (runner, terminal, config) => {
  const given = ['mode', 'set', 'car', 'path'].filter((name) => runner.input(name) !== undefined)
  const chosen = given.join() === 'mode,path' ? 'mode' : given.join()
  const task = ({ mode: runArchive, set: runSync, car: runPin, path: runPin } as Record<string, Task>)[chosen]
  if (!task) throw usageError('Give one of the inputs path, car, set and mode')
  if (task !== runPin && runner.input('publish')) {
    throw usageError('The input publish goes with path or car', 'For a set, put "publish" on a pin in pins.yaml.')
  }
  // A runner's disk is gone when the job ends, so a local pin would only look like success.
  const pins = (chosen !== 'mode' || runner.input('mode') === 'pin') && !runner.flag('dry-run') && !runner.flag('check')
  if (pins && Object.keys(config.providers ?? {}).length === 0) {
    throw usageError('No provider is configured', 'Add a carpin.yaml, set PINATA_JWT in env, or give pin-endpoint.')
  }
  return task(runner, terminal, config)
}

const runPin: Task = async (runner, terminal, config) => {
  const car = runner.input('car')
  const path = resolve(terminal.cwd, car ?? runner.input('path') ?? '')
  const annotations: Annotation[] = []
  const include = runner.lines('include')
  let warnsOfDotFiles = !include
  const options = {
    ...placement(runner),
    name: runner.input('name'),
    keep: runner.parsed('keep', countArgument),
    publish: runner.parsed('publish', listArgument),
    signal: terminal.signal,
    onProgress: terminal.onProgress,
    profile: (runner.input('profile') as ProfileName | undefined) ?? config.profile,
    hidden: runner.flag('hidden'),
    ignore: runner.lines('ignore'),
    include,
    exclude: privatePathsOf(config),
    onSkip({ reason }: { reason: string }): void {
      if (reason !== 'hidden' || !warnsOfDotFiles) return
      warnsOfDotFiles = false
      annotations.push(warning('Dot files were left out. "hidden: true" takes them in, and "include" some.'))
    },
  }
  if (options.keep !== undefined && !options.name) {
    annotations.push(warning('"keep" does nothing without "name", which says whose versions to keep.'))
    options.keep = undefined
  }
  const outputsFor = (cids: string[]): Report['outputs'] => ({
    cid: cids[0] ?? '',
    root: cids[0] ?? '',
    cids: JSON.stringify(cids),
  })
  if (runner.flag('dry-run')) {
    if (car) throw usageError('dry-run does not apply to a CAR')
    const cid = String(await computeCid(path, options))
    return { outputs: outputsFor([cid]), lines: [`Would pin ${cid}.`], table: [], annotations }
  }
  const pinner = await openAnnotating(terminal, config, annotations)
  const pins = car ? await pinner.pinCar(path, options) : [await pinner.pin(path, options)]
  const rowsOf = ({ cid, copies }: Pin): string[][] =>
    copies.map((copy) => [cid, copy.provider, copy.state, copy.error ?? ''])
  for (const pin of pins.filter(({ state }) => state !== 'pinned')) {
    const reasons = pin.copies.flatMap((copy) =>
      copy.state === 'pinned' ? [] : `${copy.provider}: ${copy.error ?? copy.state}`,
    )
    annotations.push(error(`${pin.cid} is not pinned: ${pin.error ?? reasons.join('; ')}`))
  }
  const published = annotatePublications(pins.at(-1)?.publications ?? [], annotations)
  const pruned = pins.map(pruningRemarks)
  annotations.push(...pruned.flatMap(({ failures }) => failures).map(error))
  return {
    outputs: outputsFor(pins.map(({ cid }) => cid)),
    lines: [
      ...pins.map(({ cid, state }) => `${cid} is ${state}.`),
      ...published,
      ...pruned.flatMap(({ notes }) => notes),
    ],
    urls: await urlsFor(pinner, pins),
    table: [['CID', 'Provider', 'State', 'Error'], ...pins.flatMap(rowsOf)],
    annotations,
  }
}

function stepsOf(result: SyncResult): Pick<Report, 'table' | 'annotations'> {
  const rows = result.steps.map((step) => [
    step.action,
    step.name,
    step.cid,
    step.error ?? step.state ?? step.reason ?? '',
  ])
  return {
    table: [['Step', 'Name', 'CID', 'Outcome'], ...rows],
    annotations: [...result.problems.map(({ message }) => message), ...failureLines(result)].map(error),
  }
}

const runSync: Task = async (runner, terminal, config) => {
  const options = {
    ...placement(runner),
    name: runner.input('name'),
    cwd: terminal.cwd,
    prune: runner.flag('prune'),
    force: runner.flag('force'),
    dryRun: runner.flag('dry-run'),
    check: runner.flag('check'),
    keep: runner.parsed('keep', countArgument),
    maxDelete: runner.parsed('max-delete', limitArgument),
  }
  const showPlan = (plan: SyncResult): void => {
    if (!options.check) for (const line of planLines(plan)) terminal.print(line)
  }
  const annotations: Annotation[] = []
  const pinner = await openAnnotating(terminal, config, annotations)
  const result = await pinner.sync(runner.input('set') ?? '', { ...options, ...followSync(terminal, showPlan) })
  const named = Object.fromEntries(result.pins.filter(({ name }) => name !== '').map(({ name, cid }) => [name, cid]))
  const outputs = { cids: JSON.stringify([...new Set(result.pins.map(({ cid }) => cid))]), pins: JSON.stringify(named) }
  if (options.check) {
    return {
      outputs,
      ...stepsOf(result),
      table: [],
      lines: [`The set is ${result.ok ? 'up to date' : 'out of date'}.`],
    }
  }
  const outcome = result.applied && changesIn(result).length > 0 ? [outcomeSummary(result)] : []
  const published = annotatePublications(result.publications ?? [], annotations)
  const steps = stepsOf(result)
  const added = result.steps.filter(({ action, state }) => action === 'add' && state === 'pinned')
  const cids = added.slice(0, mostRootsWithUrls).map(({ cid }) => cid)
  return {
    outputs,
    lines: [planSummary(result), ...outcome, ...published],
    urls:
      cids.length > 0 ? await urlsFor(pinner, await collect(pinner.list({ cids, owner: `set:${result.set}` }))) : [],
    table: steps.table,
    annotations: [...annotations, ...steps.annotations],
  }
}

const runArchive: Task = async (runner, terminal, config) => {
  const mode = archiveModes.find((known) => known === runner.input('mode'))
  if (!mode) throw usageError(`The input mode must be one of ${archiveModes.join(', ')}`)
  const flags = { mode, path: runner.input('path'), schema: runner.input('schema'), dryRun: runner.flag('dry-run') }
  const result = await archive({ ...flags, ...placement(runner) }, terminal, config)
  const { root, artifacts, cids, problems, warnings, sync } = result
  const steps = sync && stepsOf(sync)
  const faults = problems.map((problem) => [problem.file, String(problem.line), problemText(problem)])
  return {
    outputs: {
      cid: root ?? '',
      root: root ?? '',
      cids: JSON.stringify(cids),
      artifacts: JSON.stringify({ root, artifacts }),
    },
    lines: archiveSummary(mode, result),
    table: steps?.table ?? [['File', 'Line', 'Problem'], ...faults],
    annotations: [
      ...warnings.map(warning),
      ...problems.map((problem) => ({ ...error(problemText(problem)), file: problem.file, line: problem.line })),
      ...(steps?.annotations ?? []),
    ],
  }
}
