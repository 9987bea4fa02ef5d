// The life of a copy, and the state of a pin that follows from its copies. Nothing here does I/O or reads the clock.
//
//   queued -> sending -> accepted -> pinned      A provider that has the root already skips the steps before.
//   queued, sending or accepted -> failed        It is sent again at `due_at`, or without one when someone asks.
//   pinned -> lost                               An audit or a refresh found so. It is sent again when someone asks.
//   any state -> removing -> no row              No pin wants it any more.
//
// `due_at` says when the reconciler looks next, and `error` that its last look failed. `sent` and `preexisting` say
// whose the copy is, and `damaged` whether the provider's word for it counts.
import { type CopyRow, type CopyState, damage, type PinRow, type PinState } from '../ledger/tables/pins.ts'
import type { ProviderLimits, RemotePin } from '../providers/provider.ts'
import { rootKey, tryParseCid } from '../util/cid.ts'
import type { CarpinError } from '../util/errors.ts'
import type { Wait } from './pin.ts'
import { isDigest } from './place-settings.ts'

// What a row means. `queries.ts` has the twins in SQL.

/** The provider has said that it holds our root. */
export const isConfirmed = (copy: Pick<CopyRow, 'state'>): boolean => copy.state === 'pinned'
/** An audit found blocks missing, and none has found it whole since. */
export const isDamaged = (copy: CopyRow): boolean => copy.damaged !== damage.none
/** Damaged, and not sent again yet: it is, whatever the provider says. */
export const needsResending = (copy: CopyRow): boolean => copy.damaged === damage.found
/** Only such a copy may be the last one. */
export const isIntact = (copy: CopyRow): boolean => isConfirmed(copy) && !isDamaged(copy)
/** It is worth asking for blocks. */
export const mayHoldBlocks = (copy: CopyRow): boolean =>
  ['pinned', 'accepted', 'lost'].includes(copy.state) || needsResending(copy)
export const isUnderway = ({ state }: CopyRow): boolean => ['queued', 'sending', 'accepted'].includes(state)
/** An upload was begun, and neither its end nor a checkpoint was recorded. */
export const isUnanswered = (copy: CopyRow): boolean => copy.state === 'sending' && copy.checkpoint === null
export const isDue = ({ due_at }: CopyRow, now: number): boolean => due_at !== null && due_at <= now

/** The uploads of one copy to a provider where each can make a pin. */
export interface Uploads {
  /** How many pins they may have made. */
  count: number
  /** Goes with each of them. */
  tag: string
  /** When the first began. */
  since: number
  /** What the provider answered the later ones with. */
  ids: string[]
}

export const uploadsOf = ({ uploads }: CopyRow): Uploads | null => JSON.parse(uploads ?? 'null')

/** Whether a caller that waits has nothing more to do. After a failure, the next round is for background work. */
export function isSettled(copy: CopyRow, wait: Wait): boolean {
  if (copy.due_at === null || copy.error !== null) return true
  if (copy.state === 'accepted') return wait !== 'pinned'
  return !isUnderway(copy) && copy.state !== 'removing'
}

/** What the reconciler does with a copy that is due, or that a caller wants rechecked. */
export const stepFor = {
  queued: 'send',
  sending: 'send',
  lost: 'send',
  failed: 'resend',
  accepted: 'confirm',
  pinned: 'recheck',
  removing: 'remove',
} as const satisfies Record<CopyState, string>

// What a provider's answer means.

export interface Answer {
  /** `unknown`: its credentials may only upload, so it cannot be asked. */
  state: RemotePin['state'] | 'absent' | 'unknown'
  reason?: string | undefined
}

export function isOfRoot(remote: RemotePin, cid: string): boolean {
  const theirs = tryParseCid(remote.cid)
  return theirs !== undefined && rootKey(theirs) === rootKey(cid)
}

/** A pin of another root is no pin of ours, whatever its state. */
export function readAnswer(remote: RemotePin | undefined, cid: string): Answer {
  if (!remote) return { state: 'absent' }
  if (!isOfRoot(remote, cid)) return { state: 'failed', reason: `it gave the root ${remote.cid.slice(0, 200)}` }
  return { state: remote.state, reason: remote.reason }
}

