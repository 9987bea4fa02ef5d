import type { CID } from 'multiformats/cid'
import type { CallOptions } from '../progress.ts'

export type ProfileName = 'unixfs-v1-2025' | 'unixfs-v0-2015' | 'kubo-v1' | 'storacha'
export type Content = Uint8Array | Blob | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>
export interface PackEntry {
  path: string
  content?: Content | string | undefined
}
export type PackInput = string | Content | Iterable<PackEntry> | AsyncIterable<PackEntry>
export interface PackOptions extends CallOptions {
  profile?: ProfileName | undefined
}
export interface PackResult {
  root: CID
  size: number
  blocks: number
}

export declare function computeCid(input: PackInput, options?: PackOptions): Promise<CID>
export declare function pack(input: PackInput, options: PackOptions & { output: string }): Promise<PackResult>
