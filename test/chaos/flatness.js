// The rule that a soak must keep.

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]
const allowedGrowth = { rss: (before) => before * 0.1, handles: () => 8 }

/**
 * The first quarter of the samples is warm-up. From the second quarter's median to the last one's, resident memory
 * may grow by a tenth and open handles by 8.
 */
export function judgeFlatness(samples) {
  const quarter = (n) => samples.slice((samples.length * n) >> 2, (samples.length * (n + 1)) >> 2)
  const judge = (key) => {
    const quarters = [0, 1, 2, 3].map((n) => median(quarter(n).map((sample) => sample[key])))
    return { quarters, isFlat: quarters[3] - quarters[1] <= allowedGrowth[key](quarters[1]) }
  }
  return { rss: judge('rss'), handles: judge('handles') }
}
