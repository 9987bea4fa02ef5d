import type { JsonSchema } from '@carpin/core/internal'
import { defaultPageSize, maxPageSize, type PageQuery } from './listing.ts'
import { type FormatQuery, formatTypes } from './negotiate.ts'
import { type FileQuery, fileQuery } from './send-file.ts'

export interface GatewayQuery extends FormatQuery, FileQuery, PageQuery {
  pin?: boolean
}

export const gatewayQuery: Record<keyof GatewayQuery, JsonSchema> = {
  format: {
    enum: Object.keys(formatTypes),
    description:
      "One block, a CAR, a folder's listing, a key's signed record, a TAR, or a block of that codec. Accept can ask for these too.",
  },
  'dag-scope': { enum: ['all', 'entity', 'block'], description: 'How much of the DAG a CAR holds. All by default.' },
  'entity-bytes': { type: 'string', description: 'The part of a file that a CAR holds, as FROM:TO.' },
  'car-version': { type: 'string', description: 'Only 1 is served.' },
  'car-order': { type: 'string', description: 'Blocks always come depth-first.' },
  'car-dups': { type: 'string', description: 'With y, a CAR has a block again for each link to it.' },
  offset: { type: 'integer', minimum: 0, description: "How many of a folder's entries to skip." },
  limit: {
    type: 'integer',
    minimum: 1,
    maximum: maxPageSize,
    description: `Entries on one page of a listing. ${defaultPageSize} by default.`,
  },
  pin: { type: 'boolean', description: 'Pins what the path leads to. This needs the pin scope.' },
  ...fileQuery,
}

function readValue(text: string, schema: JsonSchema): string | number | boolean | undefined {
  if (Array.isArray(schema.enum)) return schema.enum.includes(text) ? text : undefined
  if (schema.type === 'boolean') return text === 'true'
  if (schema.type === 'string') return text.length <= Number(schema.maxLength ?? Infinity) ? text : undefined
  const number = /^\d{1,15}$/.test(text) ? Number(text) : Number.NaN
  return number >= Number(schema.minimum) && number <= Number(schema.maximum ?? Infinity) ? number : undefined
}

/** On its own origin a site has uses of its own for the query, so what is not valid here is left to it. */
export function siteQuery(search: string): GatewayQuery {
  const query: Record<string, unknown> = {}
  for (const [key, text] of new URLSearchParams(search)) {
    if (key === 'pin' || !Object.hasOwn(gatewayQuery, key)) continue
    query[key] = readValue(text, gatewayQuery[key as keyof GatewayQuery])
  }
  return query
}
