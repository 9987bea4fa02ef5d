import type { Entry, ResolvedEntry } from '@carpin/core'
import { formatSize } from '@carpin/core/internal'
import type { Claim } from '../context/memory.ts'
import { escapeHtml, link, page } from '../http/page.ts'

export interface PageQuery {
  offset?: number
  limit?: number
}

/** One page of a folder. */
export interface Listing {
  cid: string
  path: string
  entries: Entry[]
  /** The queries of the pages on either side, where there are any. */
  previous?: string | undefined
  next?: string | undefined
}

export const defaultPageSize = 1000
export const maxPageSize = 10_000
const weightOfEntry = 200

export async function listFolder(
  folder: ResolvedEntry,
  path: string,
  { offset = 0, limit = defaultPageSize, format }: PageQuery & { format?: string },
  memory: Claim,
): Promise<Listing> {
  const entries: Entry[] = []
  // One more than the page shows whether another follows.
  for await (const entry of folder.entries({ offset, limit: limit + 1 })) {
    memory.add(weightOfEntry + entry.name.length + (entry.target?.length ?? 0))
    entries.push(entry)
  }
  const pageAt = (start: number): string => `?${format ? `format=${format}&` : ''}offset=${start}&limit=${limit}`
  return {
    cid: folder.cid,
    path,
    entries: entries.slice(0, limit),
    previous: offset > 0 ? pageAt(Math.max(0, offset - limit)) : undefined,
    next: entries.length > limit ? pageAt(offset + limit) : undefined,
  }
}

function row({ name, cid, type, size }: Entry): string {
  const slash = type === 'folder' ? '/' : ''
  const href = `./${encodeURIComponent(Buffer.from(name).toString())}${slash}`
  return `<tr><td>${link(href, name + slash)}<td class="cid">${escapeHtml(cid)}<td>${formatSize(size)}`
}

export function listingPage({ path, entries, previous, next }: Listing, hasParent: boolean): string {
  const links = [hasParent && link('../', 'Up'), previous && link(previous, 'Previous'), next && link(next, 'Next')]
  const table = `<table><thead><tr><th>Name<th class="cid">CID<th>Size<tbody>\n${entries.map(row).join('\n')}\n</table>`
  const content = entries.length > 0 ? table : '<p>Nothing is here.</p>'
  return page(`Index of ${path}`, `<nav>${links.filter(Boolean).join('')}</nav>\n${content}`)
}
