import { type IPNSRecord, multihashToIPNSRoutingKey, unmarshalIPNSRecord } from 'ipns'
import { ipnsValidator, validFor } from 'ipns/validator'
import type { Database } from '../../ledger/ledger.ts'
import { serialize } from '../../ledger/serialize.ts'
import { upsert } from '../../ledger/upsert.ts'
import { parseHttpUrl, request } from '../../net/http.ts'
import { refuseRetired } from '../../net/retired.ts'
import { askRouter, parseRouter, type Router } from '../../net/router.ts'
import { secretsInUrl } from '../../net/secrets.ts'
import type { ProviderGateway } from '../../providers/provider.ts'
import { networkSettings } from '../../read/settings.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import type { Answer } from './name.ts'

interface Verified {
  bytes: Uint8Array
  record: IPNSRecord
}

interface RecordKeeper {
  label: string
  read(): Promise<Uint8Array>
}

/** The limit that IPNS sets. */
const maxRecordSize = 10 * 1024

const recordType = 'application/vnd.ipfs.ipns-record'

const maxTtlMs = 3_600_000

/** Anyone can make names without end, so a server's callers add none to a ledger that has this many. */
const mostForCallers = 10_000

/** Asks everywhere and takes the newest record that the name's key signed. `signal` ends the wait for slow ones. */
export async function resolveIpns(
  context: Context,
  name: string,
  signal: AbortSignal,
  isForCaller = false,
): Promise<Answer> {
  const failures: CarpinError[] = []
  const answers = await Promise.all(
    recordKeepers(context, name, signal).map(async ({ label, read }) => {
      try {
        return [await verify(name, await read(), label)]
      } catch (error) {
        failures.push(
          signal.aborted ? new CarpinError('timeout', `${label} did not answer`) : toCarpinError(error, label),
        )
        return []
      }
    }),
  )
  const [best] = answers.flat().sort((a, b) => compareAge(b.record, a.record))
  if (!best) throw noRecord(name, failures)
  await remember(context, name, best, isForCaller)
  return answerFrom(best)
}

/** The record that was last seen, if it still holds. */
export async function recallIpns({ ledger }: Context, name: string): Promise<Answer | undefined> {
  const seen = await lastSeen(ledger.db, name)
  return seen && validFor(seen.record) > 0 ? answerFrom(seen) : undefined
}

async function verify(name: string, bytes: Uint8Array, keeper: string): Promise<Verified> {
  const key = parseCid(name).multihash as Parameters<typeof multihashToIPNSRoutingKey>[0]
  try {
    await ipnsValidator(multihashToIPNSRoutingKey(key), bytes)
    const record = unmarshalIPNSRecord(bytes)
    if (typeof record.sequence !== 'bigint') throw new Error('The record has no sequence number')
    return { bytes, record }
  } catch (cause) {
    const expired = cause instanceof Error && cause.name === 'RecordExpiredError'
    const fault = expired ? 'has expired' : "the name's key did not sign"
    throw new CarpinError('invalid_signature', `${keeper} gave a record that ${fault}`, { cause })
  }
}

/** As IPNS orders records: by sequence, and then by how long they hold. */
function compareAge(a: IPNSRecord, b: IPNSRecord): number {
  return Number(a.sequence - b.sequence) || Date.parse(a.validity) - Date.parse(b.validity)
}

async function remember(
  { ledger }: Context,
  name: string,
  { bytes, record }: Verified,
  isForCaller: boolean,
): Promise<void> {
  await ledger.transaction(async (db) => {
    await serialize(db, ledger.dialect, `ipns:${name}`)
    const seen = (await lastSeen(db, name))?.record
    if (seen && compareAge(record, seen) <= 0) {
      // An owner republishes the same value under the same sequence, to keep it from expiring.
      if (record.sequence === seen.sequence && record.value === seen.value) return
      throw new CarpinError(
        'invalid_signature',
        `Refused the record of /ipns/${name} with sequence ${record.sequence}: it is older than the one already seen, with sequence ${seen.sequence}`,
        { hint: 'The sources are behind. Try again later, or have the owner publish again.' },
      )
    }
    if (!seen && isForCaller) {
      const names = db.selectFrom('ipns_records').select(({ fn }) => fn.countAll<number>().as('count'))
      if ((await names.executeTakeFirstOrThrow()).count >= mostForCallers) return
    }
    await upsert(db, 'ipns_records', { name }, { record: Buffer.from(bytes).toString('base64') })
  })
}

