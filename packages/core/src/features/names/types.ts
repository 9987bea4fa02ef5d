export interface ResolveNameOptions {
  signal?: AbortSignal | undefined
  /** Asks again, even if the last answer's time to live has not passed. */
  fresh?: boolean | undefined
  /** Asks nobody: only an IPNS record that was seen before, and has not expired, will do. */
  offline?: boolean | undefined
}

export interface ResolvedName {
  /** `/ipfs/CID[/path]`, after following every name on the way. */
  path: string
  /** How much longer the answer may be cached. */
  ttlMs: number
  /** The verified record of the name that was asked for, if that is an IPNS key. */
  record?: Uint8Array | undefined
}

export interface NameOperations {
  /** Takes an IPNS key, a DNSLink domain or an ENS name, bare or after `/ipns/` or `ipns://`, with any path. */
  resolveName(name: string, options?: ResolveNameOptions): Promise<ResolvedName>
}
