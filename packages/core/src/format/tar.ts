// The headers of a POSIX (pax) TAR archive.
import { concat } from '#platform'

export interface TarEntry {
  path: string
  type: 'file' | 'folder' | 'symlink'
  size: number
  mode: number
  /** Milliseconds since 1970. */
  mtime: number
  target?: string | undefined
}

const recordSize = 512
/** What a header's 11 octal digits can hold. */
const maxNumber = 8 ** 11 - 1
const typeFlags = { file: '0', symlink: '2', folder: '5' }
const utf8 = new TextEncoder()

export const tarPadding = (size: number): Uint8Array => new Uint8Array((recordSize - (size % recordSize)) % recordSize)

export const tarEnd = (): Uint8Array => new Uint8Array(2 * recordSize)

function ustarHeader(flag: string, { path, size, mode, mtime, target = '' }: Omit<TarEntry, 'type'>): Uint8Array {
  const header = new Uint8Array(recordSize)
  const text = (at: number, width: number, value: string): unknown =>
    utf8.encodeInto(value, header.subarray(at, at + width))
  const octal = (at: number, digits: number, value: number): unknown =>
    text(at, digits, Math.max(0, Math.min(value, maxNumber)).toString(8).padStart(digits, '0'))
  text(0, 100, path)
  octal(100, 7, mode)
  octal(108, 7, 0)
  octal(116, 7, 0)
  octal(124, 11, size)
  octal(136, 11, Math.floor(mtime / 1000))
  text(156, 1, flag)
  text(157, 100, target)
  text(257, 8, 'ustar\u000000')
  // The checksum counts its own field as spaces.
  text(148, 8, ' '.repeat(8))
  const checksum = header.reduce((sum, byte) => sum + byte, 0)
  text(148, 7, `${checksum.toString(8).padStart(6, '0')}\0`)
  return header
}

/** It starts with its own length, those digits included. */
function paxRecord(key: string, value: string | number): string {
  const rest = ` ${key}=${value}\n`
  const length = utf8.encode(rest).length
  return `${length + String(length + String(length).length).length}${rest}`
}

const fitsHeader = (text: string): boolean => /^[ -~]{0,100}$/.test(text)

/** All that comes before an entry's bytes. */
export function tarHeader(entry: TarEntry): Uint8Array {
  const { type, size, target = '' } = entry
  const path = type === 'folder' ? `${entry.path}/` : entry.path
  const header = ustarHeader(typeFlags[type], { ...entry, path })
  const records = [
    fitsHeader(path) ? '' : paxRecord('path', path),
    fitsHeader(target) ? '' : paxRecord('linkpath', target),
    size <= maxNumber ? '' : paxRecord('size', size),
  ].join('')
  if (records === '') return header
  const extension = utf8.encode(records)
  const before = ustarHeader('x', { path: 'PaxHeader', size: extension.length, mode: 0o644, mtime: entry.mtime })
  return concat([before, extension, tarPadding(extension.length), header])
}