/** The provider itself says that it neither holds the root nor is taking it in. */
export const isDenial = ({ state }: Answer): boolean => state === 'absent' || state === 'failed'

/** Whether what a provider has already makes an upload needless. */
export function isEnough(found: RemotePin, copy: CopyRow, limits: ProviderLimits | undefined): boolean {
  if (needsResending(copy) || found.state === 'failed') return false
  // Where a second upload is harmless, a pending pin may be half a DAG that will never be finished.
  return found.state === 'pinned' || !limits?.idempotent
}

/** A repair must not rest on the provider's other blocks, nor must a second try at a pin that it could not finish. */
export const needsWholeCar = (copy: CopyRow, found: RemotePin | undefined): boolean =>
  isDamaged(copy) || copy.pinned_at !== null || (found !== undefined && copy.checkpoint === null)

// What happens to a copy. Each event gives the columns that change, or nothing where it changes none.

type CopyChanges = Partial<Omit<CopyRow, 'root' | 'provider' | 'version'>>
export type Transition = (copy: CopyRow, now: number) => CopyChanges | 'forget' | undefined

export const noError = { error: null, error_code: null } as const
const queued = (due_at: number | null): CopyChanges => ({ state: 'queued', due_at, failures: 0, ...noError })
/** A copy of content that is still to be fetched waits for that. */
const firstDue = (pin: PinRow, now: number): number | null => (pin.fetch_at === null && pin.error === null ? now : null)

export function newCopy(pin: PinRow, provider: string, now: number): CopyRow {
  return { ...blankCopy(pin, provider, now), due_at: firstDue(pin, now) }
}

/** One that a provider has just said that it holds, and that is recorded only to be removed. */
export function unwantedCopy(of: Pick<PinRow, 'root' | 'cid'>, provider: string, now: number): CopyRow {
  return { ...blankCopy(of, provider, now), state: 'removing', preexisting: 1, pinned_at: now }
}

function blankCopy({ root, cid }: Pick<PinRow, 'root' | 'cid'>, provider: string, now: number): CopyRow {
  return {
    root,
    provider,
    state: 'queued',
    cid,
    remote_id: null,
    place: null,
    preexisting: 0,
    sent: 0,
    uploads: null,
    damaged: damage.none,
    checkpoint: null,
    ...noError,
    failures: 0,
    due_at: now,
    // A row that is deleted and made again must not repeat a version.
    version: now,
    pinned_at: null,
    updated_at: now,
  }
}

/** One more pin wants it. */
export function onWanted(pin: PinRow): Transition {
  return (copy, now) => {
    if (isConfirmed(copy) || (isUnderway(copy) && copy.due_at !== null)) return undefined
    // Another pin's copy must not come to wait on this pin's fetch, which may never end well.
    return queued(copy.state === 'queued' || copy.state === 'removing' ? firstDue(pin, now) : now)
  }
}

/** Someone has asked again for a pin that is short of copies. */
export function onRevived(confirmTimeoutMs: number): Transition {
  return (copy, now) => {
    if (copy.state === 'accepted') {
      return now > copy.updated_at + confirmTimeoutMs ? queued(now) : { due_at: now, ...noError }
    }
    return !isConfirmed(copy) && (copy.due_at === null || copy.error !== null) ? queued(now) : undefined
  }
}

/** Finishing someone else's pending pin does not make it ours to remove. */
export const onFoundPending: Transition = (copy) => (copy.sent ? undefined : { preexisting: 1 })
const sending = { state: 'sending', sent: 1, ...noError } as const
export const onSending: Transition = () => sending

export function onUploading(uploads: Uploads | null): Transition {
  return () => ({ ...sending, uploads: uploads && JSON.stringify(uploads) })
}

/** `keptId` is the pin that stays, of several. */
export function onUploadsChanged(uploads: Uploads, keptId?: string): Transition {
  return (copy) => ({
    uploads: uploads.count > 1 ? JSON.stringify(uploads) : null,
    remote_id: keptId ?? copy.remote_id,
  })
}

export function onCheckpoint(checkpoint: string): Transition {
  return () => ({ checkpoint })
}

