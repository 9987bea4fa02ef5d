// Reading a thin root as the one CAR that its map describes.
import { CarpinError } from '../util/errors.ts'
import type { Backend, StoredFile } from './backend.ts'
import { memoryFile } from './files.ts'
import { type CarMap, type MappedFile, type Run, readMap, runFinder } from './map.ts'
import { encodeHead, readHead } from './scan.ts'

/** In a bucket each run is a request, so short ones are asked for ahead. */
const shortRun = 2 ** 20
const runsAhead = 8

/** Where runs are read from. Their offsets count from `start`. */
export interface Lender {
  file: StoredFile
  start: number
}

export const goneFrom = ({ label }: Backend, name: string): CarpinError =>
  new CarpinError('invalid_car', `${name} is gone from ${label}`)

/** Undefined if there is no such file. */
export async function openMap(backend: Backend, name: string): Promise<CarMap | undefined> {
  const file = await backend.open(name)
  return file && readMap(file, name).finally(() => file.close())
}

async function openLender(backend: Backend, { name, bodyLength }: MappedFile): Promise<Lender> {
  const file = await backend.open(name)
  if (!file) throw goneFrom(backend, name)
  try {
    const off = (await readHead(file)).bodyLength - bodyLength
    if (off !== 0) throw new CarpinError('invalid_car', `${name} has ${file.size} bytes, not ${file.size - off}`)
    return { file, start: file.size - bodyLength }
  } catch (error) {
    await file.close()
    throw error
  }
}

/** Opens every file at once: in a folder, a reader then keeps them whatever is removed. */
export async function openLenders(backend: Backend, { files }: CarMap): Promise<Lender[]> {
  const opened = await Promise.allSettled(files.map((file) => openLender(backend, file)))
  const lenders = opened.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []))
  const failed = opened.find((result) => result.status === 'rejected')
  if (!failed) return lenders
  await Promise.all(lenders.map(({ file }) => file.close()))
  throw failed.reason
}

/** Takes the lenders over, which are in the order of the map's files. */
export function joinRuns({ head, runs }: Pick<CarMap, 'head' | 'runs'>, lenders: Lender[]): StoredFile {
  const start = encodeHead(head.root, head.rootLength)
  const sources = [...lenders, { file: memoryFile(start), start: 0 }]
  const runsIn = runFinder([{ file: lenders.length, offset: 0, length: start.length }, ...runs])
  const locate = ({ file, offset, length }: Run): [StoredFile, number, number] => {
    const source = sources[file] as Lender
    return [source.file, source.start + offset, source.start + offset + length]
  }

  async function* stream(start: number, end: number): AsyncGenerator<Uint8Array> {
    const ahead: Promise<Buffer>[] = []
    for (const run of runsIn(start, end)) {
      const [file, from, to] = locate(run)
      if (run.length > shortRun) {
        yield* ahead.splice(0)
        yield* file.stream(from, to)
        continue
      }
      const reading = file.read(from, to)
      reading.catch(() => {})
      if (ahead.push(reading) === runsAhead) yield* ahead.splice(0, 1)
    }
    yield* ahead
  }

  return {
    size: start.length + head.bodyLength,
    stream,
    async read(start, end) {
      const [first, second] = runsIn(start, end)
      if (first && !second) {
        const [file, from, to] = locate(first)
        return file.read(from, to)
      }
      const chunks: Uint8Array[] = []
      for await (const chunk of stream(start, end)) chunks.push(chunk)
      return Buffer.concat(chunks)
    },
    close: async () => void (await Promise.all(lenders.map(({ file }) => file.close()))),
  }
}
