import { looksLikeKey, secretsIn, secretsInUrl } from '../net/secrets.ts'
import { typeNamed } from '../providers/adapters/registry.ts'
import { tryParseCid } from '../util/cid.ts'
import { isRecord } from '../util/documents/problem.ts'
import { usesVariable } from './expand.ts'

const secretKey = /^(token|password|secret|secretAccessKey|sessionToken|jwt|key)$/i
const urlWithPassword = /^[a-z\d+.-]+:\/\/[^/@]*:[^/@]+@/i

function urlHoldsKey(text: string): boolean {
  if (!/^(https?|postgres(ql)?):/i.test(text) || !URL.canParse(text)) return false
  const { username, searchParams } = new URL(text)
  const parts = [username, ...secretsInUrl(text)]
  return secretsIn(searchParams).length > 0 || parts.some((part) => looksLikeKey(part) && !tryParseCid(part))
}

/** Whether a secret is written out in these settings, rather than left to a variable. */
export function holdsSecrets(value: unknown, isSecret = false): boolean {
  if (typeof value !== 'object') {
    const text = String(value)
    return text !== '' && !usesVariable(text) && (isSecret || urlWithPassword.test(text) || urlHoldsKey(text))
  }
  const declared = (isRecord(value) && typeNamed(value.type)?.secrets) || []
  return Object.entries(value ?? {}).some(([key, child]) =>
    holdsSecrets(child, isSecret || declared.includes(key) || secretKey.test(key)),
  )
}
