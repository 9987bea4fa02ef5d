import type { CarpinError } from '../../util/errors.ts'
import type { Item } from './records.ts'
import type { Target } from './target.ts'
import type { MigrationCopy } from './types.ts'

export function notSent({ name }: Target, { code, message, hint }: CarpinError): MigrationCopy {
  return { provider: name, state: 'missing', error: [message, hint].filter(Boolean).join('. '), errorCode: code }
}

/** Writes how it ended at each target into the item. A cause that all share is given once. */
export function conclude(item: Item, copies: MigrationCopy[]): void {
  const failed = copies.filter(({ error, state }) => error !== undefined && state !== 'pinned')
  const isShared = failed.length === copies.length && failed.every(({ error }) => error === failed[0]?.error)
  const causes = isShared ? [failed[0]?.error] : failed.map(({ provider, error }) => `${provider}: ${error}`)
  item.copies = JSON.stringify(copies)
  item.error = causes.join('\n').replaceAll('\0', '') || null
  item.state = copies.every(({ state }) => state === 'pinned') ? 'arrived' : failed.length > 0 ? 'failed' : 'waiting'
}
