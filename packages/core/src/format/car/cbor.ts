// Finds its way in CBOR as laxly as Kubo does: lengths may be open, numbers padded, and floats of any kind. It scans
// instead of decoding: an object would move keys such as "10" out of their stored order, which decides the order of
// the CAR, and a decoder's recursion would overflow on deep nesting.
import { CID } from 'multiformats/cid'

const major = { bytes: 2, text: 3, list: 4, map: 5, tag: 6 }
const cidTag = 42
const stop = 0xff

interface Head {
  type: number
  /** Infinity for a length that is left open. */
  argument: number
  end: number
}

function headAt(bytes: Uint8Array, at: number): Head {
  const first = bytes[at] ?? 0
  const [type, short] = [first >> 5, first & 31]
  const end = at + 1 + (short > 23 && short < 28 ? 2 ** (short - 24) : 0)
  if (end > bytes.length) throw new Error('it ends inside a value')
  if (short === 31 && type >= major.bytes && type <= major.map) return { type, argument: Infinity, end }
  if (short > 27) throw new Error(`no value starts as its byte ${at} does`)
  let argument = short > 23 ? 0 : short
  for (let next = at + 1; next < end; next++) argument = argument * 256 + (bytes[next] as number)
  return { type, argument, end }
}

const isString = ({ type }: Head): boolean => type === major.bytes || type === major.text

/** The link that starts at `at`, if one does. Kubo ignores other tags, except on bytes. */
export function cborLinkAt(bytes: Uint8Array, at = 0): CID | undefined {
  const tag = headAt(bytes, at)
  if (tag.type !== major.tag) return undefined
  const { type, argument, end } = headAt(bytes, tag.end)
  if (tag.argument !== cidTag) {
    if (type === major.bytes || type === major.tag) throw new Error(`it has tag ${tag.argument}`)
    return undefined
  }
  if (type !== major.bytes || bytes[end] !== 0) throw new Error('a link is not a CID')
  return CID.decode(bytes.subarray(end + 1, end + argument))
}

/** Where the value that starts at `start` ends. */
export function scanCbor(bytes: Uint8Array, start: number, onLink?: (cid: CID) => void): number {
  /** For each open length: the items that were left when it began. */
  const open: number[] = []
  let at = start
  for (let itemsLeft = 1; itemsLeft > 0 || open.length > 0; ) {
    if (itemsLeft === 0 && bytes[at] === stop) {
      itemsLeft = open.pop() as number
      at++
      continue
    }
    const head = headAt(bytes, at)
    const link = head.type === major.tag && cborLinkAt(bytes, at)
    if (link) onLink?.(link)
    at = head.end
    if (itemsLeft > 0) itemsLeft--
    if (head.argument === Infinity) {
      open.push(itemsLeft)
      itemsLeft = 0
    } else if (isString(head)) at += head.argument
    else if (head.type === major.list) itemsLeft += head.argument
    else if (head.type === major.map) itemsLeft += 2 * head.argument
    else if (head.type === major.tag) itemsLeft++
  }
  if (at > bytes.length) throw new Error('it ends inside a value')
  return at
}

/** The content of a value that is text or bytes. */
export function cborString(value: Uint8Array): Uint8Array | undefined {
  const head = headAt(value, 0)
  return isString(head) && head.argument !== Infinity ? value.subarray(head.end) : undefined
}

/** The encoded value under a key of a map, or at an index of a list. */
export function cborField(value: Uint8Array, name: string): Uint8Array | undefined {
  const { type, argument, end } = headAt(value, 0)
  if (type !== major.list && type !== major.map) return undefined
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  let at = end
  const take = (): Uint8Array => {
    const start = at
    at = scanCbor(value, start)
    return value.subarray(start, at)
  }
  let found: Uint8Array | undefined
  for (let index = 0; index < argument && value[at] !== stop; index++) {
    const key = type === major.map ? decoder.decode(cborString(take())) : String(index)
    const item = take()
    if (key !== name) continue
    if (found) throw new Error('it has a key twice')
    found = item
  }
  return found
}
