// What Ace Archive asks of an artifact.
import { isRecord, type KeyPath } from '../../util/documents/problem.ts'
import { type JsonSchema, objectSchema } from '../../util/json-schema.ts'
import { rootIn } from '../lists/entries.ts'

export interface Fault {
  path: KeyPath
  message: string
}

const text = { type: 'string', minLength: 1 }
const optional = (schema: { type: string } & JsonSchema): JsonSchema => ({ ...schema, type: [schema.type, 'null'] })
const listOf = (items: JsonSchema, uniqueItems = true): JsonSchema => optional({ type: 'array', items, uniqueItems })
const matching = (pattern: string, description: string): { type: string } & JsonSchema => ({
  type: 'string',
  pattern,
  description,
})
const year = { type: 'integer', not: { const: 0 }, description: 'a year other than 0' }

const file = objectSchema(
  {
    name: text,
    mediaType: optional(matching('^[\\w.+-]+/[\\w.+-]+\\s*(;.*)?$', 'a media type such as text/html')),
    filename: optional(matching('\\.[^./]+$', 'a file name with an extension')),
    cid: text,
  },
  ['name', 'cid'],
)
const link = objectSchema({ name: text, url: matching('^https://[^\\s/]', 'an https URL') }, ['name', 'url'])

/** Published as schemas/artifact.schema.json, to start another from. */
export const artifactSchema: JsonSchema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'The front matter of an artifact file',
  ...objectSchema(
    {
      version: { type: 'integer', minimum: 1 },
      title: text,
      description: text,
      longDescription: optional({ type: 'string' }),
      files: listOf(file, false),
      links: listOf(link, false),
      people: listOf(text),
      identities: listOf(text),
      fromYear: year,
      toYear: optional(year),
      decades: {
        type: 'array',
        minItems: 1,
        uniqueItems: true,
        items: { type: 'integer', multipleOf: 10, description: 'a decade such as 1970' },
      },
      aliases: listOf(matching('^[^/]+$', 'a slug, with no slash')),
    },
    ['version', 'title', 'description', 'fromYear', 'decades'],
  ),
}

const itemsOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])
const decadeOf = (year: number): number => Math.floor(year / 10) * 10

/** Whatever the schema, a CID that cannot be read would never be pinned. */
export function* cidFaults({ files }: Record<string, unknown>): Generator<Fault> {
  for (const [index, file] of itemsOf(files).entries()) {
    if (isRecord(file) && typeof file.cid === 'string' && file.cid !== '' && !rootIn(file.cid)) {
      yield { path: ['files', index, 'cid'], message: 'is not a CID' }
    }
  }
}

/** The rules that tie one field to another, which a JSON Schema cannot state. */
export function* crossFieldFaults({
  files,
  links,
  fromYear,
  toYear,
  decades,
}: Record<string, unknown>): Generator<Fault> {
  if (itemsOf(files).length + itemsOf(links).length === 0) {
    yield { path: ['files'], message: 'and links cannot both be empty' }
  }
  if (typeof fromYear !== 'number') return
  const lastYear = typeof toYear === 'number' ? toYear : fromYear
  if (lastYear < fromYear) {
    yield { path: ['toYear'], message: 'comes before fromYear' }
    return
  }
  let previous = Number.NEGATIVE_INFINITY
  for (const [index, decade] of itemsOf(decades).entries()) {
    if (typeof decade !== 'number' || decade % 10 !== 0) continue
    const path = ['decades', index]
    if (decade < decadeOf(fromYear) || decade > decadeOf(lastYear))
      yield { path, message: 'is outside fromYear to toYear' }
    else if (decade < previous) yield { path, message: 'is out of order' }
    previous = decade
  }
}
