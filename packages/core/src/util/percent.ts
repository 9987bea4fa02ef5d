/** Takes any text, even one with half of a surrogate pair. */
export const percentEncoded = (text: string): string =>
  encodeURIComponent(new TextDecoder('utf-8', { ignoreBOM: true }).decode(new TextEncoder().encode(text)))

/** Text that is not valid percent-encoding is left as it is. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}
