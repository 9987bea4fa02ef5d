import { formatSize } from '@carpin/core/units'

const compact = new Intl.NumberFormat('en', { maximumFractionDigits: 1 })
/** Each unit, its seconds, and how many of it there must be before it is used. No months: 90 days are not two of them. */
const units = [
  ['year', 31_536_000, 2],
  ['day', 86_400, 2],
  ['hour', 3600, 2],
  ['minute', 60, 1],
] as const

export const size = (bytes: number): string => formatSize(bytes).replace(/(\.0)? /, '\u00a0')

export function count(amount: number, one = '', many = `${one}s`): string {
  return one ? `${compact.format(amount)} ${amount === 1 ? one : many}` : compact.format(amount)
}

/** Such as "90 days". Undefined for less than a minute. */
export function span(ms: number): string | undefined {
  const seconds = Math.abs(ms) / 1000
  const [unit, length] = units.find(([, length, least]) => seconds >= length * least) ?? []
  return length && count(Math.round(seconds / length), unit)
}

/** Such as "5 minutes ago" or "in 3 days". */
export function when(time: string | number): string {
  const ahead = new Date(time).getTime() - Date.now()
  const length = span(ahead)
  if (length) return ahead > 0 ? `in ${length}` : `${length} ago`
  return ahead > 5000 ? 'in under a minute' : 'just now'
}

export function shortCid(cid: string): string {
  return cid.length > 24 ? `${cid.slice(0, 12)}…${cid.slice(-6)}` : cid
}

export const listed = (...parts: (string | false | 0 | undefined)[]): string => parts.filter(Boolean).join(' · ')

/**
 * An error in the page's words. Hints are written for the command and for programs, and the ledger keeps them joined
 * to their messages, so this works on the text.
 */
export function explain(message: string, hint?: string): string {
  const text = hint ? `${message.replace(/\.$/, '')}. ${hint}` : message
  return text
    .replace('context deadline exceeded', 'Nothing moved for too long')
    .replace(/\b([Rr])un the (?:same )?command again/g, (_, first) => (first === 'R' ? 'Try again' : 'try again'))
    .replace(/the address, that the page's origin .* allowedOrigins,/, 'that the server is running,')
    .split(/(?<=\.) /)
    .filter((sentence, index) => index === 0 || !/\bcurl\b|Authorization:|openapi\.json/.test(sentence))
    .join(' ')
    .replace(/(?<![.?!])$/, '.')
}
