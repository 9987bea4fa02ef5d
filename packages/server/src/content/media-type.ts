import mime from 'mime'

export const sniffLength = 512

const signatures: [RegExp, string][] = [
  [/^\x89PNG\r\n/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^GIF8[79]a/, 'image/gif'],
  [/^RIFF....WEBP/s, 'image/webp'],
  [/^RIFF....WAVE/s, 'audio/wav'],
  [/^....ftypavi[fs]/s, 'image/avif'],
  [/^....ftyp(?:iso|mp4|avc|M4V|dash)/s, 'video/mp4'],
  [/^.E\xdf\xa3/s, 'video/webm'],
  [/^OggS\0/, 'application/ogg'],
  [/^ID3\p{Cc}/u, 'audio/mpeg'],
  [/^%PDF-/, 'application/pdf'],
  [/^PK\p{Cc}{2}/u, 'application/zip'],
  [/^\p{Cc}\x8b\p{Cc}/u, 'application/gzip'],
  [/^\0asm/, 'application/wasm'],
]

const textSignatures: [RegExp, string][] = [
  [/^\s*<(?:!doctype html|html|head|body|script|title|h1|div|p)[\s>]/i, 'text/html; charset=utf-8'],
  [/^\s*(?:<[?!][^>]*>\s*)*<svg[\s>]/, 'image/svg+xml'],
  [/^\s*<\?xml\s/, 'application/xml'],
  [/^\s*(?:\{\s*["}]|\[\s*[{"])/, 'application/json'],
]

export function typeByName(name: string): string | undefined {
  const type = name.includes('.') ? mime.getType(name) : null
  return type?.startsWith('text/') ? `${type}; charset=utf-8` : (type ?? undefined)
}

function asText(bytes: Uint8Array): string | undefined {
  try {
    // As a stream, so that a character which the sample cuts in two is no error.
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true })
    return /[^\P{Cc}\t\n\f\r]/u.test(text) ? undefined : text
  } catch {
    return undefined
  }
}

/** The type of content that has no name, going by its first bytes. */
export function typeByContent(bytes: Uint8Array): string {
  const sample = Buffer.from(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, sniffLength))
  const latin1 = sample.toString('latin1')
  const known = signatures.find(([pattern]) => pattern.test(latin1))
  if (known) return known[1]
  const text = /^[ -~\t\n\f\r]*$/.test(latin1) ? latin1 : asText(sample)
  if (text === undefined) return 'application/octet-stream'
  return textSignatures.find(([pattern]) => pattern.test(text))?.[1] ?? 'text/plain; charset=utf-8'
}
