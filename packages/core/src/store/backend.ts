import { createHash } from 'node:crypto'

/** An open file. Ranges run from `start` up to, but without, `end`; a read that comes up short throws. */
export interface StoredFile {
  size: number
  read(start: number, end: number): Promise<Buffer>
  stream(start: number, end: number): AsyncIterable<Uint8Array>
  close(): Promise<void>
}

/** Where CARs and their indexes are kept: a flat set of named files. */
export interface Backend {
  /** The folder or URL, for messages. */
  label: string
  /** True for a folder, where an open file stays as it was after its name is removed or replaced. */
  local: boolean
  /** Gives the name to a local file's content, whole or not at all, and durably. It may take the file away. */
  put(name: string, path: string, signal?: AbortSignal): Promise<void>
  open(name: string): Promise<StoredFile | undefined>
  /** A name that is not there is no error. Once `signal` aborts, the name may be another's, and no more is tried. */
  remove(name: string, signal?: AbortSignal): Promise<void>
  /** Drops what a `put` that was killed left behind. */
  dropUnfinished?(name: string): Promise<void>
  /** Throws rather than end short. */
  list(signal?: AbortSignal, prefix?: string): AsyncIterable<string>
  close(): Promise<void>
}

/** Undefined if there is no such file. */
export async function sizeIn(backend: Backend, name: string): Promise<number | undefined> {
  const file = await backend.open(name)
  await file?.close()
  return file?.size
}

/** An identity CID can be longer than a file name may be. */
export function baseName(key: string): string {
  return key.length <= 200 ? key : `long-${createHash('sha256').update(key).digest('hex')}`
}

export const carName = (key: string): string => `${baseName(key)}.car`
export const indexName = (key: string): string => `${baseName(key)}.idx`
/** A file of the server's IPNI chain. */
export const chainFileName = (name: string): string => `ipni-${name}`
/** Matches the store's own files, and no others that share its folder or bucket. */
export const storedName = /^(b[a-z2-7]{7,}|long-[0-9a-f]{64})\.(car|idx)$/

/** Parts and maps share a prefix, so that a bucket can list them alone. */
export const thinPrefix = 'thin-'
export const partName = (key: string, id: string): string => `${thinPrefix}${key}-${id}.part`
export const mapName = (key: string, id: string): string => `${thinPrefix}${key}-${id}.map`
export const thinName = /^thin-(b[a-z2-7]{7,})-([0-9a-f]{16})\.(part|map)$/
export const isMapName = (name: string): boolean => thinName.exec(name)?.[3] === 'map'

/** The root for which a part, a map or a CAR was written, and the part's id, which is empty for a CAR. */
export function describeFile(name: string): { root: string; part: string } {
  const [, root = name.replace(/\.car$/, ''), part = ''] = thinName.exec(name) ?? []
  return { root, part }
}
