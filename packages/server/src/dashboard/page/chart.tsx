import type { HistoryPoint } from '@carpin/core/internal'
import type { VNode } from 'preact'
import { size } from './format.ts'

const series = [
  { key: 'providerBytes', label: 'At providers', tone: 'first' },
  { key: 'storeBytes', label: 'In the store', tone: 'second' },
] as const

/** The lines stretch to the page's width, so the labels are text beside them rather than part of the drawing. */
export function StorageChart({ points }: { points: HistoryPoint[] }): VNode {
  const times = points.map(({ time }) => Date.parse(time))
  const [start = 0, end = 0] = [times[0], times.at(-1)]
  const most = Math.max(1000, ...points.flatMap((point) => series.map(({ key }) => point[key])))
  const magnitude = 10 ** Math.floor(Math.log10(most))
  const top = Math.ceil(most / magnitude) * magnitude
  const x = (index: number): string => ((((times[index] ?? 0) - start) / Math.max(1, end - start)) * 100).toFixed(2)
  const y = (bytes: number): string => (100 - (bytes / top) * 100).toFixed(2)
  const date = new Intl.DateTimeFormat(
    undefined,
    end - start > 172_800_000 ? { dateStyle: 'medium' } : { weekday: 'short', hour: 'numeric', minute: 'numeric' },
  )
  return (
    <figure class="chart">
      <div class="y" aria-hidden="true">
        {[top, top / 2, 0].map((bytes) => (
          <span>{size(bytes)}</span>
        ))}
      </div>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label="Storage over time">
        {[0, 50, 100].map((level) => (
          <line x2={100} y1={level} y2={level} />
        ))}
        {series.map(({ key, tone }) => {
          const line = points.map((point, index) => `${x(index)},${y(point[key])}`).join(' ')
          return (
            <g class={tone}>
              <polygon points={`0,100 ${line} 100,100`} />
              <polyline points={line} />
            </g>
          )
        })}
      </svg>
      <div class="x">
        <span>{date.format(start)}</span>
        <span>now</span>
      </div>
      <figcaption>
        {series.map(({ key, label, tone }) => (
          <span class={tone}>{`${label}: ${size(points.at(-1)?.[key] ?? 0)}`}</span>
        ))}
      </figcaption>
    </figure>
  )
}
