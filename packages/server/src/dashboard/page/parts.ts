// Small pieces that every view uses.
import { byId, type Child, h } from './dom.ts'

export interface View {
  element: HTMLElement
  /** Reads the server again. True while something is under way, so that it is asked again soon. */
  refresh(): Promise<boolean>
}

const tones: Record<string, string[]> = {
  good: ['pinned', 'held', 'retrievable', 'healthy', 'complete', 'active'],
  busy: ['queued', 'pinning', 'sending', 'accepted', 'removing', 'listing', 'checking', 'moving'],
  bad: ['failed', 'lost', 'failing', 'incomplete'],
  warn: ['unreachable', 'rate_limited', 'stopped', 'expired'],
}

/** A state as a word with a mark beside it, so that it does not rest on colour. */
export function badge(state: string, label = state.replace('_', ' ')): HTMLElement {
  const tone = Object.keys(tones).find((name) => tones[name]?.includes(state)) ?? 'plain'
  return h('span', { class: `badge ${tone}` }, label)
}

/** A copy that its last audit could not reach is not shown as good. */
export function copyBadge(state: string, audit: { verdict: string } | undefined): HTMLElement {
  return badge(state === 'pinned' && audit?.verdict === 'unreachable' ? 'unreachable' : state, state)
}

export function card(title: string, ...children: Child[]): HTMLElement {
  return h('section', { class: 'card' }, h('h2', {}, title), ...children)
}

export function empty(title: string, ...advice: Child[]): HTMLElement {
  return h('div', { class: 'empty' }, h('strong', {}, title), h('p', {}, ...advice))
}

export const code = (text: string): HTMLElement => h('code', {}, text)
export const aside = (...children: Child[]): HTMLElement => h('span', { class: 'aside' }, ...children)
export const errorLine = (error: string | undefined): Child => error !== undefined && h('p', { class: 'error' }, error)

/** On a narrow screen each row becomes a block, and each cell shows its heading. */
export function table(headings: string[], rows: Child[][][]): HTMLElement {
  const cell = (children: Child[], column: number): HTMLElement =>
    column === 0
      ? h('th', { scope: 'row' }, ...children)
      : h('td', { 'data-label': headings[column] }, h('div', {}, ...children))
  return h(
    'div',
    { class: 'scroll' },
    h(
      'table',
      {},
      h('thead', {}, h('tr', {}, ...headings.map((heading) => h('th', { scope: 'col' }, heading)))),
      h('tbody', {}, ...rows.map((row) => h('tr', {}, ...row.map(cell)))),
    ),
  )
}

let toastTimer: ReturnType<typeof setTimeout> | undefined

export function toast(message: string): void {
  // An open dialog covers everything that is outside it.
  const element = byId('toast')
  ;(document.querySelector('dialog[open]') ?? document.body).append(element)
  element.textContent = message
  clearTimeout(toastTimer)
  toastTimer = setTimeout(() => element.replaceChildren(), 8000)
}

/** Asks the current view to read the server again now. */
export const refreshSoon = (): void => void dispatchEvent(new Event('carpin-refresh'))

/** A button that waits for its work and shows what went wrong. `key` keeps the focus on it over a redraw. */
export function action(label: string, key: string, work: () => unknown, kind = ''): HTMLButtonElement {
  const onclick = async (): Promise<void> => {
    if (button.ariaBusy) return
    button.ariaBusy = 'true'
    try {
      await work()
    } catch (error) {
      toast((error as Error).message)
    }
    button.ariaBusy = null
    refreshSoon()
  }
  const button = h('button', { type: 'button', class: kind, 'data-focus': key, onclick }, label)
  return button
}

export function copyButton(text: string, key: string): HTMLElement | false {
  // Browsers give the clipboard only to https and localhost.
  return (
    'clipboard' in navigator &&
    action('Copy', key, () => navigator.clipboard.writeText(text).then(() => toast('Copied.')))
  )
}
