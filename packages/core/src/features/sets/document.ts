import { createReadStream } from 'node:fs'
import { formatAddress, parseAddress } from '../../format/address.ts'
import { parseHttpUrl, requestOk } from '../../net/http.ts'
import { retry } from '../../net/retry.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import { policyFrom } from '../../providers/policy.ts'
import { type ConfigDocument, parseConfig } from '../../util/documents/document.ts'
import { problemText } from '../../util/documents/problem.ts'
import { validate } from '../../util/documents/validate.ts'
import { CarpinError } from '../../util/errors.ts'
import type { JsonSchema } from '../../util/json-schema.ts'
import { readText } from '../../util/text.ts'
import type { SetAddress } from './address.ts'
import type { Reading, SetDocument } from './contents.ts'

const maxProblemsShown = 10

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
  const text = await readText(bytesOf(reading, source), { name: source.label, maxSize, signal: reading.options.signal })
  return { label: source.label, text, path: source.kind === 'file' ? source.address : undefined }
}

/** Parses YAML or JSON, and refuses it, by line and key, unless it fits the schema. */
export function parseChecked({ label, text }: SetDocument, schema: JsonSchema): ConfigDocument {
  const document = parseConfig(label, text, 'invalid_input')
  const problems = validate(document.data, schema)
  if (problems.length === 0) return document
  const lines = problems.slice(0, maxProblemsShown).map((problem) => {
    const what = problem.path.length > 0 ? problemText(problem) : `it ${problem.message}`
    return `${label}:${document.lineOf(problem.path)}: ${what}`
  })
  throw new CarpinError('invalid_input', lines.join('; '), { hint: problems[0]?.hint })
}
