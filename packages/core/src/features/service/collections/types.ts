import type { Pin, PinState } from '../../../pins/pin.ts'
import type { CallOptions } from '../../../util/progress.ts'

export interface CollectionSummary {
  id: string
  name: string
  created: string
  /** How many pins it has. */
  count: number
  /** The id of the pin that `pin` last made of its folder. */
  pin?: string | undefined
}

export interface CollectionEntry {
  /** Its name in the folder. */
  name: string
  /** The pin's id. */
  pin: string
  cid: string
  state: PinState
  /** False until the pin's content has arrived. */
  inFolder: boolean
}

export interface Collection extends CollectionSummary {
  /** The CID of a UnixFS folder of its entries. */
  cid: string
  entries: CollectionEntry[]
}

export interface CollectionMember {
  /** The id of one of the owner's pins. */
  pin: string
  /** The pin's name by default, or else its CID. */
  name?: string | undefined
}

/** Named groups of an owner's pins. A pin that is removed leaves its collections. */
export interface Collections {
  create(owner: string, name: string, members?: CollectionMember[]): Promise<Collection>
  list(owner: string): Promise<CollectionSummary[]>
  get(owner: string, id: string, options?: CallOptions): Promise<Collection>
  /** A name that the collection has already is given to the new pin. */
  addEntries(owner: string, id: string, members: CollectionMember[]): Promise<Collection>
  /** Takes a pin out of the collection. The pin stays. */
  removeEntry(owner: string, id: string, pin: string): Promise<void>
  /** Stores and pins the folder as it is now, so that its CID can be read. That replaces the last such pin. */
  pin(owner: string, id: string, options?: CallOptions): Promise<Pin>
  /** Its pins stay, and so does the pin of its folder. */
  remove(owner: string, id: string): Promise<void>
}
