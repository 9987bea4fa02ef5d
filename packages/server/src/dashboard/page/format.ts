import { formatSize } from '@carpin/core/units'

const compact = new Intl.NumberFormat('en', { maximumFractionDigits: 1 })
const relative = new Intl.RelativeTimeFormat('en', { numeric: 'always', style: 'short' })
const spans = [
  ['year', 31_536_000],
  ['month', 2_592_000],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const

export const size = (bytes: number): string => formatSize(bytes).replace(/(\.0)? /, '\u00a0')

export function count(amount: number, one = '', many = `${one}s`): string {
  return one ? `${compact.format(amount)} ${amount === 1 ? one : many}` : compact.format(amount)
}

/** Such as "5 min. ago" or "in 3 days". */
export function when(time: string | number): string {
  const seconds = (new Date(time).getTime() - Date.now()) / 1000
  const span = spans.find(([, length]) => Math.abs(seconds) >= length)
  if (span) return relative.format(Math.trunc(seconds / span[1]), span[0])
  return seconds > 5 ? 'in under a minute' : 'just now'
}

export function shortCid(cid: string): string {
  return cid.length > 24 ? `${cid.slice(0, 12)}…${cid.slice(-6)}` : cid
}
