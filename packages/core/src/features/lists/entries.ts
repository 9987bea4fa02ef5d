import type { CID } from 'multiformats/cid'
import { tryParseAddress } from '../../format/address.ts'
import { tryParseCid } from '../../util/cid.ts'

export interface ListEntry {
  /** For a link with a path, such as `ipfs://CID/1.json`, its root: that is what keeps the link alive. */
  cid: CID
  /** Empty where the list gives none. */
  name: string
  line: number
}

export interface ListProblem {
  line: number
  message: string
}

export interface List {
  /** In the list's order. The same root under the same name comes once. */
  entries: ListEntry[]
  problems: ListProblem[]
}

/** Words that head a column or key a field, best first, as `plainKey` spells them. */
const cidKeys = 'cid ipfspinhash rootcid contentcid ipfscid cids ipfshash contentid hash root ipfs uri url'.split(' ')
const nameKeys = 'name metadataname pinname filename foldername folder file path title label key'.split(' ')

const plainKey = (key: string): string => key.toLowerCase().replace(/[^a-z0-9]/g, '')

function indexOfBest(keys: string[], wanted: string[]): number {
  const plain = keys.map(plainKey)
  return wanted.map((key) => plain.indexOf(key)).find((index) => index >= 0) ?? -1
}

/** Which keys hold the CID, the name, and the date that Pinata gives to a pin which is gone. -1 for none. */
export function findColumns(keys: string[]): { cid: number; name: number; unpinned: number } {
  return {
    cid: indexOfBest(keys, cidKeys),
    name: indexOfBest(keys, nameKeys),
    unpinned: indexOfBest(keys, ['dateunpinned']),
  }
}

/** The root of a CID, path or URL, without the blanks and invisible marks that pasting leaves around it. */
export function rootIn(cell: string): CID | undefined {
  const text = cell.replace(/[\u200b-\u200f\u2060\ufeff]/g, '').trim()
  // Failing to parse is slow, and most cells that are not CIDs are short or several words.
  if (text.length < 8 || /^[^/\s]*\s/.test(text)) return undefined
  return text.includes('/') ? tryParseAddress(text)?.root : tryParseCid(text)
}

/** Text for a message. A URL may carry a token in its query or before its host. */
export function quoted(text: string): string {
  const shown = text.slice(0, 1000).replace(/(\/\/)(?:[^/\s]*@)?([^?\s]*)\S*/g, '$1$2')
  return JSON.stringify(shown.length > 100 ? `${shown.slice(0, 100)}...` : shown)
}

export class ListBuilder {
  readonly list: List = { entries: [], problems: [] }
  readonly #seen = new Set<string>()

  add(line: number, cid: CID, name: string): void {
    const entry = { cid, name: name.trim(), line }
    const key = `${cid.code} ${Buffer.from(cid.multihash.bytes).toString('latin1')}${entry.name}`
    if (this.#seen.has(key)) return
    this.#seen.add(key)
    this.list.entries.push(entry)
  }

  addText(line: number, text: string, name: string): void {
    const cid = rootIn(text)
    if (cid) this.add(line, cid, name)
    else this.refuse(line, text)
  }

  refuse(line: number, text: string): void {
    const reason = /^qm[a-z0-9]{44}$|^QM[A-Z0-9]{44}$/.test(text) ? ': a Qm... CID must keep its letter case' : ''
    this.problem(line, text.trim() === '' ? 'it has no CID' : `${quoted(text.trim())} is not a CID${reason}`)
  }

  problem(line: number, message: string): void {
    this.list.problems.push({ line, message })
  }
}
