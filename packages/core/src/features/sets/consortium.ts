// An IPFS Consortium: members who pin each other's content, each within a quota.

import type { CID } from 'multiformats/cid'
import { withSignals } from '../../util/abort.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { JsonSchema } from '../../util/json-schema.ts'
import { mapLimited } from '../../util/map-limited.ts'
import { quoted, rootIn } from '../lists/entries.ts'
import { parseName } from '../names/name.ts'
import { claimedAnchor, followChain } from '../receipts/follow.ts'
import { readManifest } from '../receipts/manifest.ts'
import type { ManifestEntry } from '../receipts/types.ts'
import { type SetAddress, tryRemoteAddress } from './address.ts'
import { withChain } from './chain.ts'
import { type ExistingPin, pinName, problemFrom, type Reading, type SetContents, type SetDocument } from './contents.ts'
import { loadDocument, parseChecked } from './document.ts'
import { Quotas } from './quotas.ts'
import type { MemberStatus, SetProblem } from './types.ts'

type Quota = string | number

interface Member {
  ensname: string
  quotum: Quota
  /** These take the place of the member's ENS text records. */
  manifest?: string
  receipts?: string
  /** The CID of the first receipt in the member's signed chain. */
  anchor?: string
}

interface Consortium {
  quotum: Quota
  members: Member[]
}

interface Manifest {
  pin: string[]
  unpin?: string[]
}

const maxDocumentSize = 2_000_000

const text = { type: 'string', minLength: 1 }
const texts = { type: 'array', items: { type: 'string' } }
const quotum = { type: ['string', 'integer'], pattern: '^\\d{1,30}$', minimum: 0, description: 'a number of bytes' }

/** Keys that are not known here are let through, in both documents. */
export const consortiumSchema: JsonSchema = {
  type: 'object',
  required: ['type', 'quotum', 'members'],
  properties: {
    type: { enum: ['consortium'] },
    quotum,
    members: {
      type: 'array',
      items: {
        type: 'object',
        required: ['ensname', 'quotum'],
        properties: { ensname: { ...text, maxLength: 255 }, quotum, manifest: text, receipts: text, anchor: text },
      },
    },
  },
}

/** Its own `quotum` is not read, since the consortium's figure beats it. */
const manifestSchema: JsonSchema = {
  type: 'object',
  required: ['type', 'pin'],
  properties: { type: { enum: ['manifest'] }, pin: texts, unpin: texts },
}

interface Request {
  name: string
  pin: CID[]
  unpin: Set<string>
  /** Why what the manifest leaves out says nothing of the member's wishes. */
  doubt?: string | undefined
}

const membersAtOnce = 8

export async function readConsortiumFromEns(reading: Reading, source: SetAddress): Promise<SetContents> {
  const found = await addressFrom(reading, parseName(source.address).id, 'consortium')
  return readConsortium(reading, await loadDocument(reading, found, maxDocumentSize))
}

export async function readConsortium(reading: Reading, document: SetDocument): Promise<SetContents> {
  const { quotum, members } = parseChecked(document, consortiumSchema).data as Consortium
  const byName = new Map(members.map((member) => [pinName(member.ensname.toLowerCase()), member]))
  if (byName.size < members.length) throw new CarpinError('invalid_input', `${document.label} lists a member twice`)

  const problems: SetProblem[] = []
  const requests = await mapLimited(byName, membersAtOnce, ([name, member]) =>
    readMember(reading, name, member, problems),
  )
  const requestOf = new Map(requests.map((request) => [request.name, request]))
  const spared = new Set<string>()
  const protects = ({ id, name, root }: ExistingPin): string | undefined => {
    if (spared.has(id)) return "some of the member's new content is not pinned"
    if (members.length === 0) return 'the consortium has no members'
    const request = requestOf.get(name)
    return request?.unpin.has(root) ? undefined : request?.doubt
  }

  const memberQuotas = new Map([...byName].map(([name, member]) => [name, Number(member.quotum)]))
  const quotas = new Quotas(reading, Number(quotum), memberQuotas)
  const asked = requests.flatMap(({ name, pin }) => pin.map((cid) => ({ name, cid })))
  const wanted = await quotas.admit(asked, (pin) => !reading.options.prune || protects(pin) !== undefined, problems)
  for (const pin of reading.existing.filter(({ name, root }) => !requestOf.get(name)?.unpin.has(root))) {
    if (await quotas.spare(pin)) spared.add(pin.id)
  }
  const roots = new Set(wanted.map(({ cid }) => rootKey(cid)))
  const statuses = await mapLimited(byName, membersAtOnce, async ([name, member]) => ({
    ...quotas.usageOf(name),
    proof: await readProof(reading, name, member, roots),
  }))
  return { format: 'consortium', wanted, problems, protects, independentNames: true, members: statuses }
}

