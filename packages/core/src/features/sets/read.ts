import { CarpinError } from '../../util/errors.ts'
import { parseList } from '../lists/list.ts'
import type { SetAddress } from './address.ts'
import { readChain } from './chain.ts'
import { readConsortium, readConsortiumFromEns } from './consortium.ts'
import { currentRoot, type Reading, type SetContents, type SetDocument } from './contents.ts'
import { loadDocument } from './document.ts'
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
  const { entries, problems } = format === 'objects' ? parseObjects(document) : parseList(document.text)
  return {
    format,
    wanted: entries,
    problems: problems.map(({ line, message }) => ({ line, message: `${document.label}:${line}: ${message}` })),
  }
}

export function formatOf({ label, text }: SetDocument): SetFormat {
  if (/^[ \t]*\{/m.test(text) && /"type"\s*:\s*"consortium"/.test(text)) return 'consortium'
  if (/(?:^|[/\\.])pins\.ya?ml$/i.test(label) || /^pins:[ \t]*(?:[#{].*)?$/m.test(text)) return 'pins'
  return /\.ya?ml(?:\?|$)/i.test(label) && !/^- /m.test(text) ? 'objects' : 'list'
}
