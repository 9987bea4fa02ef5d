// A walk, a list of blocks and a parsed block grow with the content, which nobody can know beforehand. A server shares
// its memory between callers, so it is asked as they grow, and may refuse.

type Guard = (bytes: number) => void

let guard: Guard | undefined

export function setMemoryGuard(given: Guard | undefined): void {
  guard = given
}

/** Throws `busy` if a server in this process cannot spare so much more. */
export function requireMemory(bytes: number): void {
  guard?.(bytes)
}

/** What JSON takes once it is parsed, when each value is an object, however short. */
export function weightOfJson(text: string): number {
  let values = 1
  for (const start of ',[{') for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at + 1)) values++
  return 2 * text.length + 48 * values
}

export function requireMemoryForJson(text: string): void {
  if (guard && text.length > 2 ** 16) guard(weightOfJson(text))
}
