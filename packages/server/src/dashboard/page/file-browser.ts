import type { Entry, Pin } from '@carpin/core'
import { api, send, session } from './api.ts'
import { type Child, focus, h } from './dom.ts'
import { size } from './format.ts'
import { action, aside, empty, table } from './parts.ts'
import type { FilePage } from './replies.ts'

/** With a token a download passes through the page's memory, since a link cannot carry one. */
const largestDownload = 500_000_000

export function fileBrowser(pin: Pin): HTMLElement {
  const element = h('section', { class: 'stack', 'aria-label': 'Files' }, aside('Reading the files…'))

  async function download(entry: Entry): Promise<void> {
    const name = entry.name || pin.name || entry.cid
    const link = h('a', {
      href: `get?${new URLSearchParams({ cid: entry.cid, filename: name, download: 'true' })}`,
      download: name,
    })
    if (session.token()) {
      if (entry.size > largestDownload) throw new Error(`That is too large for the page. Run: carpin get ${entry.cid}`)
      const bytes = await (await send('GET', 'get', { cid: entry.cid })).blob()
      // As its own type, stored HTML could run with this page's origin.
      link.href = URL.createObjectURL(bytes.slice(0, bytes.size, 'application/octet-stream'))
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
    }
    link.click()
  }

  async function list(path: string[], offset = 0): Promise<void> {
    const query = { path: path.join('/'), offset }
    const { entries, previous, next } = await api<FilePage>('GET', `dashboard/pins/${pin.id}/files`, query)
    const row = (entry: Entry): Child[][] => {
      const label = entry.name || pin.name || entry.cid
      const name =
        entry.type === 'folder'
          ? action(`${label}/`, `entry ${label}`, () => list([...path, entry.name]), 'link')
          : entry.type === 'symlink'
            ? `${label} → ${entry.target}`
            : action(label, `entry ${label}`, () => download(entry), 'link')
      return [[name], [size(entry.size)]]
    }
    const crumbs = ['Files', ...path].map((name, depth) =>
      action(name, `crumb ${depth}`, () => list(path.slice(0, depth)), 'link'),
    )
    const hadFocus = element.contains(document.activeElement)
    element.replaceChildren(
      h('h3', { class: 'crumbs' }, ...crumbs),
      entries.length > 0 ? table(['Name', 'Size'], entries.map(row)) : empty('This folder is empty'),
      h(
        'div',
        { class: 'pager' },
        previous !== undefined && action('Previous', 'previous', () => list(path, previous)),
        next !== undefined && action('Next', 'next', () => list(path, next)),
      ),
    )
    if (hadFocus) focus(element, `crumb ${path.length}`)
  }

  if (pin.size === 0) element.replaceChildren(aside('Its files can be listed once the content has been fetched.'))
  else
    list([]).catch((error: Error) =>
      element.replaceChildren(h('p', { class: 'error' }, `Cannot list the files: ${error.message}`)),
    )
  return element
}