async function readMember(reading: Reading, name: string, member: Member, problems: SetProblem[]): Promise<Request> {
  try {
    const source = await addressFrom(reading, name, 'consortiumManifest', member.manifest)
    const manifest = parseChecked(await loadDocument(reading, source, maxDocumentSize), manifestSchema).data as Manifest
    const bad = [...manifest.pin, ...(manifest.unpin ?? [])].filter((text) => !rootIn(text))
    for (const text of bad.slice(0, 10)) problems.push({ message: `${name}: ${quoted(text)} is not a CID` })
    const unpin = new Set(manifest.unpin?.flatMap((text) => rootIn(text) ?? []).map(rootKey))
    const pin = manifest.pin.flatMap((text) => rootIn(text) ?? []).filter((cid) => !unpin.has(rootKey(cid)))
    const doubt = bad.length > 0 ? 'its manifest has a bad entry' : manifest.pin.length === 0 && 'its manifest is empty'
    return { name, pin, unpin, doubt: doubt || undefined }
  } catch (error) {
    problems.push(problemFrom(error, name, reading.options.signal))
    return { name, pin: [], unpin: new Set(), doubt: 'its manifest could not be read' }
  }
}

async function addressFrom(
  { names, options }: Reading,
  name: string,
  key: string,
  given?: string,
): Promise<SetAddress> {
  const text = given ?? (await names.ensText(name, key, options.signal))
  if (text.trim() === '') throw new CarpinError('not_found', `${name} has no ENS text record "${key}"`)
  return addressIn(text)
}

/** Where a member says that a document is. Members are strangers, so it can be no file or URL. */
function addressIn(address: string): SetAddress {
  const source = tryRemoteAddress(address.trim())
  if (source) return source
  throw new CarpinError('invalid_input', `${quoted(address)} is not an /ipfs/ or /ipns/ path`)
}

type Proof = NonNullable<MemberStatus['proof']>

/** An endless chain must not hold up the sync. */
const proofPatienceMs = 120_000

/** A pin alone is only a promise: it counts once an audit has read blocks back from the member's own storage. */
function isProven({ stored, audit, copies }: ManifestEntry): boolean {
  if (stored && audit?.verdict === 'held') return true
  return copies.some((copy) => copy.state === 'pinned' && copy.audit?.verdict === 'held')
}

/**
 * What a member's signed receipts say that it holds. Undefined for one that publishes none. A bad chain is that
 * member's fault, and is only reported.
 */
async function readProof(given: Reading, name: string, member: Member, roots: Set<string>): Promise<Proof | undefined> {
  const read = async (signal: AbortSignal): Promise<Proof | undefined> => {
    const reading = { ...given, options: { ...given.options, signal } }
    const { context, names, options } = reading
    const usesEns = member.manifest === undefined
    const address =
      member.receipts ?? (usesEns ? await names.ensText(name, 'consortiumReceipts', signal).catch(() => '') : '')
    if (address.trim() === '') return undefined
    return withChain(reading, addressIn(address), async (head, blocks) => {
      // With no anchor in the consortium's document, the member's name vouches for the chain.
      const anchor = member.anchor ?? (await claimedAnchor(blocks, head, signal))
      const remember = !options.dryRun && !options.check
      const receipt = await followChain(context, blocks, head, { anchor, signal, remember })
      const held = new Set<string>()
      for await (const entry of readManifest(blocks, receipt, signal)) {
        if (roots.has(rootKey(entry.root)) && isProven(entry)) held.add(rootKey(entry.root))
      }
      return { receipt: receipt.cid, date: receipt.manifest?.date ?? receipt.date, held: held.size, of: roots.size }
    })
  }
  try {
    return await withSignals([given.options.signal, AbortSignal.timeout(proofPatienceMs)], read)
  } catch (error) {
    given.options.signal?.throwIfAborted()
    return { held: 0, of: roots.size, error: toCarpinError(error, 'Cannot read its receipts').message }
  }
}
