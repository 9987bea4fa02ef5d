import { XMLParser } from 'fast-xml-parser'

/** An element's children by name. */
export type XmlElement = Record<string, unknown>

const namedEntities: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }

function decodeEntities(text: string): string {
  return text.replace(/&(?:#x([\da-f]{1,6})|#(\d{1,7})|(amp|lt|gt|quot|apos));/gi, (whole, hex, decimal, name) => {
    if (name) return namedEntities[name] ?? whole
    const point = hex ? Number.parseInt(hex, 16) : Number(decimal)
    return point <= 0x10ffff ? String.fromCodePoint(point) : whole
  })
}

// Values stay text, as a key may look like a number. The parser's own entity handling would expand a DOCTYPE's.
const parser = new XMLParser({ parseTagValue: false, trimValues: false, processEntities: false, removeNSPrefix: true })

const isElement = (value: unknown): value is XmlElement =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** The document's root, if it is well formed and has this name. */
export function parseXml(text: string, rootName: string): XmlElement | undefined {
  try {
    // S3 sends white space ahead of a slow answer.
    const root: unknown = parser.parse(text.trim(), true)[rootName]
    return isElement(root) ? root : undefined
  } catch {
    return undefined
  }
}

export function textOf(parent: XmlElement | undefined, name: string): string | undefined {
  const value = parent?.[name]
  return typeof value === 'string' ? decodeEntities(value) : undefined
}

export const elementsOf = (parent: XmlElement, name: string): XmlElement[] => [parent[name]].flat().filter(isElement)

export const escapeXml = (text: string): string => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)
