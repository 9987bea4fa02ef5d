// A store belongs to one ledger, since a ledger removes the CARs that none of its own pins want. The file `owner` in
// the store names that ledger. It lists several only where homes shared the store before they could be refused, or
// where a home was copied: then each may add, and none may remove.

import { randomUUID } from 'node:crypto'
import { realpath, stat, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Database, Ledger } from '../ledger/ledger.ts'
import { CarpinError } from '../util/errors.ts'
import type { Notice } from '../util/progress.ts'
import { type Backend, carName, sizeIn } from './backend.ts'
import type { Scratch } from './scratch.ts'

export const ownerName = 'owner'
const maxOwnerBytes = 64 * 1024
/** Adding harms nobody until the owner removes the same root, so a busy process looks only this often. */
const trustedForMs = 60_000

/** The paths tell a copy of a home from one that has moved. A fleet has neither. */
interface Claim {
  id: string
  ledger: string
  store: string
}

interface OwnershipContext {
  home: string
  ledger: Ledger
  backend: Backend
  scratch: Scratch
  notify(notice: Notice): void
}

interface Standing {
  /** This ledger's claim, with an empty id until it has made one. */
  own: Claim
  claims: Claim[]
  /** Those of other ledgers. */
  rivals: Claim[]
}

export async function ledgerId(db: Database): Promise<string | undefined> {
  return (await db.selectFrom('identity').select('id').executeTakeFirst())?.id
}

export async function setLedgerId(db: Database, id: string): Promise<void> {
  const { numUpdatedRows } = await db.updateTable('identity').set({ id }).executeTakeFirst()
  if (numUpdatedRows === 0n) await db.insertInto('identity').values({ id }).execute()
}

export class Ownership {
  readonly #context: OwnershipContext
  readonly #isInHome: boolean
  #mayAddUntil = 0
  #joining: Promise<Claim | undefined> | undefined

  constructor(context: OwnershipContext) {
    this.#context = context
    this.#isInHome = context.backend.label === join(context.home, 'store')
  }

  /** Makes it known that this ledger has CARs here, if it is from before owners or may be a copy. */
  async announce(): Promise<void> {
    const { ledger, backend } = this.#context
    const id = await ledgerId(ledger.db)
    if (id && (this.#isInHome || !backend.local)) return
    if (await this.#hasCarsHere()) await this.#join()
  }

  async assertMayAdd(): Promise<void> {
    if (performance.now() < this.#mayAddUntil) return
    // A burst of uploads shares one look.
    this.#joining ??= this.#join().finally(() => {
      this.#joining = undefined
    })
    const refused = await this.#joining
    if (refused) throw this.#refusal('belongs to', refused)
    this.#mayAddUntil = performance.now() + trustedForMs
  }

  async mayRemove(): Promise<boolean> {
    return (await this.#standing()).rivals.length === 0
  }

  async assertMayRemove(): Promise<void> {
    const { own, claims, rivals } = await this.#standing()
    if (!rivals[0]) return
    throw this.#refusal(claims.some(({ id }) => id === own.id) ? 'is shared with' : 'belongs to', rivals[0])
  }

  /** Makes this ledger the only owner. `before` runs first if there was another. */
  takeOver(before?: () => Promise<unknown>): Promise<void> {
    const { ledger, backend, notify } = this.#context
    return ledger.locks.holding('store:owner', async () => {
      const { own, rivals } = await this.#standing()
      if (!rivals[0]) return
      await before?.()
      // A copy of this ledger has its old id.
      await this.#write([await this.#withNewId(own)])
      const message = `Took the store ${backend.label} over from ${describe(rivals[0])}, which can now only read it`
      notify({ level: 'warn', message })
    })
  }

  /** Lists this ledger in the store. Gives the owner instead if that would make it a newcomer to another's store. */
  async #join(): Promise<Claim | undefined> {
    const { own, claims, rivals } = await this.#standing()
    if (claims.some((claim) => isDeepStrictEqual(claim, own))) return undefined
    const wasHere = own.id ? claims.some(({ id }) => id === own.id) : await this.#hasCarsHere()
    if (rivals[0] && !wasHere) return rivals[0]
    if (own.id && claims.length === 0) await this.#warnIfUnmounted()
    await this.#context.ledger.locks.holding('store:owner', async () => {
      const { own, rivals } = await this.#standing()
      await this.#write([...rivals, own.id ? own : await this.#withNewId(own)])
    })
    return undefined
  }

