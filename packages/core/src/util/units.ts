import { CarpinError } from './errors.ts'
import type { JsonSchema } from './json-schema.ts'

/** A number of bytes, or text such as "500MB" or "2GiB". */
export type Size = number | string
/** A number of milliseconds, or text such as "30s", "10m" or "7d". */
export type Duration = number | string

const sizePattern = '^(\\d+(?:\\.\\d+)?) ?(?:([kKmMgGtTpP])(i)?)?[bB]?$'
const durationPattern = '^(\\d+(?:\\.\\d+)?) ?(ms|s|m|h|d)$'
const sizeExpression = new RegExp(sizePattern)
const millisecondsIn: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }

export const sizeSchema: JsonSchema = {
  type: ['integer', 'string'],
  minimum: 0,
  pattern: sizePattern,
  description: 'a size such as 500MB or 2GiB',
}
export const durationSchema: JsonSchema = {
  type: ['integer', 'string'],
  minimum: 0,
  pattern: durationPattern,
  description: 'a duration such as 30s, 10m or 7d',
}

export function parseSize(size: Size): number {
  if (typeof size === 'number' && size >= 0) return size
  const [, amount, prefix, binary] = sizeExpression.exec(String(size).trim()) ?? []
  if (amount === undefined) throw new CarpinError('invalid_argument', `"${size}" is not ${sizeSchema.description}`)
  const power = prefix ? 'kmgtp'.indexOf(prefix.toLowerCase()) + 1 : 0
  return Math.round(Number(amount) * (binary ? 1024 : 1000) ** power)
}

export function parseDuration(duration: Duration): number {
  if (typeof duration === 'number' && duration >= 0) return duration
  const [, amount, unit = ''] = new RegExp(durationPattern).exec(String(duration).trim()) ?? []
  const scale = millisecondsIn[unit]
  if (!scale) throw new CarpinError('invalid_argument', `"${duration}" is not ${durationSchema.description}`)
  return Math.round(Number(amount) * scale)
}

export function formatSize(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB', 'PB']
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3))
  return power === 0 ? `${Math.round(bytes)} B` : `${(bytes / 1000 ** power).toFixed(1)} ${units[power]}`
}

export function formatDuration(ms: number): string {
  const seconds = Math.round(ms / 1000)
  if (ms < 1000) return `${Math.round(ms)}ms`
  if (seconds < 120) return `${seconds}s`
  if (seconds < 7200) return `${Math.round(seconds / 60)}m`
  return seconds < 172_800 ? `${(seconds / 3600).toFixed(1)}h` : `${(seconds / 86_400).toFixed(1)}d`
}
