import { rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { type List, type ListEntry, type ListProblem, ListReader } from '../lists/list.ts'
import type { SetAddress } from './address.ts'
import { readChain } from './chain.ts'
import { readConsortium, readConsortiumFromEns } from './consortium.ts'
import { currentRoot, type Reading, type SetContents, type SetDocument } from './contents.ts'
import { assertRoomFor, loadDocument } from './document.ts'
import { parseObjects } from './objects.ts'
import { readPinsFile } from './pins-file.ts'
import type { SetFormat } from './types.ts'

/** Reads any source into the one list of wanted pins. */
export async function readSet(reading: Reading, source: SetAddress): Promise<SetContents> {
  const { format: asked, anchor } = reading.options
  if (anchor !== undefined || asked === 'chain') return readChain(reading, source)
  if (source.address.startsWith('ens:') && (asked ?? 'consortium') === 'consortium') {
    return readConsortiumFromEns(reading, source)
  }
  if (asked === 'name' || (source.kind === 'name' && !asked)) {
    if (source.kind !== 'name') {
      throw new CarpinError('invalid_argument', `${source.label} is not a name`, { hint: 'Start it with ipns://' })
    }
    const wanted = [{ name: source.label, cid: await currentRoot(reading, source.address) }]
    return { format: 'name', wanted, problems: [] }
  }
  const document = await loadDocument(reading, source)
  const format = asked ?? formatOf(document)
  if (format === 'pins') return readPinsFile(reading, document)
  if (format === 'consortium') return readConsortium(reading, document)
  const { entries, problems, warnings } = format === 'objects' ? parseObjects(document) : listIn(document)
  const placed = ({ line, message }: ListProblem): string => `${document.label}:${line}: ${message}`
  for (const warning of warnings) reading.context.notify({ level: 'warn', message: placed(warning) })
  const isPartial = warnings.some(({ kind }) => kind === 'partial')
  const mentioned = new Set(warnings.flatMap(({ kind, cid }) => (kind === 'stray' && cid ? rootKey(cid) : [])))
  return {
    format,
    wanted: entries,
    problems: problems.map((problem) => ({ line: problem.line, message: placed(problem) })),
    spares: ({ root }) =>
      isPartial ? 'the list is not whole' : mentioned.has(root) ? 'the list mentions it' : undefined,
  }
}

/** Uses the document up, so that its text and its entries are not both in memory. */
function listIn({ label, pieces }: SetDocument): List {
  const reader = new ListReader()
  const entries: ListEntry[] = []
  for (let piece = pieces.shift(); piece !== undefined; piece = pieces.shift()) {
    for (const entry of reader.push(piece)) entries.push(entry)
    assertRoomFor(entries.length, label)
  }
  const list = reader.end()
  return { ...list, entries: entries.concat(list.entries) }
}

export function formatOf({ label, pieces }: SetDocument): SetFormat {
  const has = (pattern: RegExp): boolean => pieces.some((piece) => pattern.test(piece))
  if (has(/^[ \t]*\{/m) && has(/"type"\s*:\s*"consortium"/)) return 'consortium'
  if (/(?:^|[/\\.])pins\.ya?ml$/i.test(label) || has(/^pins:[ \t\u00a0]*(?:[#{].*)?$/m)) return 'pins'
  return /\.ya?ml(?:\?|$)/i.test(label) && !has(/^-[ \u00a0]/m) ? 'objects' : 'list'
}
