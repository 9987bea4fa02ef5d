import { api } from './api.ts'
import { type Child, h, show } from './dom.ts'
import { dropZone } from './drop-zone.ts'
import { count, shortCid, size, when } from './format.ts'
import { action, aside, badge, code, copyBadge, empty, refreshSoon, table, type View } from './parts.ts'
import { pinDialog } from './pin-dialog.ts'
import type { Overview, PinPage, PinRow } from './replies.ts'

function storeBadge({ storeLoss, error, stored, blocks, state, audits }: PinRow): HTMLElement {
  if (storeLoss !== undefined) return badge('lost')
  if (error) return badge('failed')
  if (audits.some(({ provider, verdict }) => !provider && verdict === 'unreachable')) return badge('unreachable')
  if (stored) return badge('pinned', 'stored')
  return badge(blocks ? 'evicted' : state === 'pinned' ? 'not here' : state)
}

export function pinsView(canPin: boolean): View {
  let overview: Overview | undefined
  let bytes: number | undefined
  let isSizing = false
  /** The `before` of each page up to this one. */
  let pages: string[] = []
  const dialog = pinDialog(canPin)
  const [tiles, advice, grid, pager] = [h('dl', { class: 'tiles' }), h('div'), h('div'), h('div', { class: 'pager' })]
  const oninput = (): void => {
    pages = []
    refreshSoon()
  }
  const search = h('input', {
    type: 'search',
    placeholder: 'Name or CID',
    'aria-label': 'Search pins',
    maxlength: 255,
    oninput,
  })
  const states = ['pinned', 'pinning', 'queued', 'failed'].map((name) => h('option', {}, name))
  const state = h('select', { 'aria-label': 'State', oninput }, h('option', { value: '' }, 'Any state'), ...states)

  function row(pin: PinRow, providers: string[]): Child[][] {
    const copyAt = (provider: string): Child[] => {
      const copy = pin.copies.find((each) => each.provider === provider)
      const audit = pin.audits.find((each) => each.provider === provider)
      return copy
        ? [
            copyBadge(copy.state, audit),
            audit ? aside(`${audit.verdict} ${when(audit.time)}`) : copy.state === 'pinned' && aside('not audited'),
          ]
        : [aside('–')]
    }
    const open = action(pin.name || 'Unnamed', pin.id, () => dialog.open(pin.id), 'link')
    return [
      [open, aside(code(shortCid(pin.cid)), ` · ${when(pin.created)}`)],
      [pin.size ? size(pin.size) : '–'],
      [storeBadge(pin)],
      ...providers.map(copyAt),
    ]
  }

  /** On a large ledger this takes a second or two, so nothing waits for it. */
  async function readSize(): Promise<void> {
    isSizing = true
    const before = bytes
    bytes = (await api<{ bytes: number }>('GET', 'dashboard/size').catch(() => undefined))?.bytes ?? before
    isSizing = false
    if (bytes !== before) refreshSoon()
  }

  function draw({ pins: totals, providers }: Overview, { pins, next }: PinPage): void {
    const tile = (label: string, value: string, tone = ''): HTMLElement =>
      h('div', { class: tone }, h('dt', {}, label), h('dd', {}, value))
    show(
      tiles,
      tile('Pinned', count(totals.pinned)),
      tile('On the way', count(totals.queued + totals.pinning)),
      tile('Need attention', count(totals.failed), totals.failed ? 'bad' : ''),
      tile('Content', bytes === undefined ? '…' : size(bytes)),
    )
    const setUp = [
      'No provider is set up, so pins stay on this machine. Run ',
      code('carpin provider add NAME'),
      ', then restart the server.',
    ]
    show(advice, providers.length === 0 && h('p', { class: 'notice' }, ...setUp))

    const names = [
      ...new Set([
        ...providers.map(({ name }) => name),
        ...pins.flatMap((pin) => pin.copies.map((copy) => copy.provider)),
      ]),
    ]
    const nothing =
      search.value || state.value
        ? empty('No pin matches', 'Try a part of the name, a whole CID, or another state.')
        : empty(
            'Nothing is pinned yet',
            canPin ? 'Drop something above, or run ' : 'This token cannot add pins. Others can, or run ',
            code('carpin pin ./folder'),
            '.',
          )
    show(
      grid,
      pins.length === 0
        ? nothing
        : table(
            ['Pin', 'Size', 'Store', ...names],
            pins.map((pin) => row(pin, names)),
          ),
    )
    show(
      pager,
      pages.length > 0 && action('Newer', 'newer', () => pages.pop()),
      next !== undefined &&
        h(
          'span',
          { 'data-before': next },
          action('Older', 'older', () => pages.push(next)),
        ),
    )
  }

  return {
    element: h(
      'div',
      { class: 'stack' },
      h('h1', { class: 'unseen' }, 'Pins'),
      tiles,
      advice,
      canPin && dropZone(() => overview?.profile),
      h('section', { class: 'card' }, h('search', {}, search, state), grid, pager),
      dialog.element,
    ),
    async refresh() {
      const query = { search: search.value.trim(), state: state.value, before: pages.at(-1) }
      const [totals, page] = await Promise.all([
        api<Overview>('GET', 'dashboard/overview'),
        api<PinPage>('GET', 'dashboard/pins', query),
        dialog.refresh(),
      ])
      overview = totals
      if (!isSizing) void readSize()
      draw(totals, page)
      return (
        totals.pins.queued + totals.pins.pinning > 0 ||
        page.pins.some(({ state }) => state === 'queued' || state === 'pinning')
      )
    },
  }
}
