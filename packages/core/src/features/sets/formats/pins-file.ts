// carpin's own pins.yaml.

import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import pLimit from 'p-limit'
import { tryParseAddress } from '../../../format/address.ts'
import { computeCid } from '../../../pack/on-demand.ts'
import { storeContent } from '../../../pins/add.ts'
import { privatePaths } from '../../../pins/private-paths.ts'
import { allEnded } from '../../../util/abort.ts'
import { CarpinError } from '../../../util/errors.ts'
import { quoted } from '../../lists/entries.ts'
import { isNameAddress } from '../../names/name.ts'
import {
  currentRoot,
  problemFrom,
  type Reading,
  type SetContents,
  type SetDocument,
  type WantedPin,
} from '../contents.ts'
import { parseChecked } from '../document.ts'
import { lockFileFor } from '../lock-file.ts'
import type { SetProblem } from '../types.ts'
import { type PinsFile, type PinsFileEntry, pinsFileSchema } from './pins-schema.ts'

const entriesAtOnce = 4

export async function readPinsFile(reading: Reading, document: SetDocument): Promise<SetContents> {
  const { data, lineOf } = parseChecked(document, pinsFileSchema)
  const { pins, ...defaults } = data as PinsFile
  const problems: SetProblem[] = []
  const limit = pLimit(entriesAtOnce)
  const readEntry = async (name: string, entry: PinsFileEntry): Promise<WantedPin[]> => {
    try {
      // A list of providers starts afresh: the file's number of copies was meant for the file's list.
      const copies = entry.copies ?? (entry.providers ? undefined : defaults.copies)
      const { providers: to, keep } = { ...defaults, ...entry }
      return [{ name, to, copies, keep, ...(await contentOf(reading, document, name, { ...defaults, ...entry })) }]
    } catch (error) {
      const line = lineOf(['pins', name])
      problems.push({ line, ...problemFrom(error, `${document.label}:${line}: ${name}`, reading.options.signal) })
      return []
    }
  }
  const wanted = await allEnded(
    Object.entries(pins ?? {}).map(([name, entry]) =>
      limit(readEntry, name, typeof entry === 'string' ? { source: entry } : entry),
    ),
  )
  problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0))
  return { format: 'pins', wanted: wanted.flat(), problems, lockFile: document.path && lockFileFor(document.path) }
}

async function contentOf(
  reading: Reading,
  { path: file }: SetDocument,
  name: string,
  { source, profile, hidden, ignore, wrap }: PinsFileEntry,
): Promise<Pick<WantedPin, 'cid' | 'store'>> {
  const { context, options } = reading
  if (isNameAddress(source)) return { cid: await currentRoot(reading, source) }
  const address = tryParseAddress(source)
  if (address) return { cid: address.root }
  // Whoever serves the document must not be able to publish this machine's files.
  if (!file)
    throw new CarpinError('invalid_input', `${quoted(source)} is not a CID, and only a local file may name paths`)
  const path = resolve(dirname(file), source)
  if (!existsSync(path))
    throw new CarpinError('not_found', `${quoted(source)} is not a CID, a name or a path that exists`)

  let leftOutDotFile = false
  const settings = { profile: profile ?? context.options.profile, hidden, ignore, wrap }
  const exclude = [lockFileFor(file), ...privatePaths(context)]
  const cid = await computeCid(path, {
    ...{ ...settings, exclude, signal: options.signal, onProgress: options.onProgress },
    onSkip: ({ reason }) => {
      leftOutDotFile ||= reason === 'hidden'
    },
  })
  return {
    cid,
    store(call) {
      if (leftOutDotFile && hidden === undefined) {
        context.notify({ level: 'warn', message: `Dot files were left out of ${name}. "hidden: true" takes them in.` })
      }
      return storeContent(context, path, { ...settings, exclude, ...call })
    },
  }
}
