// For the tests of docs/limits.md. Those that need a memory cap are in ../chaos.
import { expect } from 'vitest'

export const MiB = 2 ** 20
export const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))
export const nested = (levels, wrap, end) => Array.from({ length: levels }).reduce(wrap, end)

/** `attempt(amount)` must work at the limit, and throw `refusal` at `past`. Gives what it gave at the limit. */
export async function atLimit(limit, refusal, attempt, past = limit + 1) {
  const result = await attempt(limit)
  await expect(async () => attempt(past)).rejects.toThrow(refusal)
  return result
}

/** Gives the body of a reply that is a success, and throws any other. */
export async function accepted(reply) {
  const { status, text, body = text } = await reply
  if (status >= 300) throw new Error(`${status} ${text ?? JSON.stringify(body)}`)
  return body
}
