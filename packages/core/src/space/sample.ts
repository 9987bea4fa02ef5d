// The draws come from the system's secure generator, so a provider cannot know which blocks it need not keep.
import { randomInt } from 'node:crypto'

/** Block numbers: the root's, and `sample` others, each as likely as any and none twice. All, if there are no more. */
export function* drawBlocks(count: number, sample: number): Generator<number> {
  if (sample >= count - 1) {
    for (let number = 0; number < count; number++) yield number
    return
  }
  const drawn = new Set([0])
  // Floyd's way needs one draw for each.
  for (let limit = count - sample + 1; limit <= count; limit++) {
    const number = randomInt(1, limit)
    drawn.add(drawn.has(number) ? limit - 1 : number)
  }
  yield* drawn
}

/** Shares `draws` among links by their weights. While there are enough, each link gets at least one. */
export function shareDraws(weights: number[], draws: number): number[] {
  if (draws === Infinity) return weights.map(() => Infinity)
  const shares = weights.map(() => 0)
  let total = 0
  const ends = weights.map((weight) => {
    total += Math.max(1, weight)
    return total
  })
  for (let draw = 0; draw < draws && weights.length > 0; draw++) {
    const point = (randomInt(2 ** 47) / 2 ** 47) * total
    let [low, high] = [0, ends.length - 1]
    while (low < high) {
      const middle = (low + high) >> 1
      if (point < (ends[middle] as number)) high = middle
      else low = middle + 1
    }
    shares[low] = (shares[low] as number) + 1
  }
  return draws >= weights.length ? shares.map((share) => Math.max(1, share)) : shares
}
