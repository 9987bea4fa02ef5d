// Finds and reads the files of a DAG that may hold links, and loads as few other blocks as it can.
import { CID } from 'multiformats/cid'
import { codecs } from '../../format/car/links.ts'
import { readEntry } from '../../format/unixfs/read/entry.ts'
import { entryRuns } from '../../format/unixfs/read/folder.ts'
import { type Limits, tooDeep } from '../../format/unixfs/read/limits.ts'
import { type Loaded, loadNode } from '../../format/unixfs/read/node.ts'
import { resolvePath } from '../../format/unixfs/read/resolve.ts'
import { type Blocks, chained, oneBlock, placeOf, type Wanted, wholeEntity } from '../../format/unixfs/read/wanted.ts'
import { CarpinError, hasCode } from '../../util/errors.ts'
import { decodeText } from '../../util/text.ts'
import { formatSize } from '../../util/units.ts'
import { mostNestedData, type Parsed, parseJson, parsePage, parseStrings, sniff } from './parse.ts'

export const largestFile = 32 * 2 ** 20
export const mostLinksInFile = 500_000
const sniffedBytes = 512
/** For more paths than this, listing a folder costs less than looking each up. */
const worthListing = 8

const mediaName =
  /\.(?:a?png|jpe?g|gif|webp|avif|heic|bmp|tiff?|psd|ico|mp[34]|m4[av]|mov|webm|mkv|avi|wav|ogg|flac|glb|usdz|fbx|vrm|pdf|zip|gz|tar|car|age|wasm|woff2?|[ot]tf)$/i
const pageName = /\.(?:x?html?|svg|m?js|css)$/i

const nameOf = (wanted: Wanted): string => wanted.names?.at(-1) ?? ''

/** Whether only its bytes can tell that it is no JSON. */
export const mayBeJson = (wanted: Wanted): boolean => !mediaName.test(nameOf(wanted)) && !pageName.test(nameOf(wanted))

export interface FileReader {
  blocks: Blocks
  limits: Limits
  onParsed(file: Wanted, parsed: Parsed): void
  /** A file that may hold links was not read, or not all of it. */
  onUnread(file: Wanted, why: string): void
}

export interface Walker extends FileReader {
  /** False for a file or folder that was met before. */
  meet(entry: Wanted): boolean
  /** It is a file, and no link to it would show any more links. */
  settle(entry: Wanted): void
  /** The most entries to take from each folder. */
  sample?: number | undefined
}

/** Any text may be a page: a script that is named by its own CID has no name to tell by. */
export type FileKind = 'json' | 'page'

function kindOf(head: Uint8Array, isTooLarge: boolean): FileKind | undefined {
  const kind = sniff(head)
  if (kind !== 'text') return kind
  return isTooLarge ? undefined : 'page'
}

/** Reads a file if it is of one of these kinds. Gives which it is. */
export async function readFile(reader: FileReader, file: Loaded, kinds: FileKind[]): Promise<FileKind | undefined> {
  const { wanted, node } = file
  const isTooLarge = node.size > largestFile
  const range = { start: 0, end: isTooLarge ? sniffedBytes : node.size }
  const chunks: Uint8Array[] = []
  let kind: FileKind | undefined = pageName.test(nameOf(wanted)) ? 'page' : undefined
  let size = 0
  for await (const chunk of readEntry(reader.blocks, file, range, reader.limits)) {
    chunks.push(chunk)
    size += chunk.length
    if (size < Math.min(sniffedBytes, range.end)) continue
    kind ??= kindOf(Buffer.concat(chunks, Math.min(size, sniffedBytes)), isTooLarge)
    if (!kind || !kinds.includes(kind)) return kind
  }
  if (isTooLarge) reader.onUnread(wanted, `it is larger than ${formatSize(largestFile)}`)
  else if (kind)
    take(reader, wanted, (kind === 'json' ? parseJson : parsePage)(decodeText(Buffer.concat(chunks.splice(0)))))
  return kind
}

function take(reader: FileReader, file: Wanted, parsed: Parsed): void {
  if (parsed.isTooNested) reader.onUnread(file, `its data: URIs lie more than ${mostNestedData} deep`)
  if (parsed.links.splice(mostLinksInFile).length > 0) reader.onUnread(file, `it has over ${mostLinksInFile} links`)
  reader.onParsed(file, parsed)
}

