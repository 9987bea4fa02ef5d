import { createHash } from 'node:crypto'
import type { CID } from 'multiformats/cid'
import { tryParseAddress } from '../../format/address.ts'
import { PackedSet, withRoom } from '../../format/car/packed-set.ts'
import { tryParseCid } from '../../util/cid.ts'
import { detached } from '../../util/text.ts'

export interface ListEntry {
  /** For a link with a path, such as `ipfs://CID/1.json`, its root: that is what keeps the link alive. */
  cid: string
  /** Empty where the list gives none. */
  name: string
  line: number
}

export interface ListProblem {
  line: number
  message: string
}

/** What a list holds, or hints at, that became no entry although no line is bad. */
export interface ListWarning extends ListProblem {
  /** `partial`: the list is one page of more. `stray`: a CID stands where none is read. */
  kind: 'partial' | 'stray' | 'private'
  cid?: string | undefined
  name?: string | undefined
}

export interface List {
  /** In the list's order. The same root under the same name comes once. */
  entries: ListEntry[]
  problems: ListProblem[]
  warnings: ListWarning[]
}

/** Words that head a column or key a field, best first, as `plainKey` spells them. */
const cidKeys = 'cid ipfspinhash rootcid contentcid ipfscid cids ipfshash contentid hash root ipfs uri url ref'.split(
  ' ',
)
const nameKeys = 'name metadataname pinname filename foldername folder file path title label key'.split(' ')

const plainKey = (key: string): string => key.toLowerCase().replace(/[^a-z0-9]/g, '')

function indexOfBest(keys: string[], wanted: string[]): number {
  const plain = keys.map(plainKey)
  return wanted.map((key) => plain.indexOf(key)).find((index) => index >= 0) ?? -1
}

/** Which keys hold the CID and the name. -1 for none. */
export function findColumns(keys: string[]): { cid: number; name: number } {
  const cid = indexOfBest(keys, cidKeys)
  return {
    cid: cid < 0 ? keys.findIndex((key) => /^\w+(?:[_. -](?:cid|CID)|C(?:id|ID))$/.test(key) && !isAside(key)) : cid,
    name: indexOfBest(keys, nameKeys),
  }
}

/** Fields in which providers put CIDs and peers' IDs that are not the user's content. */
const asides =
  /^(?:errors?|err|reason|copies|(?:request)?id|delegates|origins|hostnodes|(?:user)?allocations|peer\w*|deals|shards|parts|(?:car|piece|data)cid|pinupdate|reference)$/

export const isAside = (key: string): boolean => asides.test(plainKey(key))

/** A peer's ID, a CAR's hash and a Filecoin piece are spelled as CIDs, and name nothing to pin. */
const notContent = [0x72, 0x0202, 0xf101]
const cidLike = /\b(?:Qm\w{44}|(?:ba|BA)[a-zA-Z2-7]{6,}|[kKz][a-zA-Z0-9]{45,}|[fF]01[a-fA-F0-9]{60,}|uA[\w-]{45,})/g
const mostReported = 1000

