import { percentEncoded } from '../util/percent.ts'

const secretName = /auth|cookie|token|secret|passw|api-?_?key|credential/i
const longestExcerpt = 300

export const basicAuth = (username: string, password: string): string =>
  `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`

/** The credentials among headers or query parameters, in each form that a server might echo them. */
export function secretsIn(fields: Iterable<[string, string]>): string[] {
  return [...fields].flatMap(([name, value]) => {
    if (!secretName.test(name) || !value) return []
    const [, scheme, token = value] = /^(Basic|Bearer) (.+)$/i.exec(value) ?? []
    if (scheme?.toLowerCase() !== 'basic') return [token]
    const pair = Buffer.from(token, 'base64').toString()
    return [token, pair, pair.slice(pair.indexOf(':') + 1) || pair.slice(0, -1)]
  })
}

/** Whether a URL's path segment or query value reads as a key, which services put in either. A CID does too. */
export const looksLikeKey = (text: string): boolean => /^(?=.*\d)[\w.~+=%-]{16,}$/.test(text)

/** All that may be a key in a URL that was configured, whatever its name, as it is sent and as it is decoded. */
export function secretsInUrl(address: string): string[] {
  if (!URL.canParse(address)) return []
  const { pathname, search, searchParams } = new URL(address)
  const parts = [...pathname.split('/'), ...search.split(/[?&](?:[^&=]*=)?/), ...searchParams.values()]
  return parts.filter((part) => part.length >= 8)
}

/** Makes text from the other side fit for a message: one short line, with no secret and no control character. */
export function excerpt(text: string, secrets: readonly string[] = []): string {
  const forms = secrets.flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1), percentEncoded(secret)])
  let clean = text
  for (const form of forms.filter(Boolean).sort((a, b) => b.length - a.length)) {
    // A secret of a few letters is hidden only where it stands alone, or it would eat into every word.
    clean = /^\w{1,5}$/.test(form)
      ? clean.replace(new RegExp(`\\b${form}\\b`, 'g'), '***')
      : clean.replaceAll(form, '***')
  }
  clean = clean
    .slice(0, longestExcerpt * 20)
    .replace(/:\/\/[^/\s]*@/g, '://')
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
    .trim()
  return clean.length > longestExcerpt ? `${clean.slice(0, longestExcerpt)}...` : clean
}
