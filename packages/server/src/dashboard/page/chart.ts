import type { HistoryPoint } from '@carpin/core/internal'
import { h, svg } from './dom.ts'
import { size } from './format.ts'

const series = [
  { key: 'providerBytes', label: 'At providers', class: 'first' },
  { key: 'storeBytes', label: 'In the store', class: 'second' },
] as const

/** The lines stretch to the page's width, so the labels are text beside them rather than part of the drawing. */
export function storageChart(points: HistoryPoint[]): HTMLElement {
  const times = points.map(({ time }) => Date.parse(time))
  const [start = 0, end = 0] = [times[0], times.at(-1)]
  const most = Math.max(1000, ...points.flatMap((point) => series.map(({ key }) => point[key])))
  const magnitude = 10 ** Math.floor(Math.log10(most))
  const top = Math.ceil(most / magnitude) * magnitude
  const x = (index: number): string => ((((times[index] ?? 0) - start) / Math.max(1, end - start)) * 100).toFixed(2)
  const y = (bytes: number): string => (100 - (bytes / top) * 100).toFixed(2)
  const lines = series.flatMap(({ key, class: tone }) => {
    const line = points.map((point, index) => `${x(index)},${y(point[key])}`).join(' ')
    return [
      svg('polygon', { class: tone, points: `0,100 ${line} 100,100` }),
      svg('polyline', { class: tone, points: line }),
    ]
  })
  const date = new Intl.DateTimeFormat(
    undefined,
    end - start > 172_800_000 ? { dateStyle: 'medium' } : { weekday: 'short', hour: 'numeric', minute: 'numeric' },
  )
  const latest = series.map(({ key, label, class: tone }) =>
    h('span', { class: tone }, `${label}: ${size(points.at(-1)?.[key] ?? 0)}`),
  )
  return h(
    'figure',
    { class: 'chart' },
    h('div', { class: 'y', 'aria-hidden': 'true' }, ...[top, top / 2, 0].map((bytes) => h('span', {}, size(bytes)))),
    svg(
      'svg',
      { viewBox: '0 0 100 100', preserveAspectRatio: 'none', role: 'img', 'aria-label': 'Storage over time' },
      ...[0, 50, 100].map((level) => svg('line', { x2: 100, y1: level, y2: level })),
      ...lines,
    ),
    h('div', { class: 'x' }, h('span', {}, date.format(start)), h('span', {}, 'now')),
    h('figcaption', {}, ...latest),
  )
}
