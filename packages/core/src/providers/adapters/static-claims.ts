// How homes that share a `static` provider keep out of each other's way, with no lock and no common clock.
//
// A writer leaves an *intent* and then looks for *marks*. A remover leaves a mark and then looks for intents and
// records. So at least one sees the other: the remover spares the writer's blocks, or the writer waits for the mark to
// go before it believes that any block is there. A mark is good for a few seconds, so a killed remover holds nobody up.
import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { withDeadline } from '../../util/abort.ts'
import { rootKey } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError, unless } from '../../util/errors.ts'
import type { ProviderCall } from '../provider.ts'
import { hasFile, isRootKey, ownFolder, ownHeaders, partialFolder, type StaticFiles } from './static-layout.ts'

export interface Clock {
  /** Gives the function that says how many milliseconds may have passed since. */
  start(): () => number
  sleep(ms: number, signal: AbortSignal): Promise<void>
}

export const systemClock: Clock = {
  start() {
    const [wall, steady] = [Date.now(), performance.now()]
    // The one can be set back, and the other stands still while the machine sleeps.
    return () => Math.max(Date.now() - wall, performance.now() - steady)
  },
  sleep: (ms, signal) => sleep(ms, undefined, { signal }),
}

const claimsFolder = `${ownFolder}/claims`
const clockPath = `${ownFolder}/clock`
const nothing = new Uint8Array(0)
/** How long after its mark has run out a deletion may still be on its way. */
export const graceMs = 15_000
/** An intent that was not renewed for this long is a dead writer's. */
export const staleMs = 3_600_000
const renewMs = staleMs / 12

const newId = (): string => randomBytes(8).toString('hex')
const claimPath = (file: string): string => `${claimsFolder}/${file}`

interface Listing {
  intents: { file: string; root: string; writer: string }[]
  marks: { file: string; lastsMs: number }[]
}

/** Keeps a root's blocks and list from being removed, before it has a record. */
export interface Intent {
  /** Cheap. Call it often. */
  renew(): Promise<void>
  /** False if there may have been a moment since it was made at which it kept nothing. */
  hasHeld(): Promise<boolean>
  end(): Promise<void>
}

/** Deletes a file, and gives false where it is too late for that. */
export type RemoveInTime = (path: string) => Promise<boolean>

export class Claims {
  readonly files: StaticFiles
  readonly #writer: string
  readonly #clock: Clock

  /** One `writer` never works on one root twice at once. */
  constructor(files: StaticFiles, writer: string = newId(), clock = systemClock) {
    this.files = files
    this.#writer = writer
    this.#clock = clock
  }

  /** On return, no remover that is unaware of the intent is at work. */
  async intend(root: string, call: ProviderCall): Promise<Intent> {
    const path = claimPath(`intent.${rootKey(root)}.${this.#writer}.${newId()}`)
    const write = (): Promise<void> => this.files.write(path, nothing, ownHeaders, call)
    let age = this.#clock.start()
    let renewal: Promise<void> | undefined
    let hasLapsed = false
    const renew = async (): Promise<void> => {
      const next = this.#clock.start()
      // Writing it again would hide that it was taken away.
      if (await hasFile(this.files, path, call)) await call.retry(write)
      else hasLapsed = true
      hasLapsed ||= age() > staleMs / 2
      age = next
      renewal = undefined
    }
    await write()
    await this.awaitRemovers(call)
    return {
      renew: async () => {
        if (age() > renewMs) renewal ??= renew()
        await renewal
      },
      hasHeld: async () => (await hasFile(this.files, path, call)) && !hasLapsed && age() <= staleMs / 2,
      end: () => call.retry(() => this.files.remove(path, call)),
    }
  }

