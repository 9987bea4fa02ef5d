// One host's IPNI chain, and bringing it into line with the roots that the host has.
//
// Writing the head is the only commit. What precedes it is named by its hash, and `state`, which follows it, only saves
// reading the chain. So a kill at any step leaves a chain that the next run carries on, from any home.
import { randomInt } from 'node:crypto'
import type { CID } from 'multiformats/cid'
import { blockMatches } from '../../format/car/hash.ts'
import { isDamage } from '../../store/stored-car.ts'
import { isRecord } from '../../util/documents/problem.ts'
import { CarpinError } from '../../util/errors.ts'
import { mapLimited } from '../../util/map-limited.ts'
import * as wire from './wire.ts'

/** A name is `head`, `state` or a CID. */
export interface ChainFiles {
  /** Where they are, for messages. */
  label: string
  read(name: string): Promise<Uint8Array | undefined>
  write(name: string, bytes: Uint8Array): Promise<void>
  remove(name: string): Promise<void>
  /** False if the head is no longer `old`. */
  swapHead(old: Uint8Array | undefined, bytes: Uint8Array): Promise<boolean>
}

export interface Holdings {
  /** Their keys. One that is `kept` stays announced if it is, and is not added. */
  roots(): Promise<{ held: string[]; kept?: string[] }>
  /** Gives nothing for a root that has gone. */
  multihashes(root: string): AsyncIterable<Uint8Array>
}

export interface Head {
  cid: CID
  peer: string
  bytes: Uint8Array
}

export interface Chain {
  head: Head | undefined
  address: string
  /** For each context that is announced, the advertisement that did so. Empty where an indexer may believe otherwise. */
  contexts: Map<string, string>
  /** Whether `state` says just this. */
  isSaved: boolean
}

interface State {
  head: string
  address: string
  contexts: Record<string, string>
}

/** IPNI takes 400 chunks for an advertisement, and 4 MB for a chunk. These come to about 1 MB. */
const entryLimits = { chunks: 400, entries: 16_384 }
/** In a random order, so many entries make a chunk that no other advertisement has, and so are those that link to it. */
const uniqueFrom = 32
const filesAtOnce = 8
const smallestBatch = 256
const mostRounds = 10

function damaged(files: ChainFiles, problem: string): CarpinError {
  return new CarpinError('invalid_input', `The IPNI chain in ${files.label} ${problem}`, {
    hint: 'Put that file back from a copy. To begin a new chain instead, remove all of its files.',
  })
}

async function readState(files: ChainFiles): Promise<State | undefined> {
  const bytes = await files.read('state')
  try {
    const state = bytes && JSON.parse(Buffer.from(bytes).toString())
    const isWhole = isRecord(state?.contexts) && typeof state.head === 'string' && typeof state.address === 'string'
    return isWhole ? state : undefined
  } catch {
    return undefined
  }
}

function saveState(files: ChainFiles, { head, address, contexts }: Chain): Promise<void> {
  const state: State = { head: String(head?.cid), address, contexts: Object.fromEntries(contexts) }
  return files.write('state', Buffer.from(JSON.stringify(state)))
}

async function readHead(files: ChainFiles): Promise<Head | undefined> {
  const bytes = await files.read('head')
  if (!bytes) return undefined
  const head = wire.decodeHead(bytes)
  if (!head) throw damaged(files, 'has a head that is damaged, or not signed by an Ed25519 key')
  return { ...head, bytes }
}

