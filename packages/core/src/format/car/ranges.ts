import { CarpinError } from '../../util/errors.ts'
import type { ByteRange } from './types.ts'

export function checkRange({ start, end = Infinity }: ByteRange): void {
  if (Number.isSafeInteger(start) && start >= 0 && end >= start && (Number.isInteger(end) || end === Infinity)) return
  throw new CarpinError('invalid_argument', `${start} to ${end} is not a range of bytes`, {
    hint: 'Give { start } or { start, end }, counted from the first byte, which is 0.',
  })
}

/** Streams a range of `head` followed by the `body` part of whatever `read` reads. */
export async function* readJoined(
  head: Uint8Array,
  body: { start: number; end: number },
  read: (range: { start: number; end: number }) => AsyncIterable<Uint8Array>,
  { start, end = Number.POSITIVE_INFINITY }: ByteRange = { start: 0 },
): AsyncGenerator<Uint8Array> {
  if (start < Math.min(end, head.length)) yield head.subarray(start, Math.min(end, head.length))
  const shift = body.start - head.length
  const rest = { start: Math.max(body.start, start + shift), end: Math.min(body.end, end + shift) }
  if (rest.start < rest.end) yield* read(rest)
}
