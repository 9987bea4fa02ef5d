import type { PackOptions, Pin, PinOptions, Progress } from '@carpin/core'
import pLimit from 'p-limit'
import type { Transfer } from '../context/activity.ts'
import type { ServerContext } from '../context/context.ts'
import { PackingTurn } from './packing-turn.ts'
import { folderOf, type Parts } from './parts.ts'
import { Spool } from './spool.ts'

/** `files`: a pin for each part. `folder`: one for them all. `cars`: one for each root of each part. */
export type UploadKind = 'files' | 'folder' | 'cars'

type Options = PinOptions & PackOptions

const filesAtOnce = 4
const maxNameLength = 255
/** A disk's flush and a provider's check report no progress, so they get the timeout once more for each of these. */
const bytesPerTimeout = 250_000_000

function nameOf(fileName: string): string {
  return fileName.slice(0, maxNameLength).replace(/\p{Cc}|\p{Cs}/gu, '\ufffd')
}

async function* once(bytes: Uint8Array): AsyncIterable<Uint8Array> {
  yield bytes
}

async function* followedBy(parts: Parts, last: () => Promise<void>): Parts {
  yield* parts
  await last()
}

/** Stores and pins an upload. Nothing is pinned unless the whole request arrives. */
export async function pinParts(
  { pinner, settings, activity }: ServerContext,
  upload: { kind: UploadKind; parts: Parts; transfer: Transfer },
  wanted: Options,
): Promise<Pin[]> {
  const { kind, parts, transfer } = upload
  let largest = 0
  const allowFor = (bytes: number): void => {
    if (bytes < largest + bytesPerTimeout) return
    largest = bytes
    transfer.setTimeout(settings.limits.uploadTimeout * (1 + bytes / bytesPerTimeout))
  }
  async function pinWith<T>(pin: (options: Options, turn: PackingTurn) => Promise<T>): Promise<T> {
    const turn = new PackingTurn(activity.packingTurns, transfer)
    const onProgress = (progress: Progress): void => {
      turn.follow(progress)
      allowFor(progress.bytes)
      if (progress.phase !== 'retry' && progress.phase !== 'confirm') transfer.progressed()
    }
    return pin({ ...wanted, signal: transfer.signal, onProgress }, turn).finally(() => turn.end())
  }

  if (kind === 'folder') {
    return pinWith(async (options, turn) => {
      // Packing starts when the last part has been read.
      const folder = folderOf(followedBy(parts, () => turn.take()))
      return [await pinner.pin(folder, { ...options, hidden: true })]
    })
  }

  const spool = new Spool(pinner)
  try {
    const files: { name: string; kept: Uint8Array | string }[] = []
    for await (const { name, content } of parts) files.push({ name, kept: await spool.keep(content) })
    allowFor(spool.size)

    const limit = pLimit(filesAtOnce)
    const pinFile = ({ name, kept }: (typeof files)[number]): Promise<Pin[]> =>
      pinWith(async (options, turn) => {
        transfer.progressed()
        if (typeof kept === 'string') await turn.take()
        const named = { ...options, name: wanted.name ?? nameOf(name) }
        if (kind === 'files') return [await pinner.pin(kept, named)]
        return pinner.pinCar(typeof kept === 'string' ? kept : once(kept), named)
      })
    const pinning = files.map((file) => limit(pinFile, file))
    // The spool must outlast every reader, even once one has failed.
    await Promise.allSettled(pinning)
    return (await Promise.all(pinning)).flat()
  } finally {
    await spool.discard()
  }
}
