import type { JsonSchema } from '@carpin/core/internal'
import { answerContent } from '../content/answer.ts'
import { defaultPageSize, maxPageSize } from '../content/listing.ts'
import { fileQuery } from '../content/send-file.ts'
import type { ServerContext } from '../context/context.ts'
import type { Route, RouteGroup } from '../http/route.ts'

export const gatewayQuery: Record<string, JsonSchema> = {
  format: {
    enum: ['raw', 'car', 'json', 'ipns-record'],
    description: "One block, a CAR, a folder's listing or a key's signed record. Accept can ask for these too.",
  },
  'dag-scope': { enum: ['all', 'entity', 'block'], description: 'How much of the DAG a CAR holds. All by default.' },
  'entity-bytes': { type: 'string', description: 'The part of a file that a CAR holds, as FROM:TO.' },
  'car-version': { type: 'string', description: 'Only 1 is served.' },
  'car-order': { type: 'string', description: 'Blocks always come depth-first.' },
  'car-dups': { type: 'string', description: 'Only n is served.' },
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

export function gatewayRoutes(context: ServerContext): RouteGroup {
  const route = (space: 'ipfs' | 'ipns', summary: string): Route => ({
    methods: ['GET', 'HEAD'],
    path: `/${space}/*`,
    access: 'read',
    readsContent: true,
    anyOrigin: true,
    summary,
    description:
      'Serves stored content, unless the server is set to fetch. A folder gives its index.html or a listing.',
    query: gatewayQuery,
    responses: {
      200: 'The file, listing, block or CAR.',
      206: 'The range that was asked for.',
      301: "A folder's URL ends in a slash.",
      304: 'The client has it already.',
      404: 'The content is not here, or the path does not exist.',
      406: 'That kind of CAR is not served.',
      412: 'It is not in the store, and the request said only-if-cached.',
      416: 'The range lies outside the file.',
    },
    handle: (request, reply) => answerContent(context, request, reply, { path: request.url }),
  })
  return {
    name: 'Gateway',
    routes: [
      route('ipfs', 'Read a CID, or a path below one'),
      route('ipns', 'Read an IPNS, DNSLink or ENS name, or a path below one'),
    ],
  }
}
