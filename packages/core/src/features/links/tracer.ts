// Follows links from root to root, for a migration or an audit. Its caller says which CIDs are to be had.
//
// All the JSON of a root is read. A page is read if it is the root's own, or once a link or a relative path names it.
// Each round settles the links that the one before found, so a round's number is the length of the chain. Nothing is
// recorded, and no host is asked.
import type { CID } from 'multiformats/cid'
import { digestBy } from '#platform'
import { PackedSet } from '../../format/car/packed-set.ts'
import type { BlockSource } from '../../format/car/types.ts'
import { entryRuns, findEntry } from '../../format/unixfs/read/folder.ts'
import { resolveLimits } from '../../format/unixfs/read/limits.ts'
import { loadNode } from '../../format/unixfs/read/node.ts'
import { addressOf, type Blocks, oneBlock, type Wanted, wantRoot, wholeDag } from '../../format/unixfs/read/wanted.ts'
import type { StreamOptions } from '../../read/retriever.ts'
import { ifDamaged } from '../../store/stored-car.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import { eachAtOnce } from '../../util/each-at-once.ts'
import { toCarpinError } from '../../util/errors.ts'
import { PackedList } from '../../util/packed-list.ts'
import type { Context } from '../context.ts'
import { Atlas } from './atlas.ts'
import { fileOf } from './describe.ts'
import { type FileKind, type FileReader, findPaths, mayBeJson, readAllJson, readFile } from './files.ts'
import { joined, type Link, type Parsed } from './parse.ts'
import type { LinkCheck, LinkSummary } from './types.ts'

/** A root that is read, and its pin's name. */
export interface Holder {
  cid: string
  name: string
}

interface HeldLink extends Link {
  holder: Holder
  file: string
}

/** A root that links lead to. */
export interface Destination {
  root: string
  links: PackedList<HeldLink>
  /** The caller sets this unless the root is to be had. */
  trouble?: Outcome | undefined
}

export type Outcome = Pick<LinkCheck, 'verdict' | 'reason'>

export interface TracerOptions extends StreamOptions {
  signal: AbortSignal
  onLink(check: LinkCheck): void
  /** The most links that may wait in memory for their round. */
  mostWaiting?: number | undefined
}

export const rootsAtOnce = 8
const indexPage = 'index.html'
const mostHosts = 100
/** A link that is being looked up takes about a kilobyte. */
const pathsAtOnce = 50_000
/** Up to this size, a DAG is asked for whole. */
const smallDag = 2 ** 20
const smallFile = 64 * 1024

/** A piece of a string keeps all of it in memory, and a copy does not. */
const copyOf = (text: string): string => Buffer.from(text).toString()
const shortKeyOf = (text: string): Uint8Array => digestBy('sha256', Buffer.from(text)).subarray(0, 16)
const pathTo = (file: Wanted): string[] => addressOf(file).path

export class LinkTracer {
  readonly summary: LinkSummary = { ok: 0, dead: 0, unchecked: 0, hosts: [] }
  readonly #context: Context
  readonly #options: TracerOptions
  readonly #atlas = new Atlas<Holder>()
  /** By their address, since the same page in another folder loads other scripts. */
  readonly #pagesRead = new PackedSet()
  #waiting = new Map<string, Destination>()
  #waitingLinks = 0
  #latest = { cid: '', root: '' }

  constructor(context: Context, options: TracerOptions) {
    this.#context = context
    this.#options = options
  }

  /** A root that was read and that has this file or folder in it, or is it. */
  holderOf(cid: CID): Holder | undefined {
    return this.#atlas.holderOf(cid)
  }

