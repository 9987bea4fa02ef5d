// Compares what a set wants with the pins that it has. Pure: nothing here reads or changes anything.
import { PackedSet } from '../../format/car/packed-set.ts'
import { rootKey } from '../../util/cid.ts'
import type { ExistingPin, SetContents, WantedPin } from './contents.ts'
import type { SetPolicy, SyncStep } from './types.ts'

/** A wanted pin, with its providers settled. */
export interface SetEntry extends WantedPin {
  to: string[]
}

export interface Placement {
  to: string[]
  copies?: number | undefined
}

export interface Addition {
  step: SyncStep
  entry: SetEntry
  /** What to ask for. Providers that the set has dropped stay in it until they are pruned. */
  placement: Placement
}

export interface Removal {
  step: SyncStep
  pin: ExistingPin
  /** Set when the pin stays, and only leaves these providers. */
  leaving?: { providers: string[]; entry: SetEntry } | undefined
  /** What takes the pin's place: the new version of its name, or else the same root under another. */
  successor?: SetEntry | undefined
}

export interface Plan {
  additions: Addition[]
  /** Their steps are `remove`, or `hold` with a reason. */
  removals: Removal[]
  /** Removals that an earlier run began. */
  unfinished: { step: SyncStep }[]
  /** Older versions that became the current one again. */
  revived: ExistingPin[]
  unchanged: number
  /** How many removals there would be, if that is more than the policy allows. */
  refused?: number | undefined
}

export interface PlanInput {
  entries: SetEntry[]
  /** The newest version of each name first. */
  existing: ExistingPin[]
  contents: Pick<SetContents, 'problems' | 'protects' | 'spares' | 'independentNames'>
  policy: SetPolicy
  configured: ReadonlySet<string>
}

export const keyOf = (root: string, name: string): string => `${root} ${name}`

export function makePlan(input: PlanInput): Plan {
  const { entries, existing, policy, configured } = input
  // A Map's keys would take more of the heap than the pins do.
  const keys = new PackedSet()
  const unclaimed: (ExistingPin | undefined)[] = []
  const newest = new Map<string, ExistingPin>()
  for (const pin of existing) {
    const key = Buffer.from(keyOf(pin.root, pin.name))
    keys.add(key)
    unclaimed[keys.indexOf(key)] = pin
    if (!newest.has(pin.name)) newest.set(pin.name, pin)
  }
  const indexOf = (root: string, name: string): number => keys.indexOf(Buffer.from(keyOf(root, name)))
  const plan: Plan = { additions: [], removals: [], unfinished: [], revived: [], unchanged: 0 }

  for (const entry of entries) {
    const index = existing.length > 0 ? indexOf(rootKey(entry.cid), entry.name) : -1
    const pin = unclaimed[index]
    if (pin) unclaimed[index] = undefined
    const had = pin ? (JSON.parse(pin.providers) as string[]) : []
    const dropped = had.filter((provider) => !entry.to.includes(provider))
    const lingering = dropped.filter((provider) => configured.has(provider))
    const placement =
      lingering.length === 0
        ? entry
        : { to: [...entry.to, ...lingering], copies: entry.copies && entry.copies + lingering.length }
    const action = actionFor(pin, had, placement)
    const named = { name: entry.name, cid: entry.cid.toString() }
    if (action) plan.additions.push({ step: { action, name: named.name, cid: named.cid }, entry, placement })
    else plan.unchanged++
    if (!pin) continue
    const latest = newest.get(pin.name)
    if (latest && latest !== pin) plan.revived.push(pin)
    if (dropped.length > 0) {
      const step: SyncStep = { action: 'remove', ...named, reason: `from ${dropped.join(', ')}` }
      plan.removals.push({ step, pin, leaving: { providers: dropped, entry } })
    }
  }
  // A name that has several wanted pins has no one current version.
  plan.revived = plan.revived.filter(({ name }) => unclaimed[indexOf(newest.get(name)?.root ?? '', name)])

  const unwanted = unclaimed.filter((pin) => pin !== undefined)
  const successorOf = unwanted.length > 0 ? successors(input, unwanted) : undefined
  for (const pin of withoutKeptVersions(unwanted, input, plan)) {
    plan.removals.push({ step: { action: 'remove', name: pin.name, cid: pin.cid }, pin, successor: successorOf?.(pin) })
  }
  for (const removal of plan.removals) hold(removal, reasonToHold(removal, input))
  const removing = plan.removals.filter(({ step }) => step.action === 'remove')
  if (removing.length > (policy.maxDelete ?? Number.POSITIVE_INFINITY)) {
    plan.refused = removing.length
    for (const removal of removing) hold(removal, 'too many would be unpinned')
  }
  return plan
}

function successors(
  { entries, contents }: PlanInput,
  unwanted: ExistingPin[],
): (pin: ExistingPin) => SetEntry | undefined {
  const roots = new Set(unwanted.map(({ root }) => root))
  const byRoot = new Map<string, SetEntry>()
  for (const entry of entries) {
    const root = rootKey(entry.cid)
    if (roots.has(root)) byRoot.set(root, entry)
  }
  const byName = new Map<string, SetEntry | undefined>()
  // Several entries of one name are no versions of each other.
  for (const entry of entries) byName.set(entry.name, byName.has(entry.name) ? undefined : entry)
  return ({ name, root }) =>
    (name === '' || contents.independentNames ? undefined : byName.get(name)) ?? byRoot.get(root)
}

export function hold({ step, leaving }: Removal, reason: string | undefined): void {
  if (reason === undefined) return
  step.action = 'hold'
  step.reason = leaving ? `it stays at ${leaving.providers.join(', ')}: ${reason}` : reason
}

function actionFor(
  pin: ExistingPin | undefined,
  had: string[],
  { to, copies }: Placement,
): SyncStep['action'] | undefined {
  if (!pin) return 'add'
  if (to.some((provider) => !had.includes(provider)) || pin.min_copies !== (copies ?? null)) return 'update'
  return pin.state === 'pinned' && !pin.inDoubt ? undefined : 'retry'
}

/** Leaves out the last few versions of each name that is still wanted. One that never got pinned is no version. */
function withoutKeptVersions(
  unwanted: ExistingPin[],
  { entries, policy, contents }: PlanInput,
  plan: Plan,
): ExistingPin[] {
  if (contents.independentNames || unwanted.length === 0) return unwanted
  const room = new Map(entries.map(({ name, keep }) => [name, (policy.keep ?? keep ?? 1) - 1]))
  return unwanted.filter(({ name, state, isEmpty }) => {
    const left = room.get(name) ?? 0
    if (left === 0 || name === '' || state !== 'pinned') return true
    if (!isEmpty) room.set(name, left - 1)
    plan.unchanged++
    return false
  })
}

function reasonToHold({ pin }: Removal, { entries, contents, policy }: PlanInput): string | undefined {
  if (!policy.prune) return 'pruning is off'
  if (contents.protects) return contents.protects(pin)
  if (contents.problems.length > 0) return 'the set has problems'
  return entries.length === 0 ? 'the set is empty' : contents.spares?.(pin)
}
