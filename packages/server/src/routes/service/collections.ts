import type { CollectionMember } from '@carpin/core'
import { maxMembers } from '@carpin/core/internal'
import { sendChanged, sendWholeJson } from '../../content/send-json.ts'
import type { ServerContext } from '../../context/context.ts'
import type { RouteGroup } from '../../http/route.ts'
import { PackingTurn } from '../../uploads/packing-turn.ts'
import { bodySchema, idOf, text } from './common.ts'

type Member = string | CollectionMember

const pins = {
  type: 'array',
  maxItems: 1000,
  description: "Pins' ids, each perhaps with the name that it has in the folder.",
  items: { anyOf: [text, bodySchema({ pin: text, name: text }, ['pin'])] },
}
const notYours = 'The caller has no such collection, or no such pin.'
const whole = 'The collection, with its `entries` and the `cid` of their folder.'

const membersOf = (given: Member[] = []): CollectionMember[] =>
  given.map((member) => (typeof member === 'string' ? { pin: member } : member))

export function collectionRoutes(context: ServerContext): RouteGroup {
  const { collections } = context.pinner
  return {
    name: 'Collections',
    routes: [
      {
        methods: ['GET'],
        path: '/collections',
        access: 'read',
        summary: "List the caller's collections",
        responses: { 200: '`collections`, without their entries.' },
        handle: ({ caller }, reply) =>
          sendWholeJson(context, reply, async () => ({ collections: await collections.list(caller.owner) })),
      },
      {
        methods: ['POST'],
        path: '/collections',
        access: 'pin',
        summary: 'Create a collection',
        json: bodySchema({ name: text, pins }, ['name']),
        responses: { 201: whole, 404: notYours, 409: 'The name is taken.' },
        handle({ caller, body }, reply) {
          const { name, pins } = body as { name: string; pins?: Member[] }
          const members = membersOf(pins)
          return sendChanged(context, reply.code(201), members.length, () =>
            collections.create(caller.owner, name, members),
          )
        },
      },
      {
        methods: ['GET'],
        path: '/collections/:id',
        access: 'read',
        summary: 'Read a collection',
        responses: { 200: whole, 404: notYours },
        handle: (request, reply) =>
          sendWholeJson(context, reply, () => collections.get(request.caller.owner, idOf(request))),
      },
      {
        methods: ['DELETE'],
        path: '/collections/:id',
        access: 'pin',
        summary: 'Remove a collection',
        responses: { 204: 'Its pins stay.', 404: notYours },
        async handle(request, reply) {
          await collections.remove(request.caller.owner, idOf(request))
          return reply.code(204).send()
        },
      },
      {
        methods: ['POST'],
        path: '/collections/:id/entries',
        access: 'pin',
        summary: 'Add pins to a collection',
        json: bodySchema({ pins }, ['pins']),
        responses: { 200: whole, 404: notYours },
        handle(request, reply) {
          const members = membersOf((request.body as { pins: Member[] }).pins)
          return sendChanged(context, reply, maxMembers, () =>
            collections.addEntries(request.caller.owner, idOf(request), members),
          )
        },
      },
      {
        methods: ['DELETE'],
        path: '/collections/:id/entries/:pin',
        access: 'pin',
        summary: 'Take a pin out of a collection',
        responses: { 204: 'The pin stays.', 404: notYours },
        async handle(request, reply) {
          await collections.removeEntry(request.caller.owner, idOf(request), (request.params as { pin: string }).pin)
          return reply.code(204).send()
        },
      },
      {
        methods: ['POST'],
        path: '/collections/:id/pin',
        access: 'pin',
        summary: "Pin a collection's folder, so that its CID can be read",
        responses: { 202: "The pin's `id`, `cid` and `state`. It replaces the last one.", 404: notYours },
        async handle(request, reply) {
          const { id, cid, state } = await context.activity.transfer('upload', async (transfer) => {
            const options = { signal: transfer.signal, onProgress: transfer.progressed }
            const turn = new PackingTurn(context.activity.collectionTurns, transfer)
            await turn.take()
            return collections.pin(request.caller.owner, idOf(request), options).finally(() => turn.end())
          })
          return reply.code(202).send({ id, cid, state })
        },
      },
    ],
  }
}
