/**
 * `{ ...base, ...more }`, for what every request runs. In Node 20 a literal that begins with a spread and then adds
 * keys makes new shapes each time, which costs ten times as much, and slows all who read the result.
 */
export function merged<Base extends object, More extends object>(
  base: Base,
  more: More,
): Omit<Base, keyof More> & More {
  return Object.assign({}, base, more)
}
