import type { Entry, ResolvedEntry } from '@carpin/core'
import { collect, formatSize } from '@carpin/core/internal'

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

export async function listFolder(
  folder: ResolvedEntry,
  path: string,
  { offset = 0, limit = defaultPageSize, format }: PageQuery & { format?: string },
): Promise<Listing> {
  // One more than the page shows whether another follows.
  const entries = await collect(folder.entries({ offset, limit: limit + 1 }))
  const pageAt = (start: number): string => `?${format ? `format=${format}&` : ''}offset=${start}&limit=${limit}`
  return {
    cid: folder.cid,
    path,
    entries: entries.slice(0, limit),
    previous: offset > 0 ? pageAt(Math.max(0, offset - limit)) : undefined,
    next: entries.length > limit ? pageAt(offset + limit) : undefined,
  }
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

function link(href: string, text: string): string {
  return `<a href="${escapeHtml(href)}"><bdi>${escapeHtml(text)}</bdi></a>`
}

function row({ name, cid, type, size }: Entry): string {
  const slash = type === 'folder' ? '/' : ''
  const href = `./${encodeURIComponent(Buffer.from(name).toString())}${slash}`
  return `<tr><td>${link(href, name + slash)}<td class="cid">${escapeHtml(cid)}<td>${formatSize(size)}`
}

const style = `:root{color-scheme:light dark;font:15px/1.5 system-ui,sans-serif}
body{max-width:70rem;margin:2rem auto;padding:0 1rem}h1{font-size:1.1rem}h1,td{overflow-wrap:anywhere}
table{width:100%;border-collapse:collapse}th,td{padding:.35rem .5rem;text-align:left;border-bottom:1px solid #8884}
tr>:last-child{text-align:right;white-space:nowrap}td.cid{font:12px ui-monospace,monospace;opacity:.75}
nav{display:flex;gap:1.5rem;margin:1rem 0}a{text-decoration:none}a:hover{text-decoration:underline}
@media(max-width:45rem){.cid{display:none}}`

export function listingPage({ path, entries, previous, next }: Listing, hasParent: boolean): string {
  const links = [hasParent && link('../', 'Up'), previous && link(previous, 'Previous'), next && link(next, 'Next')]
  const table = `<table><thead><tr><th>Name<th class="cid">CID<th>Size<tbody>\n${entries.map(row).join('\n')}\n</table>`
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>${escapeHtml(path)}</title><style>${style}</style>
<h1>${escapeHtml(path)}</h1>
<nav>${links.filter(Boolean).join('')}</nav>
${entries.length > 0 ? table : '<p>Nothing is here.</p>'}
</html>
`
}
