import { createReadStream } from 'node:fs'
import { formatAddress, parseAddress } from '../../format/address.ts'
import { parseHttpUrl, requestOk } from '../../net/http.ts'
import { retry } from '../../net/retry.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import { policyFrom } from '../../providers/policy.ts'
import { collect } from '../../util/collect.ts'
import { type LargeDocument, parseLarge } from '../../util/documents/large.ts'
import { isRecord, problemText, propertiesOf } from '../../util/documents/problem.ts'
import { validate } from '../../util/documents/validate.ts'
import { CarpinError } from '../../util/errors.ts'
import { roomFor } from '../../util/heap.ts'
import type { JsonSchema } from '../../util/json-schema.ts'
import { readPieces } from '../../util/text.ts'
import type { SetAddress } from './address.ts'
import type { Reading, SetDocument } from './contents.ts'

const maxProblemsShown = 10
const heapPerPin = 1050

/** The bytes of a file, a URL, or what a CID or a name points to. */
export async function* bytesOf({ context, names, options }: Reading, source: SetAddress): AsyncGenerator<Uint8Array> {
  const { signal } = options
  const { kind, address } = source
  if (kind === 'file') {
    yield* createReadStream(address)
  } else if (kind === 'url') {
    const secrets = secretsInUrl(address)
    const request = (): ReturnType<typeof requestOk> =>
      requestOk(parseHttpUrl(address), { signal, secrets, redirects: 5 })
    yield* (await retry(request, { signal, policy: policyFrom(context.options) })).body
  } else {
    const path = kind === 'name' ? (await names.resolve(address, { fresh: true, signal })).path : address
    yield* context.retriever.get(formatAddress(parseAddress(path)), { signal })
  }
}

export async function loadDocument(reading: Reading, source: SetAddress, maxSize?: number): Promise<SetDocument> {
  const options = { name: source.label, maxSize, signal: reading.options.signal }
  const pieces = await collect(readPieces(bytesOf(reading, source), options))
  return { label: source.label, pieces, path: source.kind === 'file' ? source.address : undefined }
}

/** A plan holds every pin of its set, and a process that runs out of memory says nothing of why. */
export function assertRoomFor(pins: number, label: string): void {
  const most = roomFor(heapPerPin * 10_000) * 10_000
  if (pins <= most) return
  throw new CarpinError(
    'limit_exceeded',
    `${label} names more than ${most} pins, which is all that this process has memory for`,
    {
      hint: 'Split the set, or give Node a megabyte for each 1,000 pins: NODE_OPTIONS=--max-old-space-size=4096.',
    },
  )
}

/** Turns `"2"` and `"true"` into what they stand for, where the schema wants no text. */
function unquote(data: unknown, schema: JsonSchema): void {
  if (!isRecord(data)) return
  for (const key of Object.keys(data)) {
    const [value, rule] = [data[key], propertiesOf(schema)[key] ?? schema.additionalProperties]
    if (!isRecord(rule)) continue
    const isQuoted = typeof value === 'string' && /^(?:\d+|true|false)$/.test(value)
    if (isQuoted && ['integer', 'boolean'].includes(String(rule.type)))
      data[key] = /^\d/.test(value) ? Number(value) : value === 'true'
    else unquote(value, rule)
  }
}

/** Parses YAML or JSON, and refuses it, by line and key, unless it fits the schema. */
export function parseChecked({ label, pieces }: SetDocument, schema: JsonSchema): LargeDocument {
  const document = parseLarge(label, pieces, (count) => assertRoomFor(count, label))
  unquote(document.data, schema)
  const problems = validate(document.data, schema)
  if (problems.length === 0) return document
  const lines = problems.slice(0, maxProblemsShown).map((problem) => {
    const what = problem.path.length > 0 ? problemText(problem) : `it ${problem.message}`
    return `${label}:${document.lineOf(problem.path)}: ${what}`
  })
  throw new CarpinError('invalid_input', lines.join('; '), { hint: problems[0]?.hint })
}
