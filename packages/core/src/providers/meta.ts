// A pin's meta on its way between providers, each of which has its own room for it.

type Meta = Record<string, string>

/** carpin's own marks on a copy say nothing at another provider. */
const ownKey = /^carpin_(?:root|copy|stamp|upload)$/

/** What a provider keeps with a pin, as text. Undefined for nothing. */
export function readMeta(given: unknown): Meta | undefined {
  const entries = Object.entries(typeof given === 'object' && given ? given : {})
    .filter(([key, value]) => value !== null && !ownKey.test(key))
    .map(([key, value]) => [key, typeof value === 'string' ? value : JSON.stringify(value)])
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

/** The first entries that fit. A provider would refuse the whole pin over one too many. */
export function fitMeta(meta: Meta | undefined, room: { entries: number; bytes: number }): Meta | undefined {
  const kept: [string, string][] = []
  let { bytes } = room
  for (const entry of Object.entries(meta ?? {})) {
    const size = Buffer.byteLength(JSON.stringify(entry))
    if (size > bytes || kept.length === room.entries) continue
    bytes -= size
    kept.push(entry)
  }
  return readMeta(Object.fromEntries(kept))
}
