import type { CID } from 'multiformats/cid'
import type { PinRow } from '../../ledger/tables/pins.ts'
import { asPinName } from '../../pins/name.ts'
import type { HeldCar } from '../../store/store.ts'
import { parseCid } from '../../util/cid.ts'
import { toCarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'
import type { Names } from '../names/names.ts'
import type { MemberStatus, SetProblem, SyncOptions, SyncResult } from './types.ts'

export interface WantedPin {
  name: string
  /** Text takes a fifth of the memory. */
  cid: CID | string
  to?: string[] | undefined
  copies?: number | undefined
  keep?: number | undefined
  /** The publishers whose names should point to it. */
  publish?: string[] | undefined
  /** Puts content that exists only here into the store. */
  store?(options: CallOptions & { to?: string[] | undefined }): Promise<HeldCar>
  /** How much such content holds, found without storing it. */
  fill?(options: CallOptions): Promise<number>
}

export interface ExistingPin
  extends Pick<PinRow, 'id' | 'root' | 'cid' | 'name' | 'state' | 'providers' | 'min_copies'> {
  /** When it last became the current version of its name. */
  currentAt: number
  /** The ledger has it as pinned, but not where its providers' names lead now. */
  inDoubt: boolean
  /** An old version that is empty, where the wanted one is not. */
  isEmpty?: boolean
}

/** What every format is read into. */
export interface SetContents {
  format: SyncResult['format']
  wanted: WantedPin[]
  problems: SetProblem[]
  /** Why a pin that is not wanted must stay, if it must. By default any problem, or an empty set, protects all. */
  protects?(pin: ExistingPin): string | undefined
  /** Why one must stay even so. */
  spares?(pin: ExistingPin): string | undefined
  /** Each name belongs to another party, so one's failure must not hold up another's removals. */
  independentNames?: boolean | undefined
  lockFile?: string | undefined
  members?: MemberStatus[] | undefined
}

/** What a reader may use. */
export interface Reading {
  context: Context
  names: Names
  options: SyncOptions
  /** The pins that the set has now. */
  existing: ExistingPin[]
}

export interface SetDocument {
  /** What messages call it. */
  label: string
  /** Its text, about a megabyte at a time. */
  pieces: string[]
  /** Set for a file on this machine. */
  path?: string | undefined
}

/** Turns the failure of one entry into a problem, so that the others go on. An abort is thrown again. */
export function problemFrom(error: unknown, subject: string, signal: AbortSignal | undefined): SetProblem {
  signal?.throwIfAborted()
  const { message, hint } = toCarpinError(error)
  return { message: `${subject}: ${message}`, hint }
}

/** Where a name points now. For a path inside a DAG it is the root, since the path needs it to resolve. */
export async function currentRoot({ names, options }: Reading, name: string): Promise<CID> {
  const { path } = await names.resolve(name, { fresh: true, signal: options.signal })
  return parseCid(path.split('/')[2] ?? '')
}

/** A name as a pin can have it. */
export function pinName(name: string): string {
  return asPinName(name, 'end')
}