/** Nothing has changed but when to look again, if ever. */
export function onPostponed(due_at: number | null): Transition {
  return () => ({ due_at })
}

function arrived(copy: CopyRow, { cid = copy.cid, id }: Partial<Pick<RemotePin, 'cid' | 'id'>>): CopyChanges {
  return {
    cid,
    remote_id: id ?? copy.remote_id,
    preexisting: copy.sent ? copy.preexisting : 1,
    checkpoint: null,
    damaged: isDamaged(copy) ? damage.resent : damage.none,
    failures: 0,
    ...noError,
  }
}

/** Where a copy has just been confirmed, and under what limits. */
export interface Holding {
  place: string | null
  limits: ProviderLimits | undefined
}

function confirmed(copy: CopyRow, { place, limits }: Holding, now: number): CopyChanges {
  // A pin that will expire is looked at often enough to be sent again soon after it goes.
  const due_at = limits?.expiresAfterMs ? now + Math.ceil(limits.expiresAfterMs / 100) : null
  const uploads = uploadsOf(copy)?.count === 1 ? null : copy.uploads
  return { state: 'pinned', pinned_at: now, due_at, uploads, ...placed(copy, place) }
}

/** What we sent to one place does not make ours what is found at another. */
function placed(copy: CopyRow, place: string | null): CopyChanges {
  const areKnown = [copy.place, place].every((each) => each !== null && !isDigest(each))
  return isConfirmed(copy) && areKnown && place !== copy.place ? { place, sent: 0, preexisting: 1 } : { place }
}

export function onAccepted(remote: RemotePin, pollAt: number): Transition {
  return (copy) => ({ ...arrived(copy, remote), state: 'accepted', due_at: pollAt })
}

export function onStillPending(pollAt: number): Transition {
  return () => ({ due_at: pollAt, ...noError })
}

export function onConfirmed(remote: RemotePin, holding: Holding): Transition {
  return (copy, now) => ({ ...arrived(copy, remote), ...confirmed(copy, holding, now) })
}

/** A recheck found it, where it had no place or another. */
export function onPlaced(place: string | null): Transition {
  return (copy) => placed(copy, place)
}

/** A recheck found it gone, so what is there next is ours. */
export const onGone: Transition = (_, now) => ({ state: 'queued', due_at: now, preexisting: 0, ...noError })

/** A round failed. Unless it `mustResend`, the copy keeps its state: an outage is no reason to send it twice. */
export function onFailure(error: CarpinError, retryAt: number | null, mustResend: boolean): Transition {
  return (copy) => ({
    state: mustResend ? 'failed' : copy.state,
    error: [error.message, error.hint].filter(Boolean).join('. ').replaceAll('\0', ''),
    error_code: error.code,
    failures: copy.failures + 1,
    due_at: retryAt,
  })
}

/** Whether background work tries again. Whatever the cause, a confirmed copy that will expire is still watched. */
export function mayPass(copy: CopyRow, error: CarpinError): boolean {
  return error.retryable || error.code === 'no_space' || error.code === 'io_error' || isConfirmed(copy)
}

/** What was found outside the reconciler, as by an audit. */
export type Observation =
  /** With `absent` the provider admits the loss, and is believed should it have the root again. */
  | { state: 'lost'; reason: string; absent?: boolean | undefined }
  /** With `untested` it rests on the provider's word, which does not clear a damaged copy. */
  | { state: 'pinned'; cid?: string | undefined; untested?: boolean | undefined }

export function onObserved(observation: Observation, holding: Holding): Transition {
  return (copy, now) => {
    if (observation.state === 'lost') {
      if (!isConfirmed(copy) && copy.state !== 'lost') return undefined
      const damaged = observation.absent ? damage.none : damage.found
      // Once it has gone, what is there next is ours.
      const preexisting = observation.absent ? 0 : copy.preexisting
      return { state: 'lost', damaged, preexisting, due_at: null, error: observation.reason, error_code: 'not_found' }
    }
    // An upload in progress records its own result.
    if (copy.state === 'sending' || copy.state === 'removing') return undefined
    if (isDamaged(copy) ? observation.untested : isConfirmed(copy)) {
      return isConfirmed(copy) && copy.place !== holding.place ? placed(copy, holding.place) : undefined
    }
    return {
      ...arrived(copy, { cid: observation.cid ?? copy.cid }),
      ...confirmed(copy, holding, now),
      damaged: damage.none,
    }
  }
}

