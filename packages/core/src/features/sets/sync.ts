import { PackedSet } from '../../format/car/packed-set.ts'
import { withSignals } from '../../util/abort.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import type { Names } from '../names/names.ts'
import { isEmptyBeside } from '../versions.ts'
import { parseSetAddress } from './address.ts'
import { applyPlan, foreseeHolds, heldForEmpty, type RunOptions } from './apply.ts'
import { type ExistingPin, pinName, type Reading, type SetContents } from './contents.ts'
import { goneCopies } from './found-copies.ts'
import { checkLockFile, writeLockFile } from './lock-file.ts'
import { keyOf, makePlan, type Plan, type SetEntry } from './plan.ts'
import { readSet } from './read.ts'
import { SetRecords } from './records.ts'
import { type SetsSettings, setFormats } from './settings.ts'
import type { StampedVersions } from './stamped.ts'
import type { SetProblem, SyncOptions, SyncResult } from './types.ts'

/** Syncs a set that the configuration names, or else the source that `set` is. */
export async function sync(
  context: Context<SetsSettings>,
  names: Names,
  set: string,
  given: RunOptions,
): Promise<SyncResult> {
  const { sets = {} } = context.options
  const configured = Object.hasOwn(sets, set) ? sets[set] : undefined
  const options: RunOptions = {
    ...(configured && { ...configured, name: set }),
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  }
  const source = parseSetAddress(configured?.source ?? set, options.cwd)
  return syncContents(context, names, options.name ?? source.label, options, (reading) => readSet(reading, source))
}

/** Reads, plans and applies under the set's lock, so that two runs never undo each other. */
export function syncContents(
  context: Context,
  names: Names,
  set: string,
  given: RunOptions,
  read: (reading: Reading) => Promise<SetContents>,
): Promise<SyncResult> {
  checkOptions(context, set, given)
  const records = new SetRecords(context, set)
  const run = async (signal: AbortSignal): Promise<SyncResult> => {
    const options = { ...given, signal }
    if (!options.check) await context.places.askAfterNewSettings({ signal })
    let existing = await records.pins()
    const contents = await read({ context, names, options, existing })
    const entries = entriesOf(context, contents, options)
    await checkPublishers(context, names, entries, options)
    const stamped = await stampedVersions(context, records, contents, entries, options, existing.length === 0)
    if (stamped && options.prune) {
      await stamped.learn(options)
      existing = await records.pins()
    }
    if (!(options.check && contents.lockFile)) await noticeLosses(context, records.owner, existing, entries, options)
    if (options.prune && !contents.independentNames) await noticeEmpty(context, existing, entries, options)
    const configured = new Set(context.providers.keys())
    const plan = makePlan({ entries, existing, contents, policy: options, configured })
    if (options.prune) {
      for (const { name, cid } of await records.unfinishedRemovals()) {
        plan.unfinished.push({ step: { action: 'remove', name, cid, reason: 'unfinished' } })
      }
    }
    if (options.dryRun && !options.check) await foreseeHolds(context, records.owner, plan, { ...options, names })
    const result = describe(set, entries, contents, plan, options)
    if (options.check) result.problems.push(...(await differences(contents, result)))
    result.ok = isOk(result)
    await options.onPlan?.(copyOf(result))
    if (options.dryRun || options.check) return result

    const now = Math.max(Date.now(), (existing[0]?.currentAt ?? 0) + 1)
    for (const pin of plan.revived) await records.markCurrent(pin, now)
    const { independentNames } = contents
    const publications = await applyPlan(context, records, plan, {
      ...options,
      names,
      entries,
      stamped,
      independentNames,
      now,
    })
    if (publications.length > 0) result.publications = publications
    if (contents.lockFile && contents.problems.length === 0) {
      await writeLockFile(contents.lockFile, result.pins, await heldForEmpty(context, plan, options))
    }
    return { ...result, applied: true, ok: isOk(result) }
  }
  return withSignals([given.signal, context.closing], (signal) =>
    context.ledger.locks.holding(records.owner, run, { signal }),
  )
}

/** Unlike `structuredClone`, it shares the strings, which are most of a large plan. */
const copyOf = ({ pins, steps, ...rest }: SyncResult): SyncResult => ({
  ...structuredClone(rest),
  pins: pins.map((pin) => ({ ...pin })),
  steps: steps.map((step) => ({ ...step })),
})

const isOk = ({ problems, steps, publications = [] }: SyncResult): boolean =>
  problems.length === 0 &&
  steps.every(({ error }) => error === undefined) &&
  publications.every(({ state }) => state !== 'failed')

/** A publisher that lacks its key, say, is refused before anything is sent. */
async function checkPublishers(
  context: Context,
  names: Names,
  entries: SetEntry[],
  options: SyncOptions,
): Promise<void> {
  const publishers = entries.flatMap(({ publish = [] }) => publish)
  if (publishers.length === 0 || options.check || options.dryRun) return
  await (await import('../publish/publish.ts')).prepare({ context, names }, publishers, options.signal)
}

/** Only for a set that was given a name, since two projects may well lie at one path on their machines. */
async function stampedVersions(
  context: Context,
  records: SetRecords,
  { format }: SetContents,
  entries: SetEntry[],
  options: SyncOptions,
  isFresh: boolean,
): Promise<StampedVersions | undefined> {
  const kept = entries.filter(({ keep, to }) => (options.keep ?? keep) !== undefined && to.length > 0)
  if (format !== 'pins' || kept.length === 0 || options.check) return undefined
  if (options.name) return new (await import('./stamped.ts')).StampedVersions(context, records, kept)
  if (isFresh && options.prune) {
    context.notify({
      level: 'info',
      message: 'To prune versions from any home, as in CI, give the set a name with --name.',
    })
  }
  return undefined
}

