// Stands in front of the plain operations, so that a key is acted on or refused, and never ignored.
import { CID } from 'multiformats/cid'
import type { PackInput } from '../../pack/types.ts'
import { pinOperations } from '../../pins/operations.ts'
import type { EncryptOptions, PinOperations } from '../../pins/types.ts'
import type { DecryptOptions, ReadOperations } from '../../read/types.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'

type Fronted = Pick<PinOperations, 'pin' | 'pinCar' | 'pinCid'> & Pick<ReadOperations, 'get' | 'getCar' | 'extract'>

const encrypts = (options: (EncryptOptions & { signal?: unknown }) | undefined): boolean =>
  options?.encryptTo !== undefined || options?.passphrase !== undefined
const decrypts = (options: DecryptOptions | undefined): boolean =>
  options?.identity !== undefined || options?.passphrase !== undefined

function pinnedAsItIs(thing: string, hint: string): Promise<never> {
  const message = `A ${thing} is pinned as it is, so it cannot be encrypted`
  return Promise.reject(new CarpinError('invalid_argument', message, { hint }))
}

export function encryptingOperations(context: Context): Fronted {
  const plain = { ...pinOperations(context), ...context.retriever }
  const pinCid: Fronted['pinCid'] = (cid, options) =>
    encrypts(options) ? pinnedAsItIs('CID', 'Get its content, and pin that.') : plain.pinCid(cid, options)
  return {
    pinCid,
    pinCar: (car, options) =>
      encrypts(options) ? pinnedAsItIs('CAR', 'Pin it as a file, or unpack it first.') : plain.pinCar(car, options),
    async pin(input, options = {}) {
      if (!encrypts(options)) return plain.pin(input, options)
      const cid = typeof input === 'string' ? null : CID.asCID(input)
      return cid ? pinCid(cid, options) : (await import('./pin.ts')).pinEncrypted(context, input as PackInput, options)
    },
    async *get(path, options = {}) {
      yield* decrypts(options) ? (await import('./read.ts')).get(context, path, options) : plain.get(path, options)
    },
    async *getCar(path, options = {}) {
      yield* decrypts(options)
        ? (await import('./read.ts')).getCar(context, path, options)
        : plain.getCar(path, options)
    },
    async extract(path, target, options = {}) {
      if (!decrypts(options)) return plain.extract(path, target, options)
      return (await import('./read.ts')).extract(context, path, target, options)
    },
  }
}
