import { createReadStream } from 'node:fs'
import { CarpinError, type PackOptions, type Pin, type PinOptions, type ProfileName, type Progress } from '@carpin/core'
import { asPinName, merged, rootsOfCar, Spool, scratchFolderOf, toCarpinError } from '@carpin/core/internal'
import type { FastifyRequest } from 'fastify'
import pLimit from 'p-limit'
import type { Transfer } from '../context/activity.ts'
import type { ServerContext } from '../context/context.ts'
import { type PartOutcome, PartsError } from '../http/errors.ts'
import { admit } from './admit.ts'
import type { FilePart } from './multipart.ts'
import { PackingTurn } from './packing-turn.ts'
import { entriesOf, notOnePin, type Parts, partsOf } from './parts.ts'

/** `files`: a pin for each part. `folder`: one for them all. `cars`: one for each root of each part. */
export type UploadKind = 'files' | 'folder' | 'cars'

export interface UploadQuery {
  profile?: ProfileName
  folder?: boolean
  car?: boolean
  wait?: boolean
  name?: string
  to?: string
  copies?: number
}

type Options = PinOptions & PackOptions

const filesAtOnce = 4
/** A CAR this large may hold a DAG whose check takes much of the heap. */
const largeCar = 4 * 2 ** 20
/** Deleting a file this large takes long enough that the reply does not wait for it. One that stays is swept later. */
const slowToDelete = 256 * 2 ** 20
/** What one request may keep in memory. Most uploads are small, and then never touch a temporary file. */
const memoryAllowance = 128 * 1024
/** Large writes cost less, so the parts that are arriving share this much for their batches. */
const sharedAllowance = 2 * 2 ** 20
let arriving = 0
/** A disk's flush and a provider's check report no progress, so they get the timeout once more for each of these. */
const bytesPerTimeout = 250_000_000

function nameOf(fileName: string): string {
  return asPinName(fileName).replace(/\p{Cc}/gu, '\ufffd')
}

async function* once(bytes: Uint8Array): AsyncIterable<Uint8Array> {
  yield bytes
}

async function* followedBy(parts: Parts, last: () => Promise<void>): Parts {
  yield* parts
  await last()
}

/** Gives the bytes, or the path of a file that holds them. */
async function keep(content: FilePart['content'], spool: Spool): Promise<Uint8Array | string> {
  arriving++
  try {
    for await (const chunk of content instanceof Uint8Array ? [content] : content) {
      spool.append(chunk)
      await spool.drain(Math.max(memoryAllowance, sharedAllowance / arriving))
    }
    await spool.flush()
    return spool.path ?? spool.take()
  } catch (error) {
    throw spool.path ? toCarpinError(error, 'Cannot keep the upload') : error
  } finally {
    arriving--
    await spool.close()
  }
}

/** Where a part waited is the server's own business. */
function withoutPath(error: CarpinError, kept: Uint8Array | string): CarpinError {
  if (typeof kept !== 'string' || !error.message.includes(kept)) return error
  const message = error.message.replace(`${kept}: `, '').replaceAll(kept, 'the upload')
  return new CarpinError(error.code, message, { ...error, cause: error })
}

async function countRoots(car: Uint8Array | string): Promise<number> {
  return (await rootsOfCar(typeof car === 'string' ? createReadStream(car) : once(car))).length
}

/** Stores and pins an upload. Nothing is pinned unless the whole request arrives. */
export function pinUpload(
  context: ServerContext,
  request: FastifyRequest,
  kind: UploadKind,
  wanted: Options,
): Promise<Pin[]> {
  return context.activity.transfer('upload', (transfer) =>
    admit(context, request, (admission) => {
      const { grant } = request.caller
      if (grant && kind === 'folder') throw notOnePin()
      const parts = partsOf(request.raw, context.settings, transfer, admission, grant)
      return pinParts(
        context,
        { kind, parts, transfer, onlyOneRoot: grant !== undefined },
        merged(wanted, admission.want),
      )
    }),
  )
}

async function pinParts(
  { pinner, settings, activity }: ServerContext,
  upload: { kind: UploadKind; parts: Parts; transfer: Transfer; onlyOneRoot: boolean },
  wanted: Options,
): Promise<Pin[]> {
  const { kind, parts, transfer, onlyOneRoot } = upload
  let largest = 0
  const allowFor = (bytes: number): void => {
    if (bytes < largest + bytesPerTimeout) return
    largest = bytes
    transfer.setTimeout(settings.limits.uploadTimeout * (1 + bytes / bytesPerTimeout))
  }
  async function pinWith<T>(pin: (options: Options, turn: PackingTurn) => Promise<T>, isLargeCar = false): Promise<T> {
    const turn = new PackingTurn(isLargeCar ? activity.largeCarTurns : activity.packingTurns, transfer)
    const onProgress = (progress: Progress): void => {
      turn.follow(progress)
      allowFor(progress.bytes)
      if (progress.phase !== 'retry' && progress.phase !== 'confirm') transfer.progressed()
    }
    return pin(merged(wanted, { signal: transfer.signal, onProgress }), turn).finally(() => turn.end())
  }

  if (kind === 'folder') {
    return pinWith(async (options, turn) => {
      // Packing starts when the last part has been read.
      const entries = entriesOf(followedBy(parts, () => turn.take()))
      return [await pinner.pin({ entries }, { ...options, hidden: true })]
    })
  }

  const spools: Spool[] = []
  try {
    const files: { name: string; kept: Uint8Array | string; size: number }[] = []
    let memory = memoryAllowance
    for await (const { name, content } of parts) {
      const spool = new Spool(() => scratchFolderOf(pinner), { memory })
      spools.push(spool)
      const kept = await keep(content, spool)
      if (typeof kept !== 'string') memory -= kept.length
      files.push({ name, kept, size: spool.size })
    }
    allowFor(spools.reduce((sum, { size }) => sum + size, memoryAllowance - memory))

    const limit = pLimit(filesAtOnce)
    const pinFile = ({ name, kept, size }: (typeof files)[number]): Promise<Pin[]> =>
      pinWith(
        async (options, turn) => {
          transfer.progressed()
          if (typeof kept === 'string') await turn.take()
          const named = { ...options, name: wanted.name ?? nameOf(name) }
          if (kind === 'files') return [await pinner.pin(kept, named)]
          // Before the import, which would leave a CAR in the store for each root.
          if (onlyOneRoot && (await countRoots(kept)) > 1) throw notOnePin()
          return pinner.pinCar(typeof kept === 'string' ? kept : once(kept), named)
        },
        kind === 'cars' && size > largeCar,
      )
    const pins: Pin[][] = []
    const outcomeOf = async (file: (typeof files)[number], place: number): Promise<PartOutcome> => {
      try {
        const made = await limit(pinFile, file)
        pins[place] = made
        return { name: file.name, pins: made.map(({ cid, id }) => ({ cid, id })) }
      } catch (error) {
        return { name: file.name, failure: withoutPath(toCarpinError(error), file.kept) }
      }
    }
    const outcomes = await Promise.all(files.map(outcomeOf))
    const [failure] = outcomes.flatMap((outcome) => ('failure' in outcome ? outcome.failure : []))
    if (failure) throw files.length > 1 ? new PartsError(failure, outcomes) : failure
    return pins.flat()
  } finally {
    for (const spool of spools) {
      if (spool.size < slowToDelete) await spool.discard()
      else
        void spool
          .discard()
          .catch(() => {})
          .finally(activity.hold())
    }
  }
}
