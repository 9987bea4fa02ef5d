import { CarpinError, type Pin } from '@carpin/core'
import { collect, type PinRequest } from '@carpin/core/internal'
import type { FastifyRequest } from 'fastify'
import { sendLongJson } from '../../content/send-json.ts'
import type { ServerContext } from '../../context/context.ts'
import type { Route, RouteGroup } from '../../http/route.ts'
import { idOf } from './common.ts'
import { type PinQuery, parseFilter, pinQuery } from './pin-filter.ts'
import { pinSchema, pinStatusSchema, specErrors, toPinStatus } from './pin-status.ts'

const withStatus = (description: string): Route['responses'][number] => ({
  description,
  content: { 'application/json': pinStatusSchema },
})
const resultsSchema = {
  type: 'object',
  required: ['count', 'results'],
  properties: { count: { type: 'integer' }, results: { type: 'array', items: pinStatusSchema } },
}
const notYours = 'The caller has no such pin.'
const overQuota = "The token's quota has no room for it."

export function pinRoutes(context: ServerContext): RouteGroup {
  const { pinner, intake } = context
  const { requests } = intake
  const statusOf = async (pin: Pin): Promise<unknown> => toPinStatus(pin, await requests.delegates())

  async function own(request: FastifyRequest): Promise<Pin> {
    const [pin] = await collect(pinner.list({ owner: request.caller.owner, ids: [idOf(request)] }))
    if (pin) return pin
    throw new CarpinError('not_found', `There is no pin ${JSON.stringify(idOf(request).slice(0, 100))}`)
  }

  async function* page(request: FastifyRequest): AsyncGenerator<string> {
    const query = request.query as PinQuery
    const { limit = 10 } = query
    const filter = { ...parseFilter(query), owner: request.caller.owner }
    const delegates = await requests.delegates()
    let sent = 0
    yield '{"results":['
    for await (const pin of pinner.list({ ...filter, limit })) {
      yield (sent++ > 0 ? ',' : '') + JSON.stringify(toPinStatus(pin, delegates))
    }
    yield `],"count":${sent < limit ? sent : Math.max(limit, await pinner.count(filter))}}`
  }

  return {
    name: 'Pinning Service API',
    errors: specErrors,
    routes: [
      {
        methods: ['GET'],
        path: '/pins',
        access: 'read',
        summary: "List the caller's pins, newest first",
        description: 'For the next page, pass the oldest `created` as `before`.',
        query: pinQuery,
        responses: { 200: { description: 'One page.', content: { 'application/json': resultsSchema } } },
        handle: (request, reply) => sendLongJson(context, request, reply, page(request)),
      },
      {
        methods: ['POST'],
        path: '/pins',
        access: 'pin',
        summary: 'Ask for a CID to be fetched and pinned',
        json: pinSchema,
        responses: { 202: withStatus('The request is recorded.'), 409: overQuota },
        async handle({ caller, body }, reply) {
          const pin = await requests.add(caller.owner, body as PinRequest)
          return reply.code(202).send(await statusOf(pin))
        },
      },
      {
        methods: ['GET'],
        path: '/pins/:id',
        access: 'read',
        summary: "Read a pin's status",
        responses: { 200: withStatus('`info` has a `copy:PROVIDER` entry for each copy.'), 404: notYours },
        handle: async (request) => statusOf(await own(request)),
      },
      {
        methods: ['POST'],
        path: '/pins/:id',
        access: 'pin',
        summary: 'Replace a pin',
        description: 'The old content is kept until the new is pinned.',
        json: pinSchema,
        responses: { 202: withStatus('The new pin, which has a new id.'), 404: notYours, 409: overQuota },
        async handle(request, reply) {
          const pin = await requests.replace(request.caller.owner, idOf(request), request.body as PinRequest)
          return reply.code(202).send(await statusOf(pin))
        },
      },
      {
        methods: ['DELETE'],
        path: '/pins/:id',
        access: 'pin',
        summary: 'Remove a pin',
        responses: { 202: 'It is removed. Copies that no other pin wants will follow.', 404: notYours },
        async handle(request, reply) {
          const { id, owner } = await own(request)
          await pinner.unpin({ id }, { owner, wait: false })
          return reply.code(202).send()
        },
      },
    ],
  }
}
