// Node sizes its heap by the memory that it may use, so what a server takes on at once follows from that.
import { CarpinError } from '@carpin/core'
import { type LocalFirstOptions, setMemoryGuard } from '@carpin/core/internal'
import pLimit from 'p-limit'
import { canSpare, heapLimit as heap, sweepIfDue } from './sweeper.ts'

/** A download that stalls holds a block or two. */
export const weightOfPlace = 3 * 2 ** 20
const placesOfEachKind = Math.max(16, Math.floor((heap - 256 * 2 ** 20) / weightOfPlace))
/** A reply in the making holds a block and what that decodes to, which is some 20 MB for a large folder. */
export const repliesAtOnce = Math.floor(placesOfEachKind / 8)
/** The check of a CAR with the deepest DAG takes over 100 MB. */
export const largeCarsAtOnce = Math.max(1, Math.floor(heap / 2 ** 20 / 400))
/** A transfer holds about 256 kB while it is under way. More than this many would take a twentieth of the heap. */
export const crowd = Math.floor(heap / 20 / 2 ** 18)
/** One that has sent the longest headers holds some 30 kB. */
export const mostConnections = Math.floor(heap / 2 ** 17)
/** So little is never refused, so that large requests cannot shut out ordinary ones. */
export const alwaysGranted = 64 * 1024
const measuredEvery = 2 ** 20
let unmeasured = 0
let unclaimed = heap * 0.4
let placesTaken = 0

/** A very large buffer seldom fits where others were freed, and those of refused requests linger as garbage. */
export const weightOfReply = (bytes: number): number => (bytes > 2 * 2 ** 20 ? 6 * bytes : bytes)

export function noMemory(what: string): CarpinError {
  return new CarpinError('busy', `The server has no memory for ${what} just now`, {
    hint: 'Try again shortly. If it is refused on an idle server too, restart the server or give it more memory.',
    retryAfterMs: 1000,
  })
}

/** The last word, on what is measured and not reckoned. */
export function requireUnused(bytes: number): void {
  if (!canSpare(bytes)) throw noMemory('more work')
}

let watchers = 0

/** Keeps garbage down, and lets walks and lists of blocks grow only into free memory, until the result is called. */
export function watchMemory(): () => void {
  const timer = setInterval(sweepIfDue, 50).unref()
  watchers++
  setMemoryGuard(requireUnused)
  return () => {
    clearInterval(timer)
    if (--watchers === 0) setMemoryGuard(undefined)
  }
}

/** Large things leave much garbage, so they may not have the whole share while many downloads are being sent. */
export function requireRoomForLarge(bytes: number): void {
  if (bytes > 2 * weightOfPlace && bytes > unclaimed - placesTaken * 2 * weightOfPlace)
    throw noMemory('a request this large')
  unmeasured += bytes
  if (unmeasured < measuredEvery) return
  requireUnused(bytes)
  unmeasured = 0
}

/** What one request holds of the memory that all share. */
export class Claim {
  #bytes = 0
  #isOver = false

  /** Throws `busy`, and takes nothing, if there is too little left. A negative number gives some back. */
  add(bytes: number): void {
    if (bytes > Math.max(0, unclaimed) && this.#bytes + bytes > alwaysGranted) throw noMemory('a request this large')
    if (bytes > 0 && this.#bytes + bytes > alwaysGranted) requireRoomForLarge(bytes)
    this.overdraw(bytes)
  }

  /** For one of many that grow together. While it is on its way out, the rest would all be refused too. */
  addOrGiveWay(bytes: number): void {
    try {
      this.add(bytes)
    } catch (error) {
      this.release()
      throw error
    }
  }

  /** For what it is too late to refuse. */
  overdraw(bytes: number): void {
    if (this.#isOver) return
    this.#bytes += bytes
    unclaimed -= bytes
  }

  /** It is final, so that work which outlasts its request can neither take nor give back. */
  release(): void {
    this.overdraw(-this.#bytes)
    this.#isOver = true
  }
}

type Counted = NonNullable<LocalFirstOptions['memory']>
type Wanted = Parameters<Counted['loaded']>[0]

/** Of a block's links up to 1,024 are kept decoded, and a walk keeps them all in a packed form. */
const weightOfLinks = (links: number): number => 900 * Math.min(links, 1024) + 150 * links
/** All that a walk keeps of a block far down. */
const weightOfStep = (links: number): number => 130 + 75 * links
/** A connection and its buffers. */
const weightOfReceiver = 128 * 1024
/** A download's place covers a file's chunk of up to this length. */
const largestUsualChunk = 2 * 2 ** 20
const blockTurns = pLimit(2 * repliesAtOnce)
/** What a block and all those above it hold while a read is below it. Its links are views, which keep it whole. */
const weightOfLine = new WeakMap<Wanted, number>()

/** What the reads for one download hold. */
export class ReadMemory implements Counted {
  readonly #claim: Claim
  #receivers: Map<object, number> | undefined
  #blocks = 0
  /** What a stream has needed once it keeps, so that it is seldom refused after it has begun. */
  #kept = 0

  constructor(claim: Claim) {
    this.#claim = claim
  }

  get usedNetwork(): boolean {
    return this.#receivers !== undefined
  }

  /** A block is counted only once it has been read, so few large ones are read at a time. */
  readonly pace: Counted['pace'] = (length, read) => {
    if (length <= alwaysGranted) return read()
    return blockTurns(() => {
      // To read such a block only to refuse it would fill the memory with garbage.
      if (length > largestUsualChunk) this.#hold(Math.max(this.#blocks, weightOfReply(length)))
      return read()
    })
  }

  loaded(wanted: Wanted, length: number, links: number): void {
    if (wanted.span && links === 0 && length <= largestUsualChunk) return
    const above = (wanted.parent && weightOfLine.get(wanted.parent)) ?? 0
    const decoded = length + weightOfLinks(links)
    const weight = above + Math.max(decoded, weightOfReply(length))
    // A folder that a path only passes through does not stay decoded.
    const isPassed = wanted.goal.path.length > 0
    const kept = isPassed ? length : wanted.isUnplaced ? weightOfStep(links) : decoded
    if (isPassed || links > 0) weightOfLine.set(wanted, above + kept)
    this.#hold(Math.max(this.#kept, weight))
    if (!isPassed) this.#kept = this.#blocks
  }

  expect(receiver: object, length: number): void {
    // The block, the pieces that it came in, and the one before it.
    const weight = weightOfReceiver + 3 * length
    this.#receivers ??= new Map()
    const more = weight - (this.#receivers.get(receiver) ?? 0)
    if (more <= 0) return
    this.#claim.add(more)
    this.#receivers.set(receiver, weight)
  }

  forget(receiver: object): void {
    this.#claim.add(-(this.#receivers?.get(receiver) ?? 0))
    this.#receivers?.delete(receiver)
  }

  #hold(blocks: number): void {
    this.#claim.add(blocks - this.#blocks)
    this.#blocks = blocks
  }
}

/** Room for downloads that hold whole blocks while their clients read. */
export class Places {
  #free = placesOfEachKind

  take(): boolean {
    if (this.#free === 0) return false
    this.#free--
    placesTaken++
    return true
  }

  leave(): void {
    this.#free++
    placesTaken--
  }
}
