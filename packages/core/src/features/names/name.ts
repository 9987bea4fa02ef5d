import { domainToASCII } from 'node:url'
import { base36 } from 'multiformats/bases/base36'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import { decode as decodeMultihash } from 'multiformats/hashes/digest'
import { tryParseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { quoted } from '../lists/entries.ts'

export interface Name {
  kind: 'key' | 'dns' | 'ens'
  /** One spelling for each name: a key in base 36, or a domain in lower case. */
  id: string
  path: string[]
}

/** One step of a resolution. `value` is an `/ipfs/` or `/ipns/` path. */
export interface Answer {
  value: string
  ttlMs: number
  record?: Uint8Array | undefined
}

/** For DNSLink and ENS, whose clients do not tell. */
export const defaultTtlMs = 60_000

export const libp2pKey = 0x72
const prefix = /^(?:\/ipns\/|(?:ipns|dnslink|ens):\/\/)/i

/** Whether the text says that it is a name, as `ipns://example.com` does. */
export const isNameAddress = (text: string): boolean => prefix.test(text)

export function parseName(text: string): Name {
  const [first = '', ...rest] = text.replace(prefix, '').split('/')
  const path = rest.filter((segment) => segment !== '')
  const key = keyOf(first)
  if (key) return { kind: 'key', id: key.toString(base36), path }
  if (/\.eth$/i.test(first) || /^ens:/i.test(text)) return { kind: 'ens', id: first.toLowerCase(), path }
  const domain = /[?#\\]/.test(first) ? '' : domainToASCII(first).replace(/\.$/, '')
  if (domain.length < 245 && /^[\w-]{1,63}(\.[\w-]{1,63})+$/.test(domain)) return { kind: 'dns', id: domain, path }
  throw new CarpinError('invalid_argument', `${quoted(text)} is not an IPNS key or a domain name`, {
    hint: 'A name looks like ipns://k51... or ipns://example.com',
  })
}

/** A key is a CID, or a peer id in the older spelling: a bare multihash in base 58. */
function keyOf(text: string): CID | undefined {
  if (text.length > 200) return undefined
  try {
    const key = /^(?:1|Qm)/.test(text)
      ? CID.createV1(libp2pKey, decodeMultihash(base58btc.baseDecode(text)))
      : tryParseCid(text)
    return key?.code === libp2pKey && [0x00, 0x12].includes(key.multihash.code) ? key : undefined
  } catch {
    return undefined
  }
}
