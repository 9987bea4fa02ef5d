// The Pinning Service API's objects.

import { STATUS_CODES } from 'node:http'
import type { CarpinError, Pin } from '@carpin/core'
import type { JsonSchema } from '@carpin/core/internal'
import type { RouteGroup } from '../../http/route.ts'
import { text } from './common.ts'

export const statuses = ['queued', 'pinning', 'pinned', 'failed'] as const

const texts = { type: 'object', additionalProperties: text }

export const pinSchema: JsonSchema = {
  type: 'object',
  required: ['cid'],
  properties: {
    cid: text,
    name: { ...text, maxLength: 255 },
    origins: { type: 'array', items: text, maxItems: 1000, description: 'The first 20 that may be dialled are kept.' },
    meta: { ...texts, maxProperties: 1000 },
  },
}

export const pinStatusSchema: JsonSchema = {
  type: 'object',
  required: ['requestid', 'status', 'created', 'pin', 'delegates'],
  properties: {
    requestid: text,
    status: { enum: [...statuses] },
    created: { ...text, format: 'date-time' },
    pin: pinSchema,
    delegates: { type: 'array', items: text, minItems: 1 },
    info: texts,
  },
}

function detailsOf({ error, copies, wantedCopies, state }: Pin): string {
  if (error !== undefined) return error
  if (wantedCopies === 0) return state === 'pinned' ? 'Stored on this server alone' : 'Waiting for the content'
  return `${copies.filter((copy) => copy.state === 'pinned').length} of ${wantedCopies} copies are pinned`
}

function infoOf(pin: Pin): Record<string, string> {
  const info: Record<string, string> = { status_details: detailsOf(pin) }
  if (pin.size > 0) info.dag_size = String(pin.size)
  if (pin.storeLoss !== undefined) info.store = `lost: ${pin.storeLoss}`
  for (const { provider, state, error } of pin.copies) info[`copy:${provider}`] = error ? `${state}: ${error}` : state
  return info
}

export function toPinStatus(pin: Pin, delegates: string[]): Record<string, unknown> {
  const { id, state, created, cid, name, origins, meta } = pin
  return {
    requestid: id,
    status: state,
    created,
    pin: { cid, ...(name && { name }), origins, meta },
    delegates,
    info: infoOf(pin),
  }
}

function format({ code, message, hint }: CarpinError, given: number): { status: number; body: unknown } {
  const isFunds = code === 'quota_exceeded'
  const reason = isFunds ? 'INSUFFICIENT_FUNDS' : (STATUS_CODES[given] ?? code).toUpperCase().replace(/\W+/g, '_')
  return { status: isFunds ? 409 : given, body: { error: { reason, details: hint ? `${message}. ${hint}` : message } } }
}

export const specErrors: NonNullable<RouteGroup['errors']> = {
  schema: {
    type: 'object',
    required: ['error'],
    properties: { error: { type: 'object', required: ['reason'], properties: { reason: text, details: text } } },
  },
  format,
}
