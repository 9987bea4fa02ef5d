// The blocks, records and block lists of a `static` provider, as docs/formats.md fixes them.
import { createHash } from 'node:crypto'
import type { CID } from 'multiformats/cid'
import { blockMatches, inlineBlock } from '../../format/car/hash.ts'
import { isLeafCodec } from '../../format/car/links.ts'
import { maxBlockSize } from '../../format/car/parser.ts'
import { walkDag } from '../../format/car/walk.ts'
import { parseCid, rootKey, tryParseCid } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { CarpinError } from '../../util/errors.ts'
import { optionalDate } from '../../util/text.ts'
import type { PlaceCall, ProviderCall, RemotePin } from '../provider.ts'
import type { FileHeaders } from '../static-host.ts'
import { spellingsOf } from './cold-copy.ts'

/** A folder or a bucket. Each call must see all that ended before it began, whoever did it. */
export interface StaticFiles {
  /** The names of a folder's files, in any order. Throws rather than end short. */
  list(folder: string, call: ProviderCall): AsyncIterable<string>
  /** A file that is not there is no error. */
  remove(path: string, call: ProviderCall): Promise<void>
  /** Gives no more than the first `maxBytes`. */
  read(path: string, call: ProviderCall, maxBytes?: number): Promise<Buffer | undefined>
  /** Whole or not at all. */
  write(path: string, bytes: Uint8Array, headers: FileHeaders, call: ProviderCall): Promise<void>
  /** Makes the writes and removals in a folder outlast a power cut. */
  flush(folder: string, call: ProviderCall): Promise<void>
  /** By the clock of whatever keeps the file. */
  writtenAt(path: string, call: ProviderCall): Promise<number | undefined>
  /** Comes before any change. */
  claim(call: ProviderCall): Promise<void>
  check(call: ProviderCall): Promise<void>
  place(call: PlaceCall): Promise<string | undefined>
}

/** All that is not for the network lies under it. */
export const ownFolder = 'carpin'
/** Where a folder's files are written before they get their names. */
export const partialFolder = `${ownFolder}/partial`
export const blocksFolder = 'ipfs'
export const recordsFolder = `${ownFolder}/roots`
export const listsFolder = `${ownFolder}/lists`
/** Kubo asks for the empty identity block to see whether a host is a gateway. */
export const probePath = `${blocksFolder}/bafkqaaa`
export const filesAtOnce = 32

export const blockPath = (name: string): string => `${blocksFolder}/${name}`
export const recordPath = (root: string): string => `${recordsFolder}/${rootKey(root)}`
export const listPath = (root: string): string => `${listsFolder}/${rootKey(root)}`
/** It names the root that was last sent under a name, and is only a hint. */
export const latestPath = (name = ''): string => `${ownFolder}/latest/${sha256(name).slice(0, 32)}`

export const blockHeaders: FileHeaders = {
  contentType: 'application/vnd.ipld.raw',
  cacheControl: 'public, max-age=29030400, immutable',
}
export const ownHeaders: FileHeaders = { contentType: 'text/plain; charset=utf-8', cacheControl: 'no-store' }

const format = 1
const maxRecordBytes = 2 ** 20
const digestLineLength = 65
/** A string has a greatest length, which a whole list may pass. */
const namesAtOnce = 100_000

const sha256 = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex')

export function isRootKey(name: string): boolean {
  const cid = tryParseCid(name)
  return cid !== undefined && rootKey(cid) === name
}

/** The names of a root's own block. No client asks for a block that is in its CID. */
export const rootNames = (root: string): string[] => (inlineBlock(parseCid(root)) ? [] : spellingsOf(rootKey(root)))

export async function rootsIn(files: StaticFiles, folder: string, call: ProviderCall): Promise<string[]> {
  return (await collect(files.list(folder, call))).filter(isRootKey)
}

export async function hasFile(files: StaticFiles, path: string, call: ProviderCall): Promise<boolean> {
  return (await call.retry(() => files.read(path, call, 1))) !== undefined
}

/** As it is kept: not verified. */
export async function readBlock(files: StaticFiles, cid: CID, call: ProviderCall): Promise<Uint8Array | undefined> {
  return inlineBlock(cid) ?? files.read(blockPath(cid.toString()), call, maxBlockSize + 1)
}