/** Code marks, typographic quotes, angle brackets, or a Markdown link whose text can be no other CID. */
const wrapped = /^(?:[`“„‘«<]|\[(?:[^\]]{0,45}\]|(\w+)\](?=.*\1))\()([^\s`”“’»>)]+)[`”“’»>)]$/

/** The root of a CID, path or URL, without the blanks and marks that pasting leaves around it. */
export function rootIn(cell: string): CID | undefined {
  const text = cell
    .replace(/[\u200b-\u200f\u2060\ufeff]/g, '')
    .trim()
    .replace(wrapped, '$2')
  // Failing to parse is slow, and most cells that are not CIDs are short or several words.
  if (text.length < 8 || /^[^/\s]*\s/.test(text)) return undefined
  return text.includes('/') ? tryParseAddress(text)?.root : tryParseCid(text)
}

/** Text for a message. A URL may carry a token in its query or before its host. */
export function quoted(text: string): string {
  const shown = text.slice(0, 1000).replace(/(\/\/)(?:[^/\s]*@)?([^?\s]*)\S*/g, '$1$2')
  return JSON.stringify(shown.length > 100 ? `${shown.slice(0, 100)}...` : shown)
}

/** Short, so that millions fit in memory, and too long to collide by chance. */
const digestOf = (cid: CID, name?: string): Buffer =>
  createHash('sha256')
    .update(`${cid.code} `)
    .update(cid.multihash.bytes)
    .update(name === undefined ? '' : ` ${name}`)
    .digest()
    .subarray(0, 12)

/** A row of a table, or an object that describes one pin. */
export interface ListRecord {
  keys: string[]
  values: string[]
  /** Which of them holds the CID. */
  cid: number
  name: string
}

export class ListBuilder {
  readonly list: List = { entries: [], problems: [], warnings: [] }
  /** Each root, and each root with a name other than its first. */
  readonly #seen = new PackedSet()
  #firstNames = new Uint32Array(0)
  readonly #strays = new Map<string, { line: number; cid: CID }>()

  add(line: number, cid: CID, name: string, isExact = false): void {
    const entry = { cid: detached(String(cid)), name: detached(isExact ? name : name.trim()), line }
    const [root, named] = [digestOf(cid), digestOf(cid, entry.name)]
    if (this.#seen.add(root)) {
      this.#firstNames = withRoom(this.#firstNames, this.#seen.size)
      this.#firstNames[this.#seen.size - 1] = named.readUInt32LE()
    } else if (this.#firstNames[this.#seen.indexOf(root)] === named.readUInt32LE() || !this.#seen.add(named)) return
    this.list.entries.push(entry)
  }

  /** Takes every field that is a CID. False if the record should have given one, and did not. */
  addRecord(line: number, { keys, values, cid, name }: ListRecord): boolean {
    const plain = keys.map(plainKey)
    const field = (key: string): string => values[plain.indexOf(key)] ?? ''
    const text = values[cid] ?? ''
    const root = rootIn(text)
    if (/^\d/.test(field('dateunpinned')) || field('type').startsWith('indirect')) return true
    // An audit's report has a row for each copy and link too, and a dead link may name a private file.
    const isFinding = /^(?:copy|store|link)$/.test(field('kind')) || field('root') !== ''
    if (isFinding && field('verdict') !== '') return true
    if (field('state') === 'private' || field('network') === 'private') {
      this.warn({
        line,
        kind: 'private',
        cid: root && String(root),
        name,
        message: 'it is a private file, so it is not pinned',
      })
      return true
    }
    // A migration's report also names what has no CID.
    let isRead = field('state') === 'left'
    if (root) this.add(line, root, name, true)
    for (const [index, value] of values.entries()) {
      if (index === cid || value.length < 8 || value === name || isAside(keys[index] ?? '')) continue
      const other = rootIn(value)
      if (other && !notContent.includes(other.code)) {
        this.add(line, other, name, true)
        isRead = true
      } else this.notice(line, value)
    }
    return root !== undefined || (text === '' && isRead)
  }

  /** The safety net, for text that gave no entry: each CID in it is reported, unless it becomes one elsewhere. */
  notice(line: number, text: string): void {
    for (const { 0: word, index } of text.matchAll(cidLike)) {
      if (this.#strays.size > mostReported || this.#strays.has(word) || text.endsWith('/p2p/', index)) continue
      const cid = tryParseCid(word)
      if (cid && !notContent.includes(cid.code) && !this.#seen.has(digestOf(cid)))
        this.#strays.set(detached(word), { line, cid })
    }
  }

  warn(warning: ListWarning): void {
    this.list.warnings.push(warning)
  }

  end(): List {
    let last = 0
    for (const { line, cid } of this.#strays.values()) {
      last = line
      const message = `it also holds ${cid}, which is not taken as a pin. To pin it, give it a line of its own`
      if (!this.#seen.has(digestOf(cid))) this.warn({ line, kind: 'stray', cid: String(cid), message })
    }
    if (this.#strays.size > mostReported) {
      this.warn({
        line: last,
        kind: 'partial',
        message: 'from here on, CIDs that are not taken as pins are too many to name',
      })
    }
    return this.list
  }

  addText(line: number, text: string, name: string): void {
    const cid = rootIn(text)
    if (cid) this.add(line, cid, name)
    else this.refuse(line, text)
  }

  refuse(line: number, text: string): void {
    const reason = /^qm[a-z0-9]{44}$|^QM[A-Z0-9]{44}$/.test(text)
      ? ': a Qm... CID must keep its letter case'
      : text.match(cidLike)?.some((word) => tryParseCid(word))
        ? ': give each CID in it a line of its own'
        : ''
    this.problem(line, text.trim() === '' ? 'it has no CID' : `${quoted(text.trim())} is not a CID${reason}`)
  }

  problem(line: number, message: string): void {
    const { problems } = this.list
    if (problems.length < mostReported) problems.push({ line, message })
    else if (problems.length === mostReported)
      problems.push({ line, message: 'it is bad too, and later bad lines are not named' })
  }
}
