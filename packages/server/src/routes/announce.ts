// What makes the server a provider: its IPNI chain for indexers, and a router that knows only itself.
import { CarpinError } from '@carpin/core'
import type { ServerContext } from '../context/context.ts'
import type { RouteGroup } from '../http/route.ts'

const ndjson = 'application/x-ndjson'

export function announceRoutes({ announced }: ServerContext): RouteGroup {
  function host(): NonNullable<typeof announced> {
    if (announced) return announced
    throw new CarpinError('not_found', 'This server announces nothing', {
      hint: 'Set server.publicUrl and server.publicReads.',
    })
  }
  return {
    name: 'Announcing',
    routes: [
      {
        methods: ['GET', 'HEAD'],
        path: '/ipni/v1/ad/:name',
        access: 'read',
        readsContent: true,
        anyOrigin: true,
        summary: "Read the server's IPNI chain: `head`, or the CID of an advertisement or a chunk",
        responses: { 200: 'The block, in dag-json.', 404: 'There is no such block, or the server announces nothing.' },
        async handle({ params }, reply) {
          const { name } = params as { name: string }
          reply.header('cache-control', 'no-store')
          const bytes = await host().read(name)
          if (!bytes) throw new CarpinError('not_found', `The server's IPNI chain has no ${name.slice(0, 200)}`)
          if (name !== 'head') reply.header('cache-control', 'public, max-age=29030400, immutable')
          return reply.type('application/json').send(Buffer.from(bytes))
        },
      },
      {
        methods: ['GET'],
        path: '/routing/v1/providers/:cid',
        access: 'read',
        readsContent: true,
        anyOrigin: true,
        summary: 'Ask whether the server provides a block',
        responses: {
          200: "`Providers`, with the server's own record or none. Accept can ask for NDJSON.",
          404: 'The server announces nothing.',
        },
        async handle({ params, headers }, reply) {
          const records = await host().providersOf((params as { cid: string }).cid)
          reply.header('vary', 'Accept').header('cache-control', `public, max-age=${records.length > 0 ? 300 : 15}`)
          if (!headers.accept?.includes(ndjson)) return { Providers: records }
          return reply.type(ndjson).send(Buffer.from(records.map((record) => `${JSON.stringify(record)}\n`).join('')))
        },
      },
    ],
  }
}
