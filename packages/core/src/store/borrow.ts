// Which bytes of a new CAR need not be stored again. A base is a stored root, and its files are the lenders.
import { randomInt } from 'node:crypto'
import type { RootRow } from '../ledger/tables/store.ts'
import { allEnded } from '../util/abort.ts'
import { rootKey } from '../util/cid.ts'
import { CarpinError } from '../util/errors.ts'
import { carpinCommand } from '../util/hints.ts'
import { baseName, type StoredFile } from './backend.ts'
import { type BlockIndex, prefixLength } from './block-index.ts'
import { isSpoiled } from './car-pool.ts'
import { smallFileSize } from './files.ts'
import { entryPlace } from './index-format.ts'
import { likelyBases, type SizedFile } from './loans.ts'
import { type CarMap, type MappedFile, type Run, runFinder } from './map.ts'
import type { StoreParts } from './parts.ts'
import type { CarHead } from './scan.ts'
import type { StoredCar } from './stored-car.ts'

/** A reader opens them all. Past this, what the small ones would lend is stored again, together. */
const mostLenders = 16
/** Less is not worth a read of its own, and where the runs would be too many, nor is less than `longLoan`. */
const shortestLoan = 256
const longLoan = 4096
/** In a bucket each run is a request, so beyond a few, a map may have one for this many bytes. */
const bytesPerRun = 64 * 1024
const fewRuns = 64
const blocksToFindBase = 64
const blocksToSample = 16

export interface NewCar {
  file: StoredFile
  head: CarHead
  index: BlockIndex
  /** Where the CAR is, if it is a file. Otherwise reading it is costly. */
  path?: string | undefined
}

/** Bytes that lie at `at` in the new body, and at `from` in the base's. */
interface Match {
  at: number
  from: number
  length: number
}

type Loan = Match & Run

export interface Borrowing {
  /** It is held, and so keeps its files, until `release`. */
  base: RootRow
  lenders: (MappedFile & SizedFile)[]
  /** File 0 is the part, and the lenders follow. */
  runs: Run[]
  /** The ranges of the new body that make up the part. */
  own: [start: number, end: number][]
  release(): Promise<void>
}

export const canShare = ({ header }: BlockIndex): boolean =>
  header.bodyLength > smallFileSize && header.entries > 1 && baseName(rootKey(header.root)) === rootKey(header.root)

/** Undefined if the CAR is better stored whole. */
export async function findBorrowing(
  parts: StoreParts,
  added: NewCar,
  signal: AbortSignal | undefined,
): Promise<Borrowing | undefined> {
  const prefixes = await spreadPrefixes(added.index)
  if (prefixes.length === 0) return undefined
  for (const row of await likelyBases(parts.ledger.db, prefixes, rootKey(added.head.root), 4 * added.file.size)) {
    const lease = await parts.pool.lease(row.root)
    if (!lease) continue
    let borrowing: Borrowing | undefined
    try {
      const plan = await planBorrowing(added, lease.car, signal)
      borrowing = plan && { ...plan, base: lease.car.row, release: lease.release }
    } catch (error) {
      if (!isSpoiled(error)) throw error
      const audit = carpinCommand('audit', row.cid, '--full', '--repair')
      parts.notify({
        level: 'warn',
        message: `The stored CAR of ${row.cid} is damaged. ${error.message}. Run ${audit}.`,
      })
      // The other bases probably use the same file.
      return undefined
    } finally {
      if (!borrowing) await lease.release()
    }
    if (borrowing) return borrowing
  }
  return undefined
}

/** Of blocks that are picked by their share of the bytes. The next version picks much the same. */
export async function spreadPrefixes(index: BlockIndex): Promise<number[]> {
  const { bodyLength, entryLength } = index.header
  const entries = await index.entries()
  const step = bodyLength / blocksToFindBase
  const prefixes: number[] = []
  let bytes = step / 2
  for (let at = 0; at < entries.length; at += entryLength) {
    bytes += entryPlace(entries, at + entryLength).length
    if (bytes < step) continue
    bytes %= step
    prefixes.push(entries.readUIntBE(at, prefixLength))
  }
  return prefixes
}

