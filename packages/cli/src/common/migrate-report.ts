// How a migration reads on a terminal.

import type { LeftBehind, Migration, MigrationItem, MigrationPlan, MigrationResult } from '@carpin/core'
import { formatDuration, formatSize } from '@carpin/core/internal'
import { formatTable, plural } from '../terminal/text.ts'

export function statusLine({ state, pins, bytes, bytesPerSecond, secondsLeft }: Migration): string {
  if (state === 'listing') return `listing: ${plural(pins.total, 'pin')} so far`
  if (state === 'checking') return `checking ${plural(pins.total, 'pin')}`
  const parts = [
    `${pins.arrived} of ${plural(pins.total, 'pin')} arrived`,
    pins.failed > 0 && `${pins.failed} failed`,
    bytes.total > 0 && `${formatSize(bytes.arrived)} of ${formatSize(bytes.total)}`,
    bytesPerSecond !== undefined && `${formatSize(bytesPerSecond)}/s`,
    secondsLeft !== undefined && `${formatDuration(secondsLeft * 1000)} left`,
    `fetched ${formatSize(bytes.fetched)}, sent ${formatSize(bytes.sent)}`,
  ]
  return parts.filter(Boolean).join(', ')
}

const subjectOf = ({ cid, name }: Pick<MigrationItem, 'cid' | 'name'>): string =>
  [cid, name && JSON.stringify(name)].filter(Boolean).join(' ')

export function failureLines({ cid, name, error = '' }: MigrationItem, dryRun = false): string[] {
  const subject = subjectOf({ cid, name })
  return [`${dryRun ? 'would fail' : 'failed'}: ${subject}`, ...error.split('\n').map((line) => `  ${line}`)]
}

const leftShown = 10

/** The last words of a migration. A few of each kind are named, so that many of one do not hide another. */
export function leftBehindLines(leftBehind: LeftBehind[], report: string | undefined, dryRun = false): string[] {
  if (leftBehind.length === 0) return []
  const lines = [...new Set(leftBehind.map(({ kind }) => kind))].flatMap((kind) => {
    const ofKind = leftBehind.filter((left) => left.kind === kind)
    const named = ofKind.slice(0, leftShown).map((left) => [subjectOf(left), left.reason].filter(Boolean).join(': '))
    return ofKind.length > leftShown ? [...named, `and ${ofKind.length - leftShown} more of that kind`] : named
  })
  return [
    `${dryRun ? 'Would be left' : 'Left'} behind:`,
    ...lines.map((line) => `  ${line}`),
    `Not everything ${dryRun ? 'would be' : 'was'} moved. ${report ?? 'With --report FILE, the report'} lists what stays behind.`,
  ]
}

function badLines({ problems }: MigrationResult): string[] {
  return problems.length > 0 ? [`${plural(problems.length, 'line')} of the list could not be read.`] : []
}

export function planLines(result: MigrationResult, { download, targets }: MigrationPlan): string[] {
  const unsized = download.unsized > 0 ? `, not counting ${download.unsized} of unknown size` : ''
  const verb = result.source.kind === 'folder' ? 'pack' : 'download'
  return [
    `${plural(result.pins.total, 'pin')} in ${result.source.name}${result.links ? ' or linked from it' : ''}`,
    `To ${verb}: ${plural(download.pins, 'pin')}, about ${formatSize(download.bytes)}${unsized}`,
    ...formatTable([
      ['TARGET', 'ALREADY HAS', 'TO SEND', 'SIZE', 'OVER ITS LIMITS', 'BLOCKED'],
      ...targets.map((row) => [row.provider, row.has, row.send, formatSize(row.bytes), row.overLimit, row.blocked]),
    ]),
    ...badLines(result),
  ]
}

export function summaryLines(result: MigrationResult): string[] {
  const { pins, bytes, targets, source, started, updated } = result
  if (pins.total === 0) return [`No pins to migrate in ${source.name}.`, ...badLines(result)]
  const there = pins.skipped > 0 ? ` (${pins.skipped} there already)` : ''
  const took = formatDuration(Date.parse(updated) - Date.parse(started))
  return [
    `${pins.arrived} of ${plural(pins.total, 'pin')} arrived at ${targets.join(', ')}${there}.`,
    `Fetched ${formatSize(bytes.fetched)} and sent ${formatSize(bytes.sent)} in ${took}.`,
    ...(pins.failed > 0 ? [`${pins.failed} failed. Run the same command to try only those again.`] : []),
    ...badLines(result),
  ]
}
