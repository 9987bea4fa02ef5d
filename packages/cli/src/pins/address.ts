import { type IpfsAddress, parseAddress } from '@carpin/core/internal'

/** Undefined for text that is a name or a path rather than a CID, an IPFS path or a gateway URL. */
export function asAddress(text: string): IpfsAddress | undefined {
  try {
    return parseAddress(text)
  } catch {
    return undefined
  }
}

/** A bare CID for any spelling of a root, such as ipfs://CID. Other text is a name, and stays as it is. */
export function cidOrName(text: string): string {
  const address = asAddress(text)
  return address?.path.length === 0 ? address.root.toString() : text
}