export async function readGoodBlock(files: StaticFiles, cid: CID, call: ProviderCall): Promise<Uint8Array | undefined> {
  const bytes = await call.retry(() => readBlock(files, cid, call))
  return bytes && blockMatches(cid, bytes) ? bytes : undefined
}

/** One that is damaged still says that the root is there, and gives a failed pin. */
export async function readRecord(files: StaticFiles, root: string, call: ProviderCall): Promise<RemotePin | undefined> {
  const bytes = await files.read(recordPath(root), call, maxRecordBytes)
  if (!bytes) return undefined
  let fields: Record<string, unknown> = {}
  try {
    fields = Object(JSON.parse(bytes.toString()))
  } catch {
    // It then names no root.
  }
  if (Number(fields.format) > format) {
    throw new CarpinError('newer_format', `The record ${recordPath(root)} is from a newer carpin`, {
      hint: 'Upgrade carpin.',
    })
  }
  const text = (key: string): string | undefined => (typeof fields[key] === 'string' ? fields[key] : undefined)
  const cid = spellingsOf(root).find((spelling) => spelling === fields.cid)
  if (!cid) return { cid: root, state: 'failed', reason: `its record ${recordPath(root)} is damaged` }
  const size = typeof fields.size === 'number' ? fields.size : undefined
  return {
    cid,
    state: 'pinned',
    name: text('name'),
    size,
    created: optionalDate(text('created')),
    stamp: text('stamp'),
  }
}

export async function writeRecord(files: StaticFiles, pin: RemotePin, call: ProviderCall): Promise<void> {
  const { cid, name, created, size, stamp } = pin
  const record = JSON.stringify({ format, cid, name, created, size, stamp })
  await files.write(recordPath(cid), Buffer.from(`${record}\n`), ownHeaders, call)
  await files.flush(recordsFolder, call)
}

export async function writeList(files: StaticFiles, root: string, names: string[], call: ProviderCall): Promise<void> {
  const parts: Buffer[] = []
  const digest = createHash('sha256')
  for (let at = 0; at < names.length; at += namesAtOnce) {
    const part = Buffer.from(`${names.slice(at, at + namesAtOnce).join('\n')}\n`)
    parts.push(part)
    digest.update(part)
  }
  const list = Buffer.concat([...parts, Buffer.from(`${digest.digest('hex')}\n`)])
  await call.retry(() => files.write(listPath(root), list, ownHeaders, call))
  await files.flush(listsFolder, call)
}

/** The names of a root's blocks, in the order of its CAR. Undefined if the list is missing or damaged. */
export async function readList(files: StaticFiles, root: string, call: ProviderCall): Promise<string[] | undefined> {
  const list = await call.retry(() => files.read(listPath(root), call))
  const body = list?.subarray(0, -digestLineLength)
  if (!body || list?.toString('latin1', body.length) !== `${sha256(body)}\n`) return undefined
  const names: string[] = []
  for (let start = 0, end = body.indexOf('\n'); end >= 0; start = end + 1, end = body.indexOf('\n', start)) {
    const name = body.toString('latin1', start, end)
    // Each becomes a path to remove.
    if (!/^[a-z\d]+$/i.test(name)) return undefined
    names.push(name)
  }
  return names
}

/** From its list, or else from the blocks themselves: it is then not whole if one with links is lost. */
export async function findNames(
  files: StaticFiles,
  root: string,
  call: ProviderCall,
): Promise<{ names: string[]; isWhole: boolean }> {
  const listed = await readList(files, root, call)
  if (listed) return { names: listed, isWhole: true }
  const names = new Set(rootNames(root))
  let isWhole = true
  const load = (cid: CID): Promise<Uint8Array | undefined> | undefined =>
    isLeafCodec(cid.code) ? undefined : readGoodBlock(files, cid, call)
  for await (const { cid, bytes } of walkDag(parseCid(root), load, call)) {
    if (!inlineBlock(cid)) names.add(cid.toString())
    if (!bytes && !isLeafCodec(cid.code)) isWhole = false
  }
  return { names: [...names], isWhole }
}
