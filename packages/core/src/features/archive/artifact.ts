// An artifact file: Markdown under YAML front matter.
import { posix } from 'node:path'
import type { CID } from 'multiformats/cid'
import { isRecord } from '../../util/documents/problem.ts'
import { rootIn } from '../lists/entries.ts'
import type { Artifact } from './types.ts'

type Entry = Artifact['entry']

export const maxArtifactSize = 1_000_000

const blankEntry = (): Entry => ({
  version: null,
  title: null,
  description: null,
  longDescription: null,
  files: [],
  links: [],
  people: [],
  identities: [],
  fromYear: null,
  toYear: null,
  decades: [],
  aliases: [],
})
const blankItems = {
  files: { name: null, mediaType: null, filename: null, cid: null },
  links: { name: null, url: null },
}

/** The front matter, after as many blank lines as keep its line numbers those of the file. */
export function frontMatterOf(text: string): string | undefined {
  const [opening] = /^\s*---[ \t]*\n/.exec(text) ?? []
  if (opening === undefined) return undefined
  const rest = text.slice(opening.length)
  const end = rest.search(/^---[ \t]*$/m)
  return end < 0 ? undefined : opening.replace(/[^\n]/g, '') + rest.slice(0, end)
}

/** Gives a list that is missing as `[]`, and any other field as `null`. */
export function completeEntry(given: Entry): Entry {
  const entry = { ...blankEntry(), ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null)) }
  for (const [key, blank] of Object.entries(blankItems)) {
    const items = entry[key]
    if (Array.isArray(items)) entry[key] = items.map((item) => (isRecord(item) ? { ...blank, ...item } : item))
  }
  return entry
}

export const slugOf = (path: string): string => posix.basename(path, '.md')

/** The files that have a CID. `name` is what the file is called in a folder. */
export function filesOf({ files }: Entry): { cid: CID; name: string }[] {
  return (Array.isArray(files) ? files : []).filter(isRecord).flatMap((file) => {
    const cid = typeof file.cid === 'string' ? rootIn(file.cid) : undefined
    const name = [file.filename, file.name].find((text) => typeof text === 'string' && /[^.\s]/.test(text))
    return cid ? [{ cid, name: String(name ?? cid).replace(/[/\0]/g, '_') }] : []
  })
}

/** Each multihash once, under the first spelling and name that it has among these artifacts. */
export function distinctFiles(artifacts: Artifact[]): { cid: CID; name: string }[] {
  const found = new Map<string, { cid: CID; name: string }>()
  for (const { slug, entry } of artifacts) {
    for (const { cid, name } of filesOf(entry)) {
      const key = Buffer.from(cid.multihash.bytes).toString('latin1')
      if (!found.has(key)) found.set(key, { cid, name: `${slug}/${name}` })
    }
  }
  return [...found.values()]
}

export const cidsOf = (artifacts: Artifact[]): string[] => distinctFiles(artifacts).map(({ cid }) => cid.toString())
