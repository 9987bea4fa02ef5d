// Stands in front of the plain operations, so that a key is acted on or refused, and never ignored.
import { CID } from 'multiformats/cid'
import type { PackInput, PackOptions } from '../../pack/types.ts'
import * as plain from '../../pins/add.ts'
import type { Pin } from '../../pins/pin.ts'
import type { EncryptOptions, PathOptions, PinOptions } from '../../pins/types.ts'
import type { ExtractResult } from '../../read/extract/types.ts'
import type { ContentPath, DecryptOptions, ExtractOptions, GetCarOptions, GetOptions } from '../../read/types.ts'
import type { CarSources } from '../../store/store.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'

type Options = PinOptions & EncryptOptions

const encrypts = (options: Options): boolean => options.encryptTo !== undefined || options.passphrase !== undefined
const decrypts = (options: DecryptOptions): boolean =>
  options.identity !== undefined || options.passphrase !== undefined

function pinnedAsItIs(thing: string, hint: string): CarpinError {
  return new CarpinError('invalid_argument', `A ${thing} is pinned as it is, so it cannot be encrypted`, { hint })
}

export async function pin(
  context: Context,
  input: PackInput | CID,
  options: Options & PackOptions & PathOptions,
): Promise<Pin> {
  const cid = typeof input === 'string' ? null : CID.asCID(input)
  if (!encrypts(options)) {
    const replaces = !cid && (options.keep !== undefined || options.publish !== undefined)
    if (replaces) await (await import('./forgotten.ts')).refuseForgottenKey(context, options)
    return plain.pinContent(context, input, options)
  }
  if (options.store === false) {
    throw new CarpinError('invalid_argument', 'Encrypted content must be stored, since no two encryptions are alike', {
      hint: 'Pin it as usual. Once a provider holds it, the store evicts it when it needs the room.',
    })
  }
  return cid
    ? pinCid(context, cid, options)
    : (await import('./pin.ts')).pinEncrypted(context, input as PackInput, options)
}

export async function pinCid(context: Context, cid: CID | string, options: Options): Promise<Pin> {
  if (encrypts(options)) throw pinnedAsItIs('CID', 'Get its content, and pin that.')
  return plain.pinCid(context, cid, options)
}

export async function pinCar(context: Context, car: CarSources, options: Options): Promise<Pin[]> {
  if (encrypts(options)) throw pinnedAsItIs('CAR', 'Pin it as a file, or unpack it first.')
  return plain.pinCar(context, car, options)
}

export async function* get(context: Context, path: ContentPath, options: GetOptions): AsyncGenerator<Uint8Array> {
  yield* decrypts(options)
    ? (await import('./read.ts')).get(context, path, options)
    : context.retriever.get(path, options)
}

export async function* getCar(context: Context, path: ContentPath, options: GetCarOptions): AsyncGenerator<Uint8Array> {
  yield* decrypts(options)
    ? (await import('./read.ts')).getCar(context, path, options)
    : context.retriever.getCar(path, options)
}

export async function extract(
  context: Context,
  path: ContentPath,
  folder: string,
  options: ExtractOptions,
): Promise<ExtractResult> {
  if (!decrypts(options)) return context.retriever.extract(path, folder, options)
  return (await import('./read.ts')).extract(context, path, folder, options)
}