  /** Waits until each mark that is there now has gone or run out. */
  async awaitRemovers(call: ProviderCall): Promise<void> {
    const { marks } = await this.#list(call)
    if (marks.length === 0) return
    const now = await this.#now(call)
    let waitedMs = 0
    for (const { file, lastsMs } of marks) {
      const leftMs = lastsMs - (await this.#ageOf(claimPath(file), now, call))
      while (waitedMs < leftMs && (await hasFile(this.files, claimPath(file), call))) {
        const pauseMs = Math.min(1000, 20 + waitedMs)
        await this.#clock.sleep(pauseMs, call.signal)
        waitedMs += pauseMs
      }
      await call.retry(() => this.files.remove(claimPath(file), call))
    }
  }

  /** Look for records after this: a writer ends its intent only once it has made one. */
  async intendedRoots(call: ProviderCall): Promise<string[]> {
    return (await this.#list(call)).intents.map(({ root }) => root)
  }

  /**
   * `work` may delete for `windowMs`. After a failure the mark stays, since a deletion may still be on its way. False,
   * with nothing done, where there is no room for a mark.
   */
  async whileMarked(
    windowMs: number,
    call: ProviderCall,
    work: (remove: RemoveInTime, elapsed: () => number) => Promise<void>,
  ): Promise<boolean> {
    const path = claimPath(`mark.${windowMs}.${newId()}`)
    const elapsed = this.#clock.start()
    const tooLate = new CarpinError('timeout', 'A block took too long to delete', { retryable: true })
    const remove: RemoveInTime = async (file) => {
      // The wait for the rate limit comes before the look at the clock.
      if (elapsed() <= windowMs) await call.pace()
      if (elapsed() > windowMs) return false
      await withDeadline(windowMs - elapsed() + graceMs / 2, tooLate, [call.signal], (signal) =>
        this.files.remove(file, { ...call, signal, pace: async () => {} }),
      )
      return true
    }
    const marking = this.files.write(path, nothing, ownHeaders, call).then(() => true)
    if (!(await unless('quota_exceeded', marking))) return false
    await work(remove, elapsed)
    await call.retry(() => this.files.remove(path, call))
    return true
  }

  /** Drops what this writer's failed uploads of a root left. */
  async dropOwn(root: string, call: ProviderCall): Promise<void> {
    for (const intent of (await this.#list(call)).intents) {
      const isOwn = intent.writer === this.#writer && intent.root === rootKey(root)
      if (isOwn) await this.files.remove(claimPath(intent.file), call)
    }
  }

  /** Drops what dead writers and removers left. */
  async dropStale(call: ProviderCall): Promise<void> {
    const { intents, marks } = await this.#list(call)
    const partials = await collect(this.files.list(partialFolder, call))
    const leftovers = [
      ...intents.map(({ file }) => ({ path: claimPath(file), lastsMs: staleMs })),
      ...marks.map(({ file, lastsMs }) => ({ path: claimPath(file), lastsMs })),
      ...partials.map((file) => ({ path: `${partialFolder}/${file}`, lastsMs: staleMs })),
    ]
    if (leftovers.length === 0) return
    const now = await unless('quota_exceeded', this.#now(call))
    for (const { path, lastsMs } of leftovers) {
      // With no room to learn the time, this machine's will do for an hour's age: a writer notices a lost intent.
      const by = now ?? (lastsMs === staleMs ? Date.now() : undefined)
      if ((await this.#ageOf(path, by, call)) > lastsMs) await this.files.remove(path, call)
    }
  }

  async #list(call: ProviderCall): Promise<Listing> {
    const listing: Listing = { intents: [], marks: [] }
    for await (const file of this.files.list(claimsFolder, call)) {
      const [kind, subject = '', writer = ''] = file.split('.')
      if (kind === 'intent' && isRootKey(subject)) listing.intents.push({ file, root: subject, writer })
      if (kind === 'mark' && /^\d+$/.test(subject)) listing.marks.push({ file, lastsMs: Number(subject) + graceMs })
    }
    return listing
  }

  /** By the clock that dates the files, since no two homes need agree. */
  #now(call: ProviderCall): Promise<number | undefined> {
    return call.retry(async () => {
      await this.files.write(clockPath, nothing, ownHeaders, call)
      return this.files.writtenAt(clockPath, call)
    })
  }

  /** 0 where it is not known. */
  async #ageOf(path: string, now: number | undefined, call: ProviderCall): Promise<number> {
    const writtenAt = await call.retry(() => this.files.writtenAt(path, call))
    return now === undefined || writtenAt === undefined ? 0 : Math.max(0, now - writtenAt)
  }
}