  /** Finds the links in a root's JSON, and in the page that its bare CID shows. Only an abort throws. */
  async read(
    holder: Holder,
    { car, size }: { car?: BlockSource | undefined; size?: number | undefined } = {},
  ): Promise<void> {
    const cid = parseCid(holder.cid)
    const seen = { entries: false, index: false }
    const meet = (entry: Wanted): boolean => {
      seen.entries = true
      seen.index ||= entry.names?.[0] === indexPage
      return this.#atlas.meet(entry, holder)
    }
    const settle = (entry: Wanted): void => this.#atlas.settle(entry.cid)
    const mayShowPage = (): boolean => !this.#atlas.isSettled(cid) && (seen.index || !seen.entries)
    const isNew = this.#atlas.meet({ cid }, holder)
    if (!isNew && !mayShowPage()) return
    await this.#withReader(holder, car, async (reader, isStored) => {
      if (isNew) {
        const isWhole =
          !isStored && ((size ?? Number.POSITIVE_INFINITY) <= smallDag || (await this.#looksLikeMetadata(cid)))
        await readAllJson({ ...reader, meet, settle }, wantRoot(cid, isWhole ? wholeDag : oneBlock))
      }
      if (mayShowPage()) await this.#readNamed(reader, cid, [''], ['page'])
    }).catch((error: unknown) => this.#unread(holder, '', this.#describe(error)))
  }

  /** Settles every link. `locate` may bring the roots of each round, and `read` them for the next. */
  async trace(locate: (destinations: Destination[], round: number) => Promise<void>): Promise<void> {
    for (let round = 1; this.#waiting.size > 0; round++) {
      const destinations = [...this.#waiting.values()]
      this.#waiting = new Map()
      this.#waitingLinks = 0
      await locate(destinations, round)
      await eachAtOnce(destinations, rootsAtOnce, (destination) => this.#check(destination))
    }
  }

  /** A folder of small JSON files comes in one answer. Of a folder of images, only the listing should. */
  #looksLikeMetadata(cid: CID): Promise<boolean> {
    return this.#withBlocks(cid, async (blocks) => {
      const { wanted, node } = await loadNode(blocks, wantRoot(cid, oneBlock))
      if (node.type !== 'folder') return false
      for await (const run of entryRuns(blocks, { wanted, node }, oneBlock)) {
        return run.filter((entry) => !mayBeJson(entry) || (entry.size ?? 0) > smallFile).length * 2 < run.length
      }
      return false
    })
  }