/** Reads only the advertisements that are newer than `state`. `beforeReading` may refuse the signer of a chain with none. */
export async function readChain(files: ChainFiles, beforeReading?: (peer: string) => Promise<unknown>): Promise<Chain> {
  // In this order, so that the state is never newer than the head.
  const state = await readState(files)
  const head = await readHead(files)
  if (head && !state) await beforeReading?.(head.peer)
  const newest = new Map<string, string | undefined>()
  let address: string | undefined
  let cid = head?.cid
  while (cid && String(cid) !== state?.head) {
    const bytes = await files.read(String(cid))
    const ad = bytes && blockMatches(cid, bytes) ? wire.decodeAdvertisement(bytes) : undefined
    if (!ad) throw damaged(files, `has lost its advertisement ${cid}`)
    const context = ad.context && Buffer.from(ad.context).toString('base64url')
    if (context && !newest.has(context)) newest.set(context, ad.entries && String(cid))
    address ??= ad.address
    cid = ad.previous
  }
  const saved = new Map(Object.entries(state?.contexts ?? {}))
  const contexts = cid ? saved : new Map<string, string>()
  for (const [context, ad] of newest) ad ? contexts.set(context, ad) : contexts.delete(context)
  if (state && !cid) {
    // The state is of a branch that was overwritten, as where a bucket has no conditional writes. An indexer saw both.
    const differing = [...saved.keys(), ...contexts.keys()].filter((one) => saved.has(one) !== contexts.has(one))
    for (const context of differing) contexts.set(context, '')
    if (address !== state.address) address = ''
  }
  return { head, address: address ?? state?.address ?? '', contexts, isSaved: state?.head === head?.cid.toString() }
}

function shuffle(entries: Uint8Array[]): void {
  for (let at = 1; at < uniqueFrom; at++) entries.splice(randomInt(at + 1), 0, ...entries.splice(at, 1))
}

/** Writes the chunks, each linked to the one before, and gives the first link of each advertisement's share. */
export async function writeEntries(
  files: Pick<ChainFiles, 'write'>,
  multihashes: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  limits = entryLimits,
): Promise<CID[]> {
  const links: CID[] = []
  const entries: Uint8Array[] = []
  let chunks = 0
  async function flush(): Promise<void> {
    const next = chunks++ % limits.chunks ? links.pop() : undefined
    if (!next && entries.length >= uniqueFrom) shuffle(entries)
    const { cid, bytes } = wire.encodeChunk(entries.splice(0), next)
    await files.write(String(cid), bytes)
    links.push(cid)
  }
  for await (const multihash of multihashes) if (entries.push(multihash) === limits.entries) await flush()
  if (entries.length > 0) await flush()
  return links
}

/** Deletes the chunks of an advertisement that was withdrawn, unless another may have the same. Indexers skip it. */
async function dropEntries(files: ChainFiles, advertisement: string): Promise<void> {
  const ad = await files.read(advertisement)
  const names: string[] = []
  let size = 0
  for (let cid = ad && wire.decodeAdvertisement(ad)?.entries; cid; ) {
    const bytes = await files.read(String(cid))
    const chunk = bytes && blockMatches(cid, bytes) ? wire.decodeChunk(bytes) : undefined
    if (!chunk) return
    names.push(String(cid))
    size = chunk.size
    cid = chunk.next
  }
  if (size >= uniqueFrom) for (const name of names) await files.remove(name)
}

export interface Update {
  files: ChainFiles
  holdings: Holdings
  address: string
  /** Whether other homes may write the chain, so that no lock covers it. */
  isShared: boolean
  /** The key for a chain that this peer has signed, or for a new one. It throws for a chain of another key. */
  signerFor(peer: string | undefined): Promise<wire.Signer>
  signal: AbortSignal
}

export interface Updated {
  head: Head | undefined
  /** Why a root was left out. */
  problem?: CarpinError | undefined
}

/** With no `root`, a removal. With no `context` either, a change of address. */
interface Change {
  context?: string
  root?: string
}

