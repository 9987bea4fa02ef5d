// What is inside an encryption: a file's bytes, or a folder's marked CAR. It has nothing of Node, so pages share it.

import { base16 } from 'multiformats/bases/base16'
import type { CID } from 'multiformats/cid'
import { compare, concat } from '#platform'
import { digestLength, toUtf8, writeDigest } from '../../format/bytes.ts'
import { type Chunks, isBinary, isIterable, peek, piecesOf, readFrom } from '../../format/unixfs/input/content.ts'
import type { PackEntries, Skipped } from '../../format/unixfs/input/types.ts'
import type { PackSettings } from '../../format/unixfs/types.ts'
import { headerOf, sectionLength, writeSection } from '../../format/unixfs/write/sections.ts'
import { CarpinError } from '../../util/errors.ts'

type Settings = PackSettings & { onSkip?: ((skipped: Skipped) => void) | undefined }

/** Version 1, raw, SHA-256. */
const rawCidStart = Uint8Array.of(1, 0x55, 0x12, digestLength)

function digestOf(bytes: Uint8Array): Uint8Array {
  const digest = new Uint8Array(digestLength)
  writeDigest(digest, 0, bytes)
  return digest
}

/** The CAR's first block. It names this very encryption, so no file that existed before it can pass for a folder. */
function folderMark(ageHeader: Uint8Array): Uint8Array {
  const block = toUtf8(`carpin encrypted folder ${base16.baseEncode(digestOf(ageHeader))}\n`)
  const cid = concat([rawCidStart, digestOf(block)])
  const section = new Uint8Array(sectionLength(cid.length, block.length))
  writeSection(section, 0, cid, block)
  return section
}

export function folderCarStart(root: CID, ageHeader: Uint8Array): Uint8Array {
  return concat([headerOf(root.bytes), folderMark(ageHeader)])
}

/** `start` is the plaintext's first chunk. Our CAR headers are short enough for their length to be one byte. */
export function isFolderCar(start: Uint8Array, ageHeader: Uint8Array): boolean {
  const mark = folderMark(ageHeader)
  const at = 1 + (start[0] ?? 0)
  return compare(mark, start.subarray(at, at + mark.length)) === 0
}

/** What to take in shapes the plaintext. How to lay blocks out shapes the ciphertext, which is what gets pinned. */
export function splitSettings(settings: Settings): { inner: Settings; outer: Settings } {
  const { hidden, wrap, subpath, ignore, include, preserveMode, preserveMtime, shard, onSkip } = settings
  const { profile, chunkSize, width, rawLeaves, cidVersion, trickle } = settings
  const content = { hidden, wrap, subpath, ignore, include, preserveMode, preserveMtime, shard, onSkip }
  return {
    inner: { ...content, profile: 'unixfs-v1-2025' },
    outer: { profile, chunkSize, width, rawLeaves, cidVersion, trickle },
  }
}

/** For an input that is not a path. It reads the first item of an iterable, so use only what it gives. */
export async function fileOrFolder(
  input: unknown,
  signal: AbortSignal | undefined,
): Promise<{ pieces: Chunks } | { entries: PackEntries }> {
  if (isBinary(input) || !isIterable(input)) {
    const entries = (input as { entries?: unknown } | null)?.entries
    return isIterable(entries) ? { entries: entries as PackEntries } : { pieces: piecesOf(input) }
  }
  const { first, all } = await peek(readFrom(input, signal))
  const isEntry = typeof first === 'object' && first !== null && 'path' in first
  const isFolder = first === undefined ? !(Symbol.asyncIterator in input) : isEntry
  return isFolder ? { entries: all as PackEntries } : { pieces: all }
}

export function assertPlainFile({ preserveMode, preserveMtime }: PackSettings): void {
  if (!preserveMode && !preserveMtime) return
  throw new CarpinError('invalid_argument', 'A file that is encrypted alone has nowhere to keep its mode or time', {
    hint: 'Wrap it in a folder, with --wrap.',
  })
}
