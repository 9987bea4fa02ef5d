import { isRecord } from '../documents/problem.ts'
import { usesVariable } from './expand.ts'
import { typeNamed } from './schema.ts'

const secretKey = /^(token|password|secret|secretAccessKey|sessionToken|jwt)$/i
const urlWithPassword = /^[a-z\d+.-]+:\/\/[^/@]*:[^/@]+@/i

/** Whether a secret is written out in these settings, rather than left to a variable. */
export function holdsSecrets(value: unknown, isSecret = false): boolean {
  if (typeof value !== 'object') {
    return value !== '' && !usesVariable(String(value)) && (isSecret || urlWithPassword.test(String(value)))
  }
  const declared = (isRecord(value) && typeNamed(value.type)?.secrets) || []
  return Object.entries(value ?? {}).some(([key, child]) =>
    holdsSecrets(child, isSecret || declared.includes(key) || secretKey.test(key)),
  )
}