async function lastSeen(db: Database, name: string): Promise<Verified | undefined> {
  const row = await db.selectFrom('ipns_records').select('record').where('name', '=', name).executeTakeFirst()
  if (!row) return undefined
  const bytes = new Uint8Array(Buffer.from(row.record, 'base64'))
  return { bytes, record: unmarshalIPNSRecord(bytes) }
}

function answerFrom({ bytes, record }: Verified): Answer {
  const ttlMs = Math.floor(Math.min(Number(record.ttl ?? 0) / 1e6 || 0, validFor(record), maxTtlMs))
  return { value: record.value, ttlMs, record: bytes }
}

function noRecord(name: string, failures: CarpinError[]): CarpinError {
  const codes = failures.map(({ code }) => code)
  const code = codes.find((one) => one === 'invalid_signature') ?? codes.find((one) => one === 'not_found')
  const reasons = failures.map(({ message }) => message).sort()
  return new CarpinError(
    code ?? 'unretrievable',
    `Cannot resolve /ipns/${name}: ${reasons.join('; ') || 'no router, gateway or Kubo provider is configured'}`,
    {
      hint: 'Check that its owner still publishes it, and that a router is configured or a gateway serves ?format=ipns-record.',
    },
  )
}

/** Everywhere that may have a name's signed record: the providers and their gateways, the gateways and the routers. */
function recordKeepers(context: Context, name: string, signal: AbortSignal): RecordKeeper[] {
  const fromGateway = (label: string | undefined, { url, headers, allowInsecure }: ProviderGateway): RecordKeeper => {
    const address = recordUrl(url, name)
    const subject = label ?? address.host
    const options = {
      headers: { ...headers, accept: recordType },
      subject,
      allowInsecure,
      secrets: secretsInUrl(url),
      signal,
      redirects: 3,
    }
    async function read(): Promise<Uint8Array> {
      const response = await request(address, options)
      refuseRetired(subject, address, response)
      if (!response.ok) throw await response.error()
      return response.bytes(maxRecordSize)
    }
    return { label: subject, read }
  }
  const fromRouter = (router: Router): RecordKeeper => {
    const subject = `the router ${router.label}`
    async function read(): Promise<Uint8Array> {
      const response = await askRouter(router, { path: `ipns/${name}`, accept: recordType, subject, signal })
      // Any other type is how a router says, with 200, that it has none.
      if (response?.header('content-type')?.startsWith(recordType)) return response.bytes(maxRecordSize)
      response?.discard()
      throw new CarpinError('not_found', `${subject} has no record`)
    }
    return { label: subject, read }
  }
  const fromProvider = (label: string): RecordKeeper => ({
    label,
    async read() {
      const { provider, call } = context.calls.open(label, signal)
      const record = await provider.readIpnsRecord?.(name, call)
      if (!record) throw new CarpinError('not_found', `${label} has no record`)
      return record
    },
  })
  const { gateways, routers } = networkSettings(context.options)
  return [
    ...[...context.providers].flatMap(([label, { readIpnsRecord, gateway }]) => [
      ...(readIpnsRecord ? [fromProvider(label)] : []),
      ...(gateway ? [fromGateway(`the gateway of ${label}`, gateway)] : []),
    ]),
    ...gateways.map((url) => fromGateway(undefined, { url })),
    ...routers.map(parseRouter).map(fromRouter),
  ]
}

/** A gateway is an origin, or a template with `%s` for a CID in its path or its host. */
export function recordUrl(gateway: string, name: string): URL {
  const url = parseHttpUrl(gateway.replace('%s.ipfs.', ''))
  url.pathname = `${url.pathname.replace(/(?:\/ipfs)?(?:\/%s.*|\/)?$/, '')}/ipns/${name}`
  url.searchParams.set('format', 'ipns-record')
  return url
}
