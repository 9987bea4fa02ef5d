// Parsers for the values of flags, to pass to commander's `option`.
import { parseDuration, parseSize } from '@carpin/core/internal'
import { InvalidArgumentError } from 'commander'

function explained(parse: (text: string) => number, expected: string): (text: string) => number {
  return (text) => {
    try {
      return parse(text)
    } catch {
      throw new InvalidArgumentError(`Give ${expected}.`)
    }
  }
}

/** Bytes. */
export const sizeArgument = explained(parseSize, 'a size such as 500MB or 2GiB')

/** Milliseconds. */
export const durationArgument = explained(parseDuration, 'a duration such as 30s, 10m or 7d')

export function wholeNumberArgument(least: number, most: number, expected: string): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(`Give ${expected}.`)
  }
}

export const countArgument = wholeNumberArgument(1, Infinity, 'a whole number, 1 or more')
export const limitArgument = wholeNumberArgument(0, Infinity, 'a whole number, 0 or more')

/** `--to a,b`, or `--to a --to b`. */
export function listArgument(text: string, previous: string[] = []): string[] {
  const items = text.split(',').flatMap((item) => item.trim() || [])
  if (items.length === 0) throw new InvalidArgumentError('Give one or more names, separated by commas.')
  return [...new Set([...previous, ...items])]
}

/** A flag that may be given many times, and whose values may hold commas. */
export function repeatedArgument(text: string, previous: string[] = []): string[] {
  return [...previous, text]
}

/** Without the keys whose value is undefined, so that it can be laid over other settings. */
export function onlyGiven<T extends object>(values: T): { [Key in keyof T]?: Exclude<T[Key], undefined> } {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as object
}
