// What the rest of core may use of a `static` provider, beyond the public contract. None of it needs a ledger.
import type { CID } from 'multiformats/cid'
import type { Provider, ProviderCall, PutCall } from './provider.ts'

/** A bucket serves a file with these. A folder's web server chooses its own. */
export interface FileHeaders {
  contentType: string
  cacheControl: string
}

/** Where indexers read a host's chain. */
export const chainFolder = 'ipni/v1/ad'

/** Paths are relative to the folder or the bucket's prefix, and so to `publicUrl`: `ipni/v1/ad/head`. */
export interface HostedFiles {
  /** From the folder or bucket itself, never through a cache. Undefined if there is surely no such file. */
  read(path: string, call: ProviderCall): Promise<Uint8Array | undefined>
  /** Whole or not at all, readable by everyone, and on disk on return. */
  write(path: string, bytes: Uint8Array, headers: FileHeaders, call: ProviderCall): Promise<void>
  remove(path: string, call: ProviderCall): Promise<void>
  /**
   * As `write`, if the file holds `old`, or with no `old`, is absent. False if it did not write. It looks and then
   * writes, so two that come within one request of each other may both succeed.
   */
  swap(
    path: string,
    change: { old: Uint8Array | undefined; bytes: Uint8Array },
    headers: FileHeaders,
    call: ProviderCall,
  ): Promise<boolean>
}

export interface StaticHost {
  /** With no closing slash. Undefined for a cold copy. */
  publicUrl: string | undefined
  files: HostedFiles
  /** The `rootKey` of each recorded root, from one listing. Throws rather than end short. */
  roots(call: ProviderCall): Promise<string[]>
  /** Of each block of a recorded root, once, but for those in identity CIDs. Undefined if the root is not recorded. */
  multihashes(root: string, call: ProviderCall): Promise<Uint8Array[] | undefined>
  /** Whether an upload or a removal that was cut short may have left blocks of a root that is not recorded. */
  hasRemains(root: string, call: ProviderCall): Promise<boolean>
  /** Fetches through `publicUrl` as Kubo would, and throws an error that names all that is wrong. */
  checkPublicUrl(call: ProviderCall): Promise<void>
}

export interface ListedPutCall extends PutCall {
  /** Where each block's bytes lie in the CAR, so that only the missing ones are read. Empty if that is not known. */
  listBlocks?(): AsyncIterable<{ cid: CID; offset: number; length: number }>
}

/** A symbol survives the copies that are made of a provider, and is no part of its type. */
export const staticHost = Symbol('static host')

export const staticHostOf = (provider: Provider | undefined): StaticHost | undefined =>
  provider && Reflect.get(provider, staticHost)