/** Marks the empty versions of each name that has more than it keeps. */
async function noticeEmpty(
  context: Context,
  existing: ExistingPin[],
  entries: SetEntry[],
  { keep, signal }: SyncOptions,
): Promise<void> {
  const keeping = entries.filter((entry) => (keep ?? entry.keep ?? 1) > 1)
  const older = new Map<string, ExistingPin[]>(keeping.map(({ name }) => [name, []]))
  for (const pin of existing) older.get(pin.name)?.push(pin)
  for (const entry of keeping) {
    const room = (keep ?? entry.keep ?? 1) - 1
    const versions = older.get(entry.name)?.filter(({ root }) => root !== rootKey(entry.cid)) ?? []
    if (versions.length <= room) continue
    for (const version of versions) {
      const pin = version.state === 'pinned' && (await context.pins.get(version.id))
      if (pin) version.isEmpty = await isEmptyBeside(context, pin, entry, { signal })
    }
  }
}

/** Marks the wanted pins that have lost a copy which somebody else made, so that the plan tries them again. */
async function noticeLosses(
  context: Context,
  owner: string,
  existing: ExistingPin[],
  entries: SetEntry[],
  options: SyncOptions,
): Promise<void> {
  const gone = await goneCopies(context, owner, options)
  if (gone.length === 0) return
  const wanted = new Set(entries.map(({ cid, name }) => keyOf(rootKey(cid), name)))
  const pins = new Map(existing.map((pin) => [pin.id, pin]))
  for (const { pin_id, cid, provider } of gone) {
    const pin = pins.get(pin_id)
    if (!pin || !wanted.has(keyOf(pin.root, pin.name))) continue
    const reason = `${provider} no longer has it pinned`
    context.notify({ level: 'warn', message: `${cid}: ${reason}. Whoever pinned it there first may have removed it.` })
    if (!options.dryRun && !options.check)
      await context.pins.markCopy(cid, provider, { state: 'lost', absent: true, reason })
    pin.state = 'failed'
  }
}

function checkOptions(context: Context, set: string, { to, keep, maxDelete, format }: SyncOptions): void {
  const refuse = (message: string): never => {
    throw new CarpinError('invalid_argument', message)
  }
  if (set === '') refuse("A set's name cannot be empty")
  if (keep !== undefined && !(Number.isInteger(keep) && keep >= 1)) refuse('keep must be a whole number from 1')
  if (maxDelete !== undefined && !(maxDelete >= 0)) refuse('maxDelete must be a number from 0')
  if (format && !setFormats.includes(format)) refuse(`The format must be one of ${setFormats.join(', ')}`)
  context.pins.check({ to, owner: set })
}

/** The caller's providers beat the file's. A bad choice of them is refused before anything is pinned. */
function entriesOf(context: Context, { wanted, lockFile }: SetContents, options: SyncOptions): SetEntry[] {
  const entries: SetEntry[] = []
  const seen = new PackedSet()
  const shared = [...new Set(options.to ?? context.providers.keys())]
  for (const pin of wanted) {
    const named = options.to ?? pin.to
    const to = options.to || !pin.to ? shared : [...new Set(pin.to)]
    const fallback =
      named || !context.options.copies ? undefined : Math.min(context.options.copies, to.length) || undefined
    const copies = options.copies ?? (options.to ? undefined : pin.copies) ?? fallback
    const entry = Object.assign(pin, { name: pinName(pin.name), to, copies })
    // A lock file is checked in CI, where no provider need be configured.
    if (!(options.check && lockFile)) context.pins.check({ to, copies })
    if (seen.add(Buffer.from(keyOf(rootKey(pin.cid), entry.name)))) entries.push(entry)
  }
  return entries
}

function describe(
  set: string,
  entries: SetEntry[],
  contents: SetContents,
  plan: Plan,
  options: SyncOptions,
): SyncResult {
  const problems = [...contents.problems]
  if (entries.length === 0 && problems.length === 0 && !contents.members?.length) {
    problems.push({
      message: `${set} names nothing to pin`,
      hint: 'An empty set is taken for a fault, and unpins nothing.',
    })
  }
  if (plan.refused) {
    const message = `${plan.refused} pins would be removed, and the limit is ${options.maxDelete}, so none is`
    problems.push({ message, hint: 'Check the set. If it is right, raise --max-delete.' })
  }
  return {
    set,
    format: contents.format,
    unchanged: plan.unchanged,
    problems,
    members: contents.members,
    pins: entries.map(({ name, cid }) => ({ name, cid: cid.toString() })),
    steps: [...plan.additions, ...plan.removals, ...plan.unfinished].map(({ step }) => step),
    applied: false,
    ok: false,
  }
}

async function differences(
  { lockFile, problems }: SetContents,
  { set, pins, steps }: SyncResult,
): Promise<SetProblem[]> {
  if (problems.length > 0) return []
  if (lockFile) return checkLockFile(lockFile, pins)
  const changes = steps.filter(({ action }) => action !== 'hold').length
  return changes === 0 ? [] : [{ message: `${set} is not in sync`, hint: 'Run the same command without --check.' }]
}