/** Reads all the JSON at and below an entry. A malformed file is reported, and a block that cannot be had throws. */
export async function readAllJson(walker: Walker, entry: Wanted, depth = 0): Promise<void> {
  const { blocks, limits } = walker
  async function under(entries: Wanted[]): Promise<void> {
    const fresh = entries.filter((child) => walker.meet(child))
    for (const child of fresh) if (mediaName.test(nameOf(child))) walker.settle(child)
    for (const child of chained(fresh.filter(mayBeJson))) await readAllJson(walker, child, depth + 1)
  }
  try {
    if (depth > limits.maxDepth) throw tooDeep(placeOf(entry), limits)
    const { node } = await loadNode(blocks, entry)
    if (node.type === 'folder') {
      let left = walker.sample ?? Number.POSITIVE_INFINITY
      for await (const run of entryRuns(blocks, { wanted: entry, node }, entry.goal)) {
        await under(run.length > left ? run.slice(0, left) : run)
        left -= run.length
        if (left <= 0) return
      }
    } else if (entry.cid.code === codecs.dagCbor || entry.cid.code === codecs.dagJson) {
      const { strings, children } = await fieldsOf(entry, node.data)
      take(walker, entry, parseStrings(strings))
      await under(children)
    } else if (node.type === 'symlink' || (await readFile(walker, { wanted: entry, node }, ['json'])) !== 'page') {
      walker.settle(entry)
    }
  } catch (error) {
    if (!hasCode(error, 'invalid_block') && !hasCode(error, 'limit_exceeded')) throw error
    walker.onUnread(entry, error.message)
  }
}

/** nft.storage kept a token as a dag-cbor block, with its `metadata.json` below it. */
async function fieldsOf(parent: Wanted, bytes: Uint8Array): Promise<{ strings: string[]; children: Wanted[] }> {
  const codec = await (parent.cid.code === codecs.dagCbor ? import('@ipld/dag-cbor') : import('@ipld/dag-json'))
  const [strings, children]: [string[], Wanted[]] = [[], []]
  function visit(value: unknown, names: string[]): void {
    if (typeof value === 'string') strings.push(value)
    else if (value instanceof CID) children.push({ cid: value, goal: parent.goal, parent, names })
    else if (value && typeof value === 'object' && !(value instanceof Uint8Array)) {
      for (const [name, field] of Object.entries(value)) visit(field, [...names, name])
    }
  }
  try {
    visit(codec.decode(bytes), [])
  } catch {
    throw new CarpinError('invalid_block', 'it does not decode under its codec')
  }
  return { strings, children }
}

/** Calls back for each of these paths that exists below an entry. Of many, it loads only the folders on the way. */
export async function findPaths(
  blocks: Blocks,
  entry: Wanted,
  paths: string[],
  onFound: (path: string, found: Wanted) => void,
  from = 0,
): Promise<void> {
  const deeper: string[] = []
  for (const path of paths) {
    if (path.length <= from) onFound(path, entry)
    else deeper.push(path)
  }
  const listed = deeper.length > worthListing ? await loadNode(blocks, { ...entry, goal: wholeEntity }) : undefined
  if (listed?.node.type !== 'folder') {
    for (const path of deeper) {
      const goal = { ...oneBlock, path: path.slice(from).split('/') }
      const found = await resolvePath(blocks, { ...entry, goal }).catch((error: unknown) => {
        if (!hasCode(error, 'not_found')) throw error
      })
      if (found) onFound(path, found.wanted)
    }
    return
  }
  const byName = new Map<string, string[]>()
  for (const path of deeper) {
    const [name = ''] = path.slice(from).split('/', 1)
    if (!byName.get(name)?.push(path)) byName.set(name, [path])
  }
  // They wait, so that one answer of a gateway gives the whole listing.
  const folders: Wanted[] = []
  for await (const run of entryRuns(blocks, { wanted: listed.wanted, node: listed.node }, oneBlock)) {
    for (const child of run) {
      const own = byName.get(nameOf(child)) ?? []
      const alone = { ...child, next: undefined }
      if (own.some((path) => path.length > from + nameOf(child).length)) folders.push(alone)
      else for (const path of own) onFound(path, alone)
    }
  }
  for (const folder of folders) {
    await findPaths(blocks, folder, byName.get(nameOf(folder)) ?? [], onFound, from + nameOf(folder).length + 1)
  }
}
