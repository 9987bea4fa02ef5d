import type { Copy, Pin } from '@carpin/core'
import { formatSize } from '@carpin/core/internal'
import type { Terminal } from '../terminal/terminal.ts'
import { plural } from '../terminal/text.ts'

const count = (pin: Pin, ...states: Copy['state'][]): number =>
  pin.copies.filter((copy) => states.includes(copy.state)).length

/** Such as "2/3", or "local". */
export function copiesText(pin: Pin): string {
  return pin.wantedCopies === 0 && pin.copies.length === 0 ? 'local' : `${count(pin, 'pinned')}/${pin.wantedCopies}`
}

export function copyText({ state, error, preexisting }: Copy): string {
  if (error) return `${state}: ${error}`
  if (state === 'accepted') return 'accepted, not yet confirmed'
  return preexisting && state === 'pinned' ? 'pinned (it was there already)' : state
}

interface ReportOptions {
  acceptedWillDo?: boolean
  /** The providers that this command asked for. */
  to?: string[] | undefined
}

/** A copy that an earlier command left unfinished elsewhere is not this command's failure. */
function narrowed(pin: Pin, to: string[]): Pin {
  const copies = pin.copies.filter(({ provider, state }) => to.includes(provider) || state === 'pinned')
  const wantedCopies = Math.min(pin.wantedCopies, copies.length)
  return { ...pin, copies, wantedCopies }
}

/** Tells how each copy of a new pin fared, and whether it has them all. If not, the command fails. */
export function reportPin(whole: Pin, terminal: Terminal, { acceptedWillDo = false, to }: ReportOptions = {}): boolean {
  const pin = to ? narrowed(whole, to) : whole
  const good: Copy['state'][] = acceptedWillDo ? ['pinned', 'accepted'] : ['pinned']
  const width = Math.max(0, ...pin.copies.map((copy) => copy.provider.length))
  for (const copy of pin.copies) {
    const sent = copy.sentBytes === undefined || copy.error ? '' : `, sent ${formatSize(copy.sentBytes)}`
    const line = `${copy.provider.padEnd(width)}  ${copyText(copy)}${sent}`
    if (good.includes(copy.state)) terminal.note(line)
    else terminal.report(line)
  }

  const label = pin.name || pin.cid
  const facts = `${formatSize(pin.size)}, ${plural(pin.blocks, 'block')}`
  const wanted = plural(pin.wantedCopies, 'copy', 'copies')
  const isShort = count(pin, ...good) < pin.wantedCopies
  if (pin.error) {
    terminal.report(`error: ${pin.error}`)
  } else if (isShort) {
    const mayHelp = pin.copies.some(({ state, errorCode }) => !good.includes(state) && errorCode !== 'unsupported')
    terminal.report(
      `error: ${label} has ${count(pin, 'pinned')} of ${wanted}`,
      ...(mayHelp ? ['  Run the same command again: it sends only what is missing.'] : []),
    )
  } else if (pin.wantedCopies === 0) {
    terminal.note(`Stored ${label} (${facts}).`)
    terminal.warn('this pin is local only: no provider holds it. Add one with "carpin provider add NAME".')
  } else if (count(pin, 'pinned') >= pin.wantedCopies) terminal.note(`Pinned ${label} (${facts}) with ${wanted}.`)
  else terminal.note(`Sent ${label} (${facts}). "carpin status ${pin.cid}" tells when it is confirmed.`)
  const hasFailed = Boolean(pin.error) || isShort
  terminal.failed ||= hasFailed
  return !hasFailed
}
