// An IPFS Consortium: members who pin each other's content, each within a quota.
import type { CID } from 'multiformats/cid'
import pLimit from 'p-limit'
import { allEnded } from '../../../util/abort.ts'
import { rootKey } from '../../../util/cid.ts'
import { CarpinError } from '../../../util/errors.ts'
import { quoted, rootIn } from '../../lists/entries.ts'
import { parseName } from '../../names/name.ts'
import {
  type ExistingPin,
  pinName,
  problemFrom,
  type Reading,
  type SetContents,
  type SetDocument,
} from '../contents.ts'
import { loadDocument, parseChecked } from '../document.ts'
import type { Source } from '../source.ts'
import type { SetProblem } from '../types.ts'
import {
  type Consortium,
  consortiumSchema,
  type Manifest,
  type Member,
  manifestSchema,
  maxDocumentSize,
  sourceIn,
} from './consortium-documents.ts'
import { readProof } from './proof.ts'
import { Quotas } from './quotas.ts'

interface Request {
  name: string
  pin: CID[]
  unpin: Set<string>
  /** Why what the manifest leaves out says nothing of the member's wishes. */
  doubt?: string | undefined
}

const membersAtOnce = 8

export async function readConsortiumFromEns(reading: Reading, source: Source): Promise<SetContents> {
  const found = await sourceFrom(reading, parseName(source.address).id, 'consortium')
  return readConsortium(reading, await loadDocument(reading, found, maxDocumentSize))
}

export async function readConsortium(reading: Reading, document: SetDocument): Promise<SetContents> {
  const { quotum, members } = parseChecked(document, consortiumSchema).data as Consortium
  const byName = new Map(members.map((member) => [pinName(member.ensname.toLowerCase()), member]))
  if (byName.size < members.length) throw new CarpinError('invalid_input', `${document.label} lists a member twice`)

  const problems: SetProblem[] = []
  const limit = pLimit(membersAtOnce)
  const requests = await allEnded(
    [...byName].map(([name, member]) => limit(readMember, reading, name, member, problems)),
  )
  const requestOf = new Map(requests.map((request) => [request.name, request]))
  const spared = new Set<string>()
  const protects = ({ id, name, root }: ExistingPin): string | undefined => {
    if (spared.has(id)) return "some of the member's new content is not pinned"
    if (members.length === 0) return 'the consortium has no members'
    const request = requestOf.get(name)
    return request?.unpin.has(root) ? undefined : request?.doubt
  }

  const quotas = new Quotas(
    reading,
    Number(quotum),
    new Map([...byName].map(([name, member]) => [name, Number(member.quotum)])),
  )
  const asked = requests.flatMap(({ name, pin }) => pin.map((cid) => ({ name, cid })))
  const wanted = await quotas.admit(asked, (pin) => !reading.options.prune || protects(pin) !== undefined, problems)
  for (const pin of reading.existing.filter(({ name, root }) => !requestOf.get(name)?.unpin.has(root))) {
    if (await quotas.spare(pin)) spared.add(pin.id)
  }
  const roots = new Set(wanted.map(({ cid }) => rootKey(cid)))
  const statuses = await allEnded(
    [...byName].map(([name, member]) =>
      limit(async () => ({ ...quotas.usageOf(name), proof: await readProof(reading, name, member, roots) })),
    ),
  )
  return { format: 'consortium', wanted, problems, protects, independentNames: true, members: statuses }
}

async function readMember(reading: Reading, name: string, member: Member, problems: SetProblem[]): Promise<Request> {
  try {
    const source = await sourceFrom(reading, name, 'consortiumManifest', member.manifest)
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

async function sourceFrom({ names, options }: Reading, name: string, key: string, given?: string): Promise<Source> {
  const text = given ?? (await names.ensText(name, key, options.signal))
  if (text.trim() === '') throw new CarpinError('not_found', `${name} has no ENS text record "${key}"`)
  return sourceIn(text)
}
