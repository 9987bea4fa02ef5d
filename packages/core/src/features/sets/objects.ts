// schwifty's ipfs_objects.yaml: a map of file path to CID, handed between the steps of a build.

import { existsSync } from 'node:fs'
import { posix, sep } from 'node:path'
import type { CID } from 'multiformats/cid'
import { isMap } from 'yaml'
import { tryParseAddress } from '../../format/address.ts'
import { parseConfig, withoutPasteMarks } from '../../util/documents/document.ts'
import { rewriteFile } from '../../util/documents/rewrite.ts'
import { CarpinError } from '../../util/errors.ts'
import { carpinCommand } from '../../util/hints.ts'
import { readText } from '../../util/text.ts'
import { type List, ListBuilder, quoted } from '../lists/entries.ts'
import type { SetDocument } from './contents.ts'
import { parseMap } from './yaml-map.ts'

const what = 'file path to CID'

/** `./a//b/` and `a/b` are the same object, on any system. */
const keyFor = (path: string): string => posix.normalize(path.split(sep).join('/')).replace(/(?<=.)\/$/, '')

export function parseObjects(document: SetDocument): List {
  const builder = new ListBuilder()
  for (const { key, value, line } of parseMap(document, what).entries) builder.addText(line, value, key)
  return builder.list
}

export async function recordObject(file: string, path: string, cid: CID | string): Promise<void> {
  await rewriteFile(file, async () => {
    const text = withoutPasteMarks(existsSync(file) ? await readText(file) : '')
    const { entries } = parseMap({ label: file, pieces: [text] }, what)
    const { yaml } = parseConfig(file, text, 'invalid_input')
    if (entries.length === 0 || !isMap(yaml.contents)) yaml.contents = yaml.createNode({})
    yaml.set(entries.find(({ key }) => keyFor(key) === keyFor(path))?.key ?? keyFor(path), cid.toString())
    return yaml.toString({ directives: true, lineWidth: 0 })
  })
}

export async function findObject(file: string, pathOrCid: string): Promise<string> {
  const { entries } = parseMap({ label: file, pieces: [await readText(file)] }, what)
  const byKey = new Map(entries.map((entry) => [keyFor(entry.key), entry]))
  const names = keyFor(pathOrCid).split('/')
  // A path inside a recorded folder is found through that folder.
  for (let depth = names.length; depth > 0; depth--) {
    const entry = byKey.get(names.slice(0, depth).join('/'))
    if (!entry) continue
    if (tryParseAddress(entry.value)) return [entry.value, ...names.slice(depth)].join('/')
    throw new CarpinError('invalid_input', `${file}:${entry.line}: ${quoted(entry.value)} is not a CID`)
  }
  if (tryParseAddress(pathOrCid)) return pathOrCid
  throw new CarpinError('not_found', `${quoted(pathOrCid)} is neither a path in ${file} nor a CID`, {
    hint: `Record it first, with ${carpinCommand('pin', 'PATH', '--objects', file)}.`,
  })
}
