// The public hosts that are asked when the configuration names none. The tests replace every URL here.

/** Each has its own operator, since any one may retire. */
export const defaultGateways: readonly string[] = [
  'https://ipfs.filebase.io',
  'https://ipfs.orbitor.dev',
  'https://gateway.pinata.cloud',
]

export const defaultRouters: readonly string[] = ['https://delegated-ipfs.dev', 'https://cid.contact']

export const defaultIndexers: readonly string[] = ['https://cid.contact']

/** The other is an indexer, which keeps no IPNS records. */
export const defaultIpnsRouters: readonly string[] = defaultRouters.slice(0, 1)
