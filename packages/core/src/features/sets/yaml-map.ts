import { parseLarge } from '../../util/documents/large.ts'
import { isRecord } from '../../util/documents/problem.ts'
import { CarpinError } from '../../util/errors.ts'
import type { SetDocument } from './contents.ts'
import { assertRoomFor } from './document.ts'

export interface MapEntry {
  key: string
  /** Empty unless it is text. */
  value: string
  line: number
}

/** Reads a YAML map of text to text. `what` describes it, as in "file path to CID". */
export function parseMap({ label, pieces }: SetDocument, what: string): { entries: MapEntry[] } {
  const { data, lineOf } = parseLarge(label, pieces, (count) => assertRoomFor(count, label))
  if (!isRecord(data)) throw new CarpinError('invalid_input', `${label}:${lineOf([])}: it must be a map of ${what}`)
  const entries = Object.entries(data).map(([key, value]) => ({
    key,
    value: typeof value === 'string' ? value.trim() : '',
    line: lineOf([key]),
  }))
  return { entries: entries.sort((a, b) => a.line - b.line) }
}