async function planBorrowing(
  added: NewCar,
  base: StoredCar,
  signal: AbortSignal | undefined,
): Promise<Pick<Borrowing, 'lenders' | 'runs' | 'own'> | undefined> {
  const blocks = await base.withIndex((index) =>
    canShare(index) ? commonBlocks(added.index, index) : Promise.resolve([]),
  )
  const { map, fileSizes } = base.layout
  const { bodyLength } = added.head
  const areTooMany = (loans: Loan[]): boolean => 2 * loans.length > fewRuns + bodyLength / bytesPerRun
  const possible = loansFor(blocks, map)
  const offered = areTooMany(possible) ? possible.filter(({ length }) => length >= longLoan) : possible
  const chosen = chooseLenders(offered, map)
  const loans = offered.filter(({ file }) => chosen.includes(file))
  // A small gain does not pay for copying the rest into a part.
  if (8 * lengthOf(loans) < bodyLength || areTooMany(loans)) return undefined
  if (added.path) for (const loan of loans) await assertSameBytes(added, base, loan, signal)
  else await sampleLoans(added.index, base, blocks, loans)

  const runs: Run[] = []
  const own: Borrowing['own'] = []
  let [end, partLength] = [0, 0]
  const keepUpTo = (at: number): void => {
    if (at === end) return
    own.push([end, at])
    runs.push({ file: 0, offset: partLength, length: at - end })
    partLength += at - end
  }
  for (const { at, file, offset, length } of loans) {
    keepUpTo(at)
    runs.push({ file: 1 + chosen.indexOf(file), offset, length })
    end = at + length
  }
  keepUpTo(bodyLength)
  const lenders = chosen.map((file) => ({ ...(map.files[file] as MappedFile), size: fileSizes[file] as number }))
  return { lenders, runs, own }
}

const lengthOf = (runs: { length: number }[]): number => runs.reduce((sum, { length }) => sum + length, 0)

type CommonBlock = Match & { number: number }

/** Their whole sections, in the new CAR's order. A root's section starts before the body, so it is never shared. */
async function commonBlocks(index: BlockIndex, base: BlockIndex): Promise<CommonBlock[]> {
  const blocks: CommonBlock[] = []
  await index.compare(base, (number, { offset, length }, from) => {
    if (offset > 0 && from !== undefined && from > 0) blocks.push({ number, at: offset, from, length })
  })
  return blocks.sort((a, b) => a.at - b.at)
}

/** Follows the base's own runs to the real files, so that there are no chains. */
function loansFor(blocks: Match[], base: CarMap): Loan[] {
  const stretches: Match[] = []
  for (const { at, from, length } of blocks) {
    const last = stretches.at(-1)
    if (last && last.at + last.length === at && last.from + last.length === from) last.length += length
    else stretches.push({ at, from, length })
  }
  const runsIn = runFinder(base.runs)
  const loans: Loan[] = []
  for (const { at, from, length } of stretches) {
    let done = 0
    for (const run of runsIn(from, from + length)) {
      if (run.length >= shortestLoan) loans.push({ ...run, at: at + done, from: from + done })
      done += run.length
    }
  }
  return loans
}

/** Those that lend most, for as long as half of all their bytes are used. That bounds the waste. */
function chooseLenders(loans: Loan[], { files }: CarMap): number[] {
  const offers = files.map(({ bodyLength }, file) => ({
    file,
    bodyLength,
    length: lengthOf(loans.filter((loan) => loan.file === file)),
  }))
  const chosen: typeof offers = []
  let [used, size] = [0, 0]
  for (const offer of offers.sort((a, b) => b.length - a.length)) {
    if (offer.length === 0 || 2 * (used + offer.length) < size + offer.bodyLength) continue
    chosen.push(offer)
    used += offer.length
    size += offer.bodyLength
  }
  if (chosen.length > mostLenders) {
    // Letting only the smallest go would have each version copy the last one's part, and that part grow.
    let copied = lengthOf(chosen.splice(mostLenders - 1))
    while (chosen.length > 1 && (chosen.at(-1)?.length ?? 0) <= copied) copied += lengthOf(chosen.splice(-1))
  }
  return chosen.map(({ file }) => file)
}

/** Good bytes that are at hand are given up only for the same bytes. */
export async function assertSameBytes(
  added: NewCar,
  stored: StoredCar,
  { at, from, length }: Match,
  signal: AbortSignal | undefined,
): Promise<void> {
  const start = stored.file.size - stored.head.bodyLength + from
  let next = added.file.size - added.head.bodyLength + at
  for await (const chunk of stored.file.stream(start, start + length)) {
    signal?.throwIfAborted()
    if (!(await added.file.read(next, next + chunk.length)).equals(chunk)) {
      throw new CarpinError('invalid_car', 'It differs from the content that was just given')
    }
    next += chunk.length
  }
}

async function sampleLoans(index: BlockIndex, base: StoredCar, blocks: CommonBlock[], loans: Loan[]): Promise<void> {
  let next = 0
  const borrowed = blocks.filter(({ at }) => {
    for (let loan = loans[next]; loan && loan.at + loan.length <= at; ) loan = loans[++next]
    return (loans[next]?.at ?? Infinity) <= at
  })
  const sample = new Set<CommonBlock>()
  while (sample.size < Math.min(blocksToSample, borrowed.length)) {
    sample.add(borrowed[randomInt(borrowed.length)] as CommonBlock)
  }
  await allEnded([...sample].map(async ({ number }) => base.getBlock((await index.at(number)).cid)))
}
