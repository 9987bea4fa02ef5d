import type { ServerContext } from '../../context/context.ts'
import type { RouteGroup } from '../../http/route.ts'
import { bodySchema, idOf, text, unstored } from './common.ts'

const notYours = 'The caller has no such webhook.'

export function webhookRoutes({ pinner: { webhooks } }: ServerContext): RouteGroup {
  return {
    name: 'Webhooks',
    routes: [
      {
        methods: ['GET'],
        path: '/webhooks',
        access: 'read',
        summary: "List the caller's webhooks",
        responses: { 200: '`webhooks`, each with its origin and how its deliveries are going.' },
        handle: async ({ caller }) => ({ webhooks: await webhooks.list(caller.owner) }),
      },
      {
        methods: ['POST'],
        path: '/webhooks',
        access: 'pin',
        summary: "Have each change in the caller's pins posted to a URL",
        description: 'The body of an event is `{requestid, status, cid}`, signed as Standard Webhooks says.',
        json: bodySchema({ url: text }, ['url']),
        responses: {
          201: 'The webhook, with its `secret`, which is never shown again.',
          403: 'The address is private.',
        },
        handle: async ({ caller, body }, reply) =>
          unstored(reply.code(201)).send(await webhooks.create(caller.owner, (body as { url: string }).url)),
      },
      {
        methods: ['GET'],
        path: '/webhooks/:id',
        access: 'read',
        summary: 'Read a webhook',
        responses: { 200: 'Its origin, and how its deliveries are going.', 404: notYours },
        handle: (request) => webhooks.get(request.caller.owner, idOf(request)),
      },
      {
        methods: ['DELETE'],
        path: '/webhooks/:id',
        access: 'pin',
        summary: 'Remove a webhook',
        responses: { 204: 'Its waiting events go with it.', 404: notYours },
        async handle(request, reply) {
          await webhooks.remove(request.caller.owner, idOf(request))
          return reply.code(204).send()
        },
      },
    ],
  }
}
