import type { JsonSchema } from '@carpin/core/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'

export const text = { type: 'string' }

export function bodySchema(properties: Record<string, JsonSchema>, required: string[] = []): JsonSchema {
  return { type: 'object', properties, required, propertyNames: { enum: Object.keys(properties) } }
}

export const idOf = (request: FastifyRequest): string => (request.params as { id: string }).id

/** For a reply that holds a secret. */
export const unstored = (reply: FastifyReply): FastifyReply => reply.header('cache-control', 'no-store')
