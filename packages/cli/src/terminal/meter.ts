import type { Progress } from '@carpin/core'
import { formatDuration, formatSize } from '@carpin/core/internal'

/** The latest progress of one task, and enough of its past to give a rate. */
export interface Meter {
  progress: Progress
  samples: { at: number; bytes: number }[]
}

const sampleMs = 500
const samplesKept = 20

const verbs: Record<Progress['phase'], string> = {
  pack: 'packing',
  verify: 'verifying',
  fetch: 'fetching',
  extract: 'extracting',
  send: 'sending',
  retry: 'retrying',
  confirm: 'waiting for confirmation',
  audit: 'auditing',
}

export function updateMeter(meter: Meter | undefined, progress: Progress, now: number): Meter {
  const last = meter?.progress
  const continues = last?.phase === progress.phase && last.cid === progress.cid && last.bytes <= progress.bytes
  const samples = meter && continues ? meter.samples : []
  if (now - (samples.at(-1)?.at ?? -Infinity) >= sampleMs) samples.push({ at: now, bytes: progress.bytes })
  if (samples.length > samplesKept) samples.shift()
  return { progress, samples }
}

/** Without a layout, the line has no bar and no padding. */
export function meterLine(meter: Meter, now: number, layout?: { nameWidth: number; barWidth: number }): string {
  const { phase, provider, bytes, total } = meter.progress
  const parts = provider ? [layout ? provider.padEnd(layout.nameWidth) : `${provider}:`] : []
  const sent = phase === 'send' && total !== undefined && bytes >= total
  parts.push(sent ? `sent ${formatSize(bytes)}` : verbs[phase])
  if (sent || phase === 'confirm') return parts.join(' ')

  if (total) {
    const fraction = Math.min(1, bytes / total)
    if (layout && layout.barWidth >= 5) {
      parts.push(`[${'#'.repeat(Math.floor(fraction * layout.barWidth)).padEnd(layout.barWidth, '-')}]`)
    }
    parts.push(`${Math.floor(fraction * 100)}%`.padStart(layout ? 4 : 0))
  }
  const facts = [total ? `${formatSize(bytes)} of ${formatSize(total)}` : formatSize(bytes)]
  const [first] = meter.samples
  if (first && now - first.at >= sampleMs && bytes > first.bytes) {
    const bytesPerMs = (bytes - first.bytes) / (now - first.at)
    facts.push(`${formatSize(bytesPerMs * 1000)}/s`)
    if (total && total > bytes) facts.push(`${formatDuration(Math.max(1000, (total - bytes) / bytesPerMs))} left`)
  }
  return [...parts, facts.join(', ')].join(' ')
}
