import { median } from './measure.js'
import { formatMemory, formatRatio, formatSeconds } from './report.js'

/** The median, and in brackets the least and the most: `0.42 s (0.40–0.45)`. A unit that all share stands once. */
export function spread(values, format = formatSeconds) {
  const middle = format(median(values))
  if (values.length === 1) return middle
  const unit = / \D+$/.exec(middle)?.[0] ?? ''
  const ends = [Math.min(...values), Math.max(...values)].map(format)
  const shared = ends.every((end) => end.endsWith(unit))
  return `${middle} (${ends.map((end) => (shared ? end.replace(unit, '') : end)).join('–')})`
}

/** One of `interleave`'s results: its time, with the spread. */
export const timeCell = ({ samples }) => spread(samples.map(({ seconds }) => seconds))

/** The same, and its highest peak of memory. */
export const timeAndMemoryCell = (result) => `${timeCell(result)}, ${formatMemory(result.peakBytes)}`

/** The median time of one over that of the other. */
export const ratioCell = (one, other) => formatRatio(one.seconds / other.seconds)

/** Of requests that are alike, only the slowest goes on the page. Each is `[label, values]`, and all are printed. */
export function slowestOf(label, measured, format) {
  for (const [name, values] of measured) console.error(`${name}: ${spread(values, format)}`)
  const [[, slowest]] = measured.toSorted(([, a], [, b]) => median(b) - median(a))
  return [label, spread(slowest, format)]
}
