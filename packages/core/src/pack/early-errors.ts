import type { PackInput } from './types.ts'

/**
 * A Node stream that fails before its turn to be read would end the process with an unhandled 'error' event. With a
 * listener it keeps the error, and throws it when it is read. Call this before the first `await`.
 */
export function holdStreamErrors(input: PackInput | readonly unknown[]): void {
  const sources = Array.isArray(input) ? input.map((entry) => entry?.content ?? entry) : [input]
  for (const source of sources) if (typeof source?.on === 'function') source.on('error', () => {})
}
