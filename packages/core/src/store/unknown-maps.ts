import type { Ledger } from '../ledger/ledger.ts'
import { type Backend, isMapName, thinPrefix } from './backend.ts'
import { ifDamaged } from './stored-car.ts'
import { openMap } from './thin-file.ts'

/** A ledger from a backup lacks the roots that were stored since. Until a rebuild finds them, their lenders must stay. */
export class UnknownMaps {
  readonly #ledger: Ledger
  readonly #backend: Backend
  #files: Set<string> | undefined

  constructor(ledger: Ledger, backend: Backend) {
    this.#ledger = ledger
    this.#backend = backend
  }

  /** No ledger is restored while a process uses it, so such maps only become fewer, and a no is for good. */
  async need(name: string): Promise<boolean> {
    if (!this.#files || this.#files.has(name)) this.#files = await this.#read()
    return this.#files.has(name)
  }

  async #read(): Promise<Set<string>> {
    const maps = new Set<string>()
    for await (const name of this.#backend.list(undefined, thinPrefix)) {
      if (isMapName(name)) maps.add(name)
    }
    if (maps.size === 0) return maps
    for (const { name } of await this.#ledger.db.selectFrom('shared_files').select('name').execute()) maps.delete(name)
    const files = new Set<string>()
    for (const map of maps) {
      for (const { name } of (await openMap(this.#backend, map).catch(ifDamaged))?.files ?? []) files.add(name)
    }
    return files
  }
}