async function changesFor({ holdings, address }: Update, chain: Chain, leftOut: Set<string>): Promise<Change[]> {
  const { held, kept = [] } = await holdings.roots()
  const present = held.map((root) => ({ context: wire.contextOfRoot(root), root }))
  const staying = new Set([...present.map(({ context }) => context), ...kept.map(wire.contextOfRoot)])
  // Additions come first, so that a block which two versions share is never without a provider.
  const changes: Change[] = [
    ...present.filter(({ context, root }) => !chain.contexts.get(context) && !leftOut.has(root)),
    ...[...chain.contexts.keys()].flatMap((context) => (staying.has(context) ? [] : { context })),
  ]
  // Every advertisement carries the address.
  return changes.length === 0 && chain.head && chain.address !== address ? [{}] : changes
}

/** Adds the advertisements to the files and to `chain`. False if another home moved the head first. */
async function append(
  { files, address }: Update,
  chain: Chain,
  signer: wire.Signer,
  ads: { context?: string | undefined; entries?: CID }[],
): Promise<boolean> {
  const withdrawn = ads.flatMap(({ context, entries }) => (context && !entries && chain.contexts.get(context)) || [])
  let previous = chain.head?.cid
  const blocks = ads.map(({ context, entries }) => {
    const bytes = context === undefined ? undefined : Buffer.from(context, 'base64url')
    const block = wire.encodeAdvertisement(signer, { previous, address, context: bytes, entries })
    previous = block.cid
    if (context && entries) chain.contexts.set(context, String(block.cid))
    else if (context) chain.contexts.delete(context)
    return block
  })
  await mapLimited(blocks, filesAtOnce, ({ cid, bytes }) => files.write(String(cid), bytes))
  const cid = previous as CID
  const bytes = wire.encodeHead(signer, cid)
  if (!(await files.swapHead(chain.head?.bytes, bytes))) return false
  chain.head = { cid, peer: signer.peer, bytes }
  chain.address = address
  await saveState(files, chain)
  // A chunk that stays only takes up room, which is no reason to keep the news from the indexers.
  await mapLimited(withdrawn, filesAtOnce, (ad) => dropEntries(files, ad).catch(() => {}))
  return true
}

export async function updateChain(update: Update): Promise<Updated> {
  const { files, holdings, signal } = update
  const result: Updated = { head: undefined }
  const leftOut = new Set<string>()

  /** A root whose list of blocks is damaged must not hold up the others. */
  async function adsFor({ context, root }: Change): Promise<Parameters<typeof append>[3]> {
    signal.throwIfAborted()
    if (root === undefined) return [{ context }]
    const links = await writeEntries(files, holdings.multihashes(root)).catch((error: unknown) => {
      if (!isDamage(error)) throw error
      result.problem ??= new CarpinError(error.code, `${root} is left out: ${error.message}`, { hint: error.hint })
      return []
    })
    if (links.length === 0) leftOut.add(root)
    return links.map((entries) => ({ context, entries }))
  }

  async function apply(chain: Chain, changes: Change[]): Promise<boolean> {
    const signer = await update.signerFor(chain.head?.peer)
    while (changes.length > 0) {
      // The state is written for each batch, so batches grow with it.
      const batch = changes.splice(0, Math.max(smallestBatch, chain.contexts.size >> 2))
      const ads = (await mapLimited(batch, filesAtOnce, adsFor)).flat()
      if (ads.length > 0 && !(await append(update, chain, signer, ads))) return false
    }
    return true
  }

  // Another home may have looked just before this one wrote, and found nothing to do. So the writer looks again.
  for (let round = 1; ; round++) {
    const chain = await readChain(files, update.signerFor)
    const changes = await changesFor(update, chain, leftOut)
    const isCurrent = changes.length === 0
    if (isCurrent && chain.head && !chain.isSaved) await saveState(files, chain)
    const isApplied = isCurrent || (await apply(chain, changes))
    if (isCurrent || (isApplied && (!update.isShared || round >= mostRounds))) return { ...result, head: chain.head }
    if (round >= mostRounds) {
      throw new CarpinError('busy', `Other homes keep writing the IPNI chain in ${files.label}`, { retryable: true })
    }
  }
}
