import { ApiError, api, send } from './api.ts'
import { type Child, focus, h, show } from './dom.ts'
import { fileBrowser } from './file-browser.ts'
import { count, size, when } from './format.ts'
import { action, aside, badge, code, copyBadge, copyButton, empty, errorLine, table, toast } from './parts.ts'
import type { PinRow } from './replies.ts'

export function pinDialog(canPin: boolean): {
  element: HTMLElement
  open(id: string): Promise<void>
  refresh(): Promise<void>
} {
  let id: string | undefined
  const [summary, files] = [h('div', { class: 'stack' }), h('div')]
  const onclose = (): void => {
    if (id) focus(document, id)
    id = undefined
  }
  const onclick = (event: Event): unknown => event.target === element && element.close()
  const element = h(
    'dialog',
    { 'aria-labelledby': 'pin-name', onclose, onclick },
    h('div', { class: 'stack' }, summary, files),
  )

  async function unpin(pin: PinRow): Promise<void> {
    if (!confirm(`Unpin ${pin.name || pin.cid}? Copies that no other pin wants are removed from the providers.`)) return
    await send('DELETE', `dashboard/pins/${pin.id}`)
    element.close()
    toast('Unpinned. Its copies are being removed.')
  }

  async function audit(pin: PinRow): Promise<void> {
    const { audits } = await api<PinRow>('POST', `dashboard/pins/${pin.id}/audit`)
    toast(`Audited. ${audits.map(({ provider, verdict }) => `${provider ?? 'store'}: ${verdict}`).join(', ')}`)
  }

  function draw(pin: PinRow): void {
    const copyRow = ({ provider, state, error }: PinRow['copies'][number]): Child[][] => {
      const last = pin.audits.find((each) => each.provider === provider)
      const cells = [[provider], [copyBadge(state, last), errorLine(error)]]
      if (!last) return [...cells, [aside('never')]]
      const evidence = last.reason ?? `${count(last.sampled)} of ${count(last.blocks, 'block')} read`
      return [...cells, [badge(last.verdict), aside([when(last.time), evidence].filter(Boolean).join(' · '))]]
    }
    const facts = [size(pin.size), count(pin.blocks, 'block'), `added ${when(pin.created)}`, `by ${pin.owner}`]
    const isShort = pin.state === 'failed' || pin.copies.some((copy) => copy.error)
    show(
      summary,
      h(
        'header',
        {},
        h('h2', { id: 'pin-name' }, pin.name || 'Unnamed'),
        badge(pin.state),
        action('Close', 'close', () => element.close()),
      ),
      h(
        'div',
        { class: 'buttons' },
        h('p', { class: 'grow' }, code(pin.cid), aside(facts.join(' · '))),
        copyButton(pin.cid, 'copy'),
      ),
      errorLine(pin.error ?? (pin.storeLoss && `The store has lost it: ${pin.storeLoss}`)),
      pin.copies.length > 0
        ? table(['Provider', 'Copy', 'Last audit'], pin.copies.map(copyRow))
        : empty('Local only', 'No provider holds it, so it is as safe as this machine.'),
      canPin &&
        h(
          'div',
          { class: 'buttons' },
          isShort && action('Retry', 'retry', () => send('POST', `dashboard/pins/${pin.id}/retry`), 'primary'),
          action('Audit', 'audit', () => audit(pin)),
          action('Unpin', 'unpin', () => unpin(pin), 'danger'),
        ),
    )
  }

  return {
    element,
    async open(wanted) {
      const pin = await api<PinRow>('GET', `dashboard/pins/${wanted}`)
      id = wanted
      draw(pin)
      files.replaceChildren(fileBrowser(pin))
      element.showModal()
    },
    async refresh() {
      if (!id) return
      try {
        const pin = await api<PinRow>('GET', `dashboard/pins/${id}`)
        if (pin.id === id) draw(pin)
      } catch (error) {
        if (!(error instanceof ApiError && error.status === 404)) throw error
        element.close()
      }
    },
  }
}