/** A copy that was there before carpin goes only on an `explicit` unpin. */
export const isLeftAlone = (copy: CopyRow, explicit: boolean): boolean => copy.preexisting === 1 && !explicit

/** No pin wants it any more. */
export function onReleased(explicit: boolean): Transition {
  return (copy, now) => {
    if (isLeftAlone(copy, explicit) || !(copy.sent || copy.preexisting)) return 'forget'
    return { state: 'removing', due_at: now, failures: 0, ...noError }
  }
}

/** Another name for its place has let go of it, and whose it is passes to this one. */
export function onInherited({ sent, preexisting }: CopyRow): Transition {
  return (heir) => (sent && !preexisting && (heir.preexisting || !heir.sent) ? { sent, preexisting } : undefined)
}

/** Its provider is not called: the account has closed, or another name stands for the same copy. */
export const onForgotten: Transition = () => 'forget'

export const onRemovalRetried: Transition = (copy, now) =>
  copy.state === 'removing' ? { due_at: now, ...noError } : undefined

/** If it was wanted again meanwhile, it may have been found there just before we removed it. */
export const onRemoved: Transition = (copy, now) =>
  copy.state === 'removing' ? 'forget' : { ...queued(now), preexisting: 0, sent: 1, checkpoint: null }

// What follows for a pin, from the copies that it wants.

/** All that counting a pin's copies takes, so that a list need read no more. */
export type CountedPin = Pick<PinRow, 'providers' | 'min_copies'>
type CountedCopy = Pick<CopyRow, 'state' | 'place'>

/** The providers that may hold it, in order of preference. */
export const providersOf = (pin: Pick<PinRow, 'providers'>): string[] => JSON.parse(pin.providers) as string[]

export const areOnePlace = (one: CountedCopy, other: CountedCopy): boolean =>
  isConfirmed(one) && isConfirmed(other) && one.place !== null && one.place === other.place

/** How many of these are only a further name for another's place. */
const countAliases = (copies: CountedCopy[]): number =>
  copies.filter((copy, index) => copies.slice(0, index).some((other) => areOnePlace(copy, other))).length

/** A pin that names no number wants one copy at each place. */
export function wantedCopies(pin: CountedPin, copies: CountedCopy[]): number {
  const { length } = providersOf(pin)
  return pin.min_copies === null ? length - countAliases(copies) : Math.min(pin.min_copies, length)
}

/** `vouched` is what is left of `copies` once those in doubt are taken out. */
export const isShort = (pin: CountedPin, copies: CountedCopy[], vouched = copies): boolean =>
  vouched.filter(isConfirmed).length - countAliases(vouched) < wantedCopies(pin, copies)

export function pinState(pin: PinRow, copies: CopyRow[]): PinState {
  if (pin.fetch_at !== null) return 'queued'
  if (pin.error !== null) return 'failed'
  if (!isShort(pin, copies)) return 'pinned'
  if (copies.every(({ state }) => state === 'queued')) return 'queued'
  return copies.some(isUnderway) ? 'pinning' : 'failed'
}

/** Where else a pin must want a copy, given its wants and all the root's copies. Those that have it come first. */
export function furtherWants(pin: PinRow, wants: string[], copies: ReadonlyMap<string, CopyRow>): string[] {
  const rank = (provider: string): number => {
    const copy = copies.get(provider)
    if (!copy) return 1
    return isConfirmed(copy) ? 0 : copy.state === 'failed' || copy.state === 'lost' ? 2 : 1
  }
  const wanted = wants.flatMap((provider) => copies.get(provider) ?? [])
  const standing = wants.filter((provider) => copies.get(provider)?.state !== 'failed').length - countAliases(wanted)
  return providersOf(pin)
    .filter((provider) => !wants.includes(provider))
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, Math.max(0, wantedCopies(pin, wanted) - standing))
}
