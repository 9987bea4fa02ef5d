import { type ConfigDocument, parseConfig } from '../../util/documents/document.ts'
import { isRecord } from '../../util/documents/problem.ts'
import { CarpinError } from '../../util/errors.ts'
import type { SetDocument } from './contents.ts'

export interface MapEntry {
  key: string
  /** Empty unless it is text. */
  value: string
  line: number
}

/** Reads a YAML map of text to text. `what` describes it, as in "file path to CID". */
export function parseMap(
  { label, text }: SetDocument,
  what: string,
): { yaml: ConfigDocument['yaml']; entries: MapEntry[] } {
  const { yaml, data, lineOf } = parseConfig(label, text, 'invalid_input')
  if (!isRecord(data)) throw new CarpinError('invalid_input', `${label}:${lineOf([])}: it must be a map of ${what}`)
  const entries = Object.entries(data).map(([key, value]) => ({
    key,
    value: typeof value === 'string' ? value.trim() : '',
    line: lineOf([key]),
  }))
  return { yaml, entries: entries.sort((a, b) => a.line - b.line) }
}