  async #withBlocks<T>(cid: CID, work: (blocks: Blocks) => Promise<T>): Promise<T> {
    const { signal, providers, throttle } = this.#options
    return this.#context.retriever.streamBlocks(cid, { signal, providers, throttle }, work)
  }

  /** After `work`, it reads the pages that relative paths have named. One that does not exist was never there. */
  async #withReader(
    holder: Holder,
    given: BlockSource | undefined,
    work: (reader: FileReader, isStored: boolean) => Promise<void>,
  ): Promise<void> {
    const cid = parseCid(holder.cid)
    // What a damaged store cannot give is asked of the providers.
    const opened = given ? undefined : await this.#context.store.open(cid, { readOnly: true }).catch(() => undefined)
    const car = given ?? opened
    await this.#withBlocks(cid, async (anywhere) => {
      const relatives = new Set<string>()
      const load: Blocks['load'] = async (wanted) => {
        this.#options.signal.throwIfAborted()
        return (await car?.getBlock(wanted.cid).catch(ifDamaged)) ?? anywhere.load(wanted)
      }
      const reader: FileReader = {
        blocks: { load },
        limits: resolveLimits(this.#context.options.retrieval?.limits),
        onParsed: (file, parsed) => {
          const path = pathTo(file)
          this.#keep(holder, path.join('/'), parsed)
          for (const relative of parsed.relatives) relatives.add(copyOf(joined(path.slice(0, -1), relative).join('/')))
        },
        onUnread: (file, why) => this.#unread(holder, pathTo(file).join('/'), why),
      }
      await work(reader, car !== undefined)
      while (relatives.size > 0) {
        const paths = [...relatives]
        relatives.clear()
        await this.#readNamed(reader, cid, paths)
      }
    }).finally(() => opened?.release())
  }

  /** Reads what these paths lead to, and gives those that exist. A folder stands for its `index.html`. */
  async #readNamed(
    reader: FileReader,
    root: CID,
    paths: string[],
    kinds: FileKind[] = ['json', 'page'],
  ): Promise<Set<string>> {
    const { blocks } = reader
    const existing = new Set<string>()
    const named: Wanted[] = []
    await findPaths(blocks, wantRoot(root, oneBlock), paths, (path, found) => {
      existing.add(path)
      if (!this.#atlas.isSettled(found.cid)) named.push(found)
    })
    for (const wanted of named) {
      const { node } = await loadNode(blocks, wanted)
      if (node.type === 'folder') {
        const goal = { ...oneBlock, path: [indexPage] }
        const index = await findEntry((shard) => loadNode(blocks, shard), { wanted, node }, goal)
        if (index) named.push(index)
      } else if (
        node.type === 'file' &&
        this.#pagesRead.add(Buffer.from([rootKey(root), ...pathTo(wanted)].join('/')))
      ) {
        await readFile(reader, { wanted, node }, kinds)
      }
    }
    return existing
  }

  async #check({ root, links, trouble }: Destination): Promise<void> {
    const cid = parseCid(links.first.cid)
    const own = this.holderOf(cid)
    const holder = own && rootKey(own.cid) === root ? own : { cid: links.first.cid, name: '' }
    const open: HeldLink[] = []
    for (const link of links) {
      if (!trouble && !this.#atlas.isSettled(cid, link.path)) open.push(link)
      else this.#reportLink(link, trouble ?? { verdict: 'ok' })
      if (open.length === pathsAtOnce) await this.#checkPaths(holder, open.splice(0))
    }
    if (open.length > 0) await this.#checkPaths(holder, open)
  }

  async #checkPaths(holder: Holder, open: HeldLink[]): Promise<void> {
    const pathsOf = ({ path, otherPaths = [] }: Link): string[] => [path, ...otherPaths]
    let existing = new Set<string>()
    let failure = noSuchPath
    await this.#withReader(holder, undefined, async (reader) => {
      existing = await this.#readNamed(reader, parseCid(holder.cid), [...new Set(open.flatMap(pathsOf))])
    }).catch((error: unknown) => {
      existing.clear()
      failure = { verdict: 'unchecked', reason: `it could not be read: ${this.#describe(error)}` }
    })
    for (const link of open) {
      const path = pathsOf(link).find((each) => existing.has(each))
      this.#reportLink({ ...link, path: path ?? link.path }, path === undefined ? failure : { verdict: 'ok' })
    }
  }

  #reportLink({ holder, file, cid, path, host }: HeldLink, outcome: Outcome): void {
    this.#report({ root: holder.cid, name: holder.name, file, cid, path, host, ...outcome })
  }

  #keep(holder: Holder, file: string, { links, malformed, gateways }: Parsed): void {
    const { mostWaiting = 1_000_000 } = this.#options
    for (const text of malformed) {
      const reason = `${JSON.stringify(text)} names no CID of content`
      this.#report({ root: holder.cid, name: holder.name, file, cid: '', path: '', verdict: 'dead', reason })
    }
    for (const host of new Set(gateways)) {
      if (links.some((link) => link.host?.includes(host))) continue
      const reason = `it names ${host} with no CID to follow, and that gateway ends with its account`
      const place = { root: holder.cid, name: holder.name, file }
      this.#report({ ...place, cid: '', path: '', host: copyOf(host), verdict: 'unchecked', reason: copyOf(reason) })
    }
    const seen = links.length < 2 ? undefined : new PackedSet()
    for (const { cid, path, otherPaths, host } of links) {
      if (seen?.add(shortKeyOf(`${host} ${cid}/${path}`)) === false) continue
      if (this.#waitingLinks++ >= mostWaiting) {
        this.#unread(holder, file, `${mostWaiting} other links were found first`)
        return
      }
      if (cid !== this.#latest.cid) this.#latest = { cid: copyOf(cid), root: copyOf(rootKey(cid)) }
      const { root } = this.#latest
      const link: HeldLink = { holder, file, cid: this.#latest.cid, path: copyOf(path) }
      if (otherPaths) link.otherPaths = otherPaths.map(copyOf)
      if (host) link.host = copyOf(host)
      const known = this.#waiting.get(root)
      if (known) known.links.push(link)
      else this.#waiting.set(root, { root, links: new PackedList(link) })
    }
  }

  #unread({ cid: root, name }: Holder, file: string, why: string): void {
    const reason = `not all of its links were read: ${why}`
    this.#report({ root, name, file, cid: '', path: '', verdict: 'unchecked', reason })
  }

  #report(check: LinkCheck): void {
    const { hosts } = this.summary
    const { host, verdict } = check
    this.summary[verdict]++
    const known = host === undefined ? undefined : hosts.find((each) => each.host === host)
    if (known) known.links++
    else if (host !== undefined && hosts.length < mostHosts) hosts.push({ host, links: 1, file: fileOf(check) })
    this.#options.onLink(check)
  }

  #describe(error: unknown): string {
    this.#options.signal.throwIfAborted()
    return toCarpinError(error).message.replaceAll('\n', '; ')
  }
}

export const noSuchPath: Outcome = { verdict: 'dead', reason: 'that CID has no such path' }
