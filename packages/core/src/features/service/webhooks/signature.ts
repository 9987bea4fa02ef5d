// Signs as the Standard Webhooks specification says, so that its libraries can verify.
import { createHmac } from 'node:crypto'
import type { ServiceKey } from '../key.ts'

const signingKey = (key: ServiceKey, webhookId: string): Buffer => key.derive(`webhook ${webhookId}`)

export const secretOf = (key: ServiceKey, webhookId: string): string =>
  `whsec_${signingKey(key, webhookId).toString('base64')}`

export function signedHeaders(
  key: ServiceKey,
  webhookId: string,
  eventId: string,
  body: string,
): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000))
  const signature = createHmac('sha256', signingKey(key, webhookId)).update(`${eventId}.${timestamp}.${body}`)
  return {
    'content-type': 'application/json',
    'webhook-id': eventId,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${signature.digest('base64')}`,
  }
}
