import { answerContent } from '../content/answer.ts'
import { gatewayQuery } from '../content/query.ts'
import type { ServerContext } from '../context/context.ts'
import type { Route, RouteGroup } from '../http/route.ts'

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
      200: 'The file, listing, block, CAR or TAR.',
      206: 'The range that was asked for.',
      301: "A folder's URL ends in a slash.",
      304: 'The client has it already.',
      404: 'The content is not here, or the path does not exist.',
      406: 'It cannot be given in that format, or that kind of CAR is not served.',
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
