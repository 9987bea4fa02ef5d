import type { ExtractResult, UnpackOptions } from './types.ts'

export { type IpfsAddress, parseAddress } from './address.ts'
export type {
  ContentPath,
  EntriesOptions,
  Entry,
  EntryType,
  ExtractLimits,
  ExtractOptions,
  ExtractResult,
  GatewayHealth,
  GetCarOptions,
  GetOptions,
  ReadOptions,
  ResolvedEntry,
  UnpackOptions,
} from './types.ts'

/** Verifies a CAR (a path, bytes or a stream) and extracts it. Gives one result for each root. It needs no home. */
export async function unpack(
  car: string | Uint8Array | AsyncIterable<Uint8Array>,
  options: UnpackOptions,
): Promise<ExtractResult[]> {
  const { unpackCar } = await import('./extract/unpack.ts')
  return unpackCar(car, options)
}
