import type { LinkCheck } from './types.ts'

/** Such as `metadata/7.json`. */
export const fileOf = ({ root, name, file }: Pick<LinkCheck, 'root' | 'name' | 'file'>): string =>
  [name || root, file].filter(Boolean).join('/')

/** What is wrong with a link, and where it stands. */
export function describeLink(check: LinkCheck): string {
  const { cid, path, verdict, reason } = check
  const to = cid && ` to ${[cid, path].filter(Boolean).join('/')}`
  if (verdict === 'dead') return `${fileOf(check)} has a dead link${to}: ${reason}`
  return `${fileOf(check)}${to && ` has an unchecked link${to}`}: ${reason}`
}
