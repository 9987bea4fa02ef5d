import { CID } from 'multiformats/cid'
import { toLatin1 } from '#platform'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, hasCode, toCarpinError } from '../../util/errors.ts'
import { requireMemoryForJson } from '../../util/memory-guard.ts'
import { writeLatin1 } from '../bytes.ts'
import { cborField, cborString, scanCbor } from './cbor.ts'
import { checkLinkCount, decodePb, scanPb } from './pb.ts'

export const codecs = {
  raw: 0x55,
  dagPb: 0x70,
  dagCbor: 0x71,
  dagJose: 0x85,
  dagJson: 0x0129,
  json: 0x0200,
  cbor: 0x51,
} as const

/** A CID object weighs some 600 bytes. One of many that wait is kept as the text of its bytes instead. */
export type KeptCid = CID | string

export const packCid = ({ bytes }: CID): string => toLatin1(bytes)

export const unpackCid = (cid: KeptCid): CID =>
  typeof cid === 'string' ? CID.decode(writeLatin1(new Uint8Array(cid.length), 0, cid)) : cid

type OnLink = (cid: CID, name?: string) => void

function cborLinks(bytes: Uint8Array, onLink: OnLink): void {
  if (scanCbor(bytes, 0, onLink) !== bytes.length) throw new Error('its length is not that of its value')
}

/** What a dag-jose block signs, where that is a CID. Kubo calls it `link`. */
export function signedLink(block: Uint8Array): CID | undefined {
  const payload = cborField(block, 'payload')
  const bytes = payload && cborString(payload)
  try {
    return bytes && CID.decode(bytes)
  } catch {
    return undefined
  }
}

function joseLinks(block: Uint8Array, onLink: OnLink): void {
  const cid = signedLink(block)
  if (cid) onLink(cid)
  cborLinks(block, onLink)
}

function endOfString(text: string, start: number): number {
  let at = start + 1
  while (text[at] !== '"') at += text[at] === '\\' ? 2 : 1
  return at + 1
}

/** Scans instead of decoding, to keep the stored order of keys such as "10". */
function jsonLinks(block: Uint8Array, onLink: OnLink): void {
  const text = new TextDecoder().decode(block)
  requireMemoryForJson(text)
  JSON.parse(text)
  const link = /\{\s*"(?:\/|\\\/|\\u002[fF])"\s*:\s*("[^"]*")\s*\}/y
  for (let at = 0; at < text.length; ) {
    link.lastIndex = at
    const quoted = text[at] === '{' ? link.exec(text)?.[1] : undefined
    if (quoted) onLink(parseCid(JSON.parse(quoted) as string))
    at = text[at] === '"' ? endOfString(text, at) : at + 1
  }
}

function pbLinks(block: Uint8Array, onLink: OnLink): void {
  for (const page of decodePb(block).links.pages()) for (const { Hash, Name } of page) onLink(Hash, Name)
}

const readers = new Map<number, [string, (block: Uint8Array, onLink: OnLink) => void]>([
  [codecs.dagPb, ['dag-pb', pbLinks]],
  [codecs.dagCbor, ['dag-cbor', cborLinks]],
  [codecs.dagJose, ['dag-jose', joseLinks]],
  [codecs.dagJson, ['dag-json', jsonLinks]],
])

/** True for the codecs that cannot hold a link. */
export function isLeafCodec(code: number): boolean {
  return code === codecs.raw || code === codecs.json || code === codecs.cbor
}

/** How many links a block decodes to. One that does not decode has none. */
export function countLinks(cid: CID, bytes: Uint8Array): number {
  try {
    return cid.code === codecs.dagPb ? scanPb(bytes).count : scanLinks(cid, bytes)
  } catch {
    return 0
  }
}

/**
 * Tells of a block's links in their stored order, and gives their number. It reads by the codec of `cid`: pass the CID
 * that linked to the block. A block that is not valid may throw after some of its links.
 */
export function scanLinks(cid: CID, bytes: Uint8Array, onLink?: OnLink): number {
  if (isLeafCodec(cid.code)) return 0
  const [codec, read] = readers.get(cid.code) ?? []
  if (!read) {
    throw new CarpinError('unsupported', `Block ${cid} has codec 0x${cid.code.toString(16)}, whose links are unknown`, {
      hint: 'raw, dag-pb, dag-cbor, dag-json, dag-jose, cbor and json are supported.',
    })
  }
  try {
    let count = 0
    read(bytes, (link, name) => {
      checkLinkCount(++count)
      onLink?.(link, name)
    })
    return count
  } catch (error) {
    if (hasCode(error, 'busy')) throw error
    if (error instanceof CarpinError && error.code === 'limit_exceeded') {
      throw new CarpinError('limit_exceeded', `Block ${cid} ${error.message}`)
    }
    // JSON.parse quotes its input, which is not fit for a terminal.
    const reason = error instanceof SyntaxError ? 'it is not JSON' : toCarpinError(error).message
    throw new CarpinError('invalid_block', `Block ${cid} is not valid ${codec}: ${reason}`, { cause: error })
  }
}
