import { CarpinError } from '../../../util/errors.ts'
import { formatSize, parseSize } from '../../../util/units.ts'
import type { ExtractLimits } from '../types.ts'

export interface Limits {
  maxSize: number
  maxEntries: number
  maxDepth: number
}

export function resolveLimits(given: ExtractLimits = {}, configured: ExtractLimits = {}): Limits {
  return {
    maxSize: parseSize(given.maxSize ?? configured.maxSize ?? '1TB'),
    maxEntries: given.maxEntries ?? configured.maxEntries ?? 10_000_000,
    maxDepth: given.maxDepth ?? configured.maxDepth ?? 256,
  }
}

function pastLimit(message: string, key: keyof Limits, flag: string): CarpinError {
  return new CarpinError('limit_exceeded', message, {
    hint: `If you trust this content, raise the limit with ${flag} or retrieval.limits.${key}.`,
  })
}

export const tooLarge = (place: string, { maxSize }: Limits): CarpinError =>
  pastLimit(`${place} expands to more than ${formatSize(maxSize)}`, 'maxSize', '--max-size')

export const tooMany = (place: string, { maxEntries }: Limits): CarpinError =>
  pastLimit(`${place} expands to more than ${maxEntries} entries`, 'maxEntries', '--max-entries')

export const tooDeep = (place: string, { maxDepth }: Limits): CarpinError =>
  pastLimit(`${place} is more than ${maxDepth} levels deep`, 'maxDepth', '--max-depth')