  /** It is no refusal, since a new `store.url` looks the same. */
  async #warnIfUnmounted(): Promise<void> {
    const { ledger, backend, notify } = this.#context
    if (this.#isInHome || !backend.local || (await this.#hasCarsHere())) return
    if (!(await ledger.db.selectFrom('roots').select('root').limit(1).executeTakeFirst())) return
    const advice =
      'If its disk is not mounted, mount it and run "carpin audit --repair": what is stored now will be hidden'
    notify({ level: 'warn', message: `The store ${backend.label} has nothing of this home's. ${advice}.` })
  }

  async #standing(): Promise<Standing> {
    const { home, ledger, backend } = this.#context
    const claims = await this.#read()
    const own = { id: (await ledgerId(ledger.db)) ?? '', ledger: '', store: '' }
    if (ledger.dialect === 'sqlite') {
      own.ledger = await realpath(join(home, 'ledger.db'))
      own.store = backend.local ? await realpath(backend.label) : backend.label
    }
    const isRival = async (claim: Claim): Promise<boolean> => {
      // A home's own store passes to the ledger that replaces a lost one.
      if (claim.ledger === own.ledger) return claim.id !== own.id && !this.#isInHome
      if (claim.id !== own.id) return true
      // This ledger has moved or been copied: into a fleet, out of one, or from another folder.
      if (!own.ledger || !claim.ledger) return own.ledger !== ''
      return claim.store === own.store && (await isAnotherFile(claim.ledger, own.ledger))
    }
    const verdicts = await Promise.all(claims.map(isRival))
    return { own, claims, rivals: claims.filter((_, index) => verdicts[index]) }
  }

  /** The ledger's word is not enough: the folder may be an empty mount point, or a new `store.url`. */
  async #hasCarsHere(): Promise<boolean> {
    const { ledger, backend } = this.#context
    const some = await ledger.db.selectFrom('roots').select('root').where('stored', '=', 1).limit(5).execute()
    for (const { root } of some) if ((await sizeIn(backend, carName(root))) !== undefined) return true
    return false
  }

  /** The id is safe on disk before the store names it, so a crash cannot leave an owner that does not exist. */
  async #withNewId(own: Claim): Promise<Claim> {
    const { ledger } = this.#context
    const id = randomUUID()
    await setLedgerId(ledger.db, id)
    await ledger.durable()
    return { ...own, id }
  }

  async #read(): Promise<Claim[]> {
    const file = await this.#context.backend.open(ownerName)
    if (!file) return []
    const bytes = await file.read(0, Math.min(file.size, maxOwnerBytes)).finally(() => file.close())
    try {
      const { claims } = JSON.parse(bytes.toString()) as { claims: Claim[] }
      return claims.map(({ id, ledger, store }) => ({ id: `${id}`, ledger: `${ledger}`, store: `${store}` }))
    } catch {
      return [{ id: 'unreadable', ledger: `the file "${ownerName}" that names it is damaged`, store: '' }]
    }
  }

  #write(claims: Claim[]): Promise<void> {
    const { backend, scratch } = this.#context
    return scratch.withPath(async (path) => {
      await writeFile(path, `${JSON.stringify({ claims })}\n`)
      await backend.put(ownerName, path)
    })
  }

  #refusal(relation: 'belongs to' | 'is shared with', rival: Claim): CarpinError {
    const limit = relation === 'belongs to' ? 'this home can only read it' : 'nothing may be removed from it'
    const message = `The store ${this.#context.backend.label} ${relation} ${describe(rival)}, so ${limit}`
    return new CarpinError('invalid_config', message, {
      hint: 'Give each home a store.url of its own. If the other is no longer in use, take the store over with "carpin rebuild --store-only".',
    })
  }
}

const describe = ({ ledger }: Claim): string => `another ledger (${ledger || "a fleet's"})`

async function isAnotherFile(path: string, own: string): Promise<boolean> {
  const [theirs, ours] = await Promise.all([stat(path).catch(() => undefined), stat(own)])
  return theirs !== undefined && (theirs.dev !== ours.dev || theirs.ino !== ours.ino)
}
