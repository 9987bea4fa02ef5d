// carpin's own pins.yaml.

import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { tryParseAddress } from '../../format/address.ts'
import type { ProfileName } from '../../format/unixfs/types.ts'
import { profileNames } from '../../format/unixfs/write/profiles.ts'
import { storePath, survey } from '../../pins/add.ts'
import { privatePaths } from '../../pins/private-paths.ts'
import { CarpinError } from '../../util/errors.ts'
import { type JsonSchema, objectSchema } from '../../util/json-schema.ts'
import { mapLimited } from '../../util/map-limited.ts'
import { detached } from '../../util/text.ts'
import { quoted } from '../lists/entries.ts'
import { isNameAddress } from '../names/name.ts'
import { configOf } from '../publish/open.ts'
import {
  currentRoot,
  problemFrom,
  type Reading,
  type SetContents,
  type SetDocument,
  type WantedPin,
} from './contents.ts'
import { parseChecked } from './document.ts'
import { lockFileFor } from './lock-file.ts'
import { policySchemas } from './settings.ts'
import type { SetProblem } from './types.ts'

interface PinsFileDefaults {
  providers?: string[]
  copies?: number
  keep?: number
  profile?: ProfileName
  hidden?: boolean
  ignore?: string[]
  include?: string[]
}

interface PinsFileEntry extends PinsFileDefaults {
  source: string
  wrap?: boolean
  publish?: string | string[]
}

interface PinsFile extends PinsFileDefaults {
  pins: Record<string, string | PinsFileEntry> | null
}

const defaultSchemas = {
  providers: policySchemas.to,
  copies: policySchemas.copies,
  keep: policySchemas.keep,
  profile: { enum: profileNames, description: 'the profile that paths are packed with' },
  hidden: { type: 'boolean', description: 'whether to pack names that start with a dot' },
  ignore: { type: 'array', items: { type: 'string' }, description: 'globs to leave out of a folder' },
  include: { type: 'array', items: { type: 'string' }, description: 'globs for the dot files to take in' },
}

const sourceSchema = {
  type: 'string',
  minLength: 1,
  description: 'a path from the folder of this file, a CID, or an ipns:// name',
}

const wrapSchema = { type: 'boolean', description: 'whether to put the path in a folder, under its own name' }

const publishSchema = {
  type: ['string', 'array'],
  items: { type: 'string' },
  description: 'the publisher, or a list of them, whose name is pointed at this pin',
}

/** Published as schemas/pins.schema.json. */
export const pinsFileSchema: JsonSchema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'carpin pins.yaml',
  ...objectSchema(
    {
      $schema: { type: 'string', description: 'where editors find this schema' },
      ...defaultSchemas,
      pins: {
        type: ['object', 'null'],
        description: 'what to pin, by name',
        propertyNames: { minLength: 1, maxLength: 255 },
        additionalProperties: {
          ...objectSchema({ source: sourceSchema, ...defaultSchemas, wrap: wrapSchema, publish: publishSchema }, [
            'source',
          ]),
          ...sourceSchema,
          type: ['string', 'object'],
        },
      },
    },
    ['pins'],
  ),
}

const entriesAtOnce = 4

export async function readPinsFile(reading: Reading, document: SetDocument): Promise<SetContents> {
  const { data, lineOf } = parseChecked(document, pinsFileSchema)
  const { pins, ...defaults } = data as PinsFile
  const problems: SetProblem[] = []
  const published = new Map<string, string>()
  const wanted = await mapLimited(Object.entries(pins ?? {}), entriesAtOnce, async ([name, given]) => {
    const entry: PinsFileEntry = typeof given === 'string' ? { source: given } : given
    try {
      // A list of providers starts afresh: the file's number of copies was meant for the file's list.
      const copies = entry.copies ?? (entry.providers ? undefined : defaults.copies)
      const { providers: to, keep } = { ...defaults, ...entry }
      const publish = [...new Set([entry.publish ?? []].flat())]
      for (const publisher of publish) {
        checkPublisher(reading, document, publisher, published.get(publisher))
        published.set(publisher, name)
      }
      return [
        {
          name,
          to,
          copies,
          keep,
          publish: publish.length > 0 ? publish : undefined,
          ...(await contentOf(reading, document, name, { ...defaults, ...entry })),
        },
      ]
    } catch (error) {
      const line = lineOf(['pins', name])
      problems.push({ line, ...problemFrom(error, `${document.label}:${line}: ${name}`, reading.options.signal) })
      return []
    }
  })
  problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0))
  return { format: 'pins', wanted: wanted.flat(), problems, lockFile: document.path && lockFileFor(document.path) }
}

function checkPublisher({ context, options }: Reading, { path }: SetDocument, publisher: string, rival?: string): void {
  // Whoever serves the document must not be able to move this machine's names.
  if (!path) throw new CarpinError('invalid_input', 'only a local file may publish')
  if (rival !== undefined) {
    throw new CarpinError('invalid_input', `the publisher ${quoted(publisher)} already points to ${quoted(rival)}`)
  }
  // A lock file is checked in CI, where no publisher need be configured.
  if (!options.check) configOf(context, publisher)
}

async function contentOf(
  reading: Reading,
  { path: file }: SetDocument,
  name: string,
  { source, profile, hidden, ignore, include, wrap }: PinsFileEntry,
): Promise<Pick<WantedPin, 'cid' | 'store' | 'fill'>> {
  const { context, options } = reading
  if (isNameAddress(source)) return { cid: await currentRoot(reading, source) }
  const address = tryParseAddress(source)
  if (address) return { cid: detached(String(address.root)) }
  // Whoever serves the document must not be able to publish this machine's files.
  if (!file)
    throw new CarpinError('invalid_input', `${quoted(source)} is not a CID, and only a local file may name paths`)
  const path = resolve(dirname(file), source)
  if (!existsSync(path))
    throw new CarpinError('not_found', `${quoted(source)} is not a CID, a name or a path that exists`)

  let leftOutDotFile = false
  const settings = { profile: profile ?? context.options.profile, hidden, ignore, include, wrap }
  const exclude = [lockFileFor(file), ...privatePaths(context)]
  const { rehash } = options
  const files = await survey(context, path, {
    ...settings,
    exclude,
    rehash,
    dryRun: options.dryRun || options.check,
    signal: options.signal,
    onProgress: options.onProgress,
    onSkip: ({ reason }) => {
      leftOutDotFile ||= reason === 'hidden'
    },
  })
  return {
    cid: await files.root(),
    fill: async (call) => (await import('../../pack/pack.ts')).fillOfPath(path, { ...settings, exclude, ...call }),
    store(call) {
      if (leftOutDotFile && hidden === undefined && include === undefined) {
        context.notify({
          level: 'warn',
          message: `Dot files were left out of ${name}. "hidden: true" takes them in, and "include" some.`,
        })
      }
      return storePath(context, path, { ...settings, exclude, rehash, ...call })
    },
  }
}
