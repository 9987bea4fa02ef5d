import type { TokenOptions, UploadTokenOptions } from '@carpin/core'
import { scopes } from '@carpin/core/internal'
import type { ServerContext } from '../../context/context.ts'
import { bondOf, requiresToken } from '../../http/authenticate.ts'
import type { RouteGroup } from '../../http/route.ts'
import { bodySchema, idOf, text, unstored } from './common.ts'

const amount = (description: string): Record<string, unknown> => ({
  anyOf: [{ type: 'integer' }, text],
  description,
})

export function tokenRoutes(context: ServerContext): RouteGroup {
  const { pinner } = context
  return {
    name: 'Tokens',
    routes: [
      {
        methods: ['GET'],
        path: '/whoami',
        access: 'read',
        summary: 'See who the server takes you for',
        responses: { 200: '`owner`, `scopes`, `requiresToken` and, for an issued token, `token`.' },
        handle: async ({ caller }) => ({ ...caller, requiresToken: await requiresToken(context) }),
      },
      {
        methods: ['GET'],
        path: '/usage',
        access: 'read',
        summary: 'See what you have pinned, and where',
        responses: { 200: '`pins` by state, `bytes`, `quota`, and `providers` with their copies and bytes.' },
        handle: async ({ caller }) => ({ ...(await pinner.usage(caller.owner)), quota: caller.token?.quota }),
      },
      {
        methods: ['GET'],
        path: '/usage/all',
        access: 'admin',
        summary: 'See what everyone has pinned, by provider and by token',
        responses: { 200: 'As `/usage`, with `tokens`.' },
        handle: async () => ({ ...(await pinner.usage()), tokens: await pinner.tokens.list() }),
      },
      {
        methods: ['GET'],
        path: '/tokens',
        access: 'admin',
        summary: 'List the tokens',
        responses: { 200: '`tokens`, oldest first, without their secrets.' },
        handle: async () => ({ tokens: await pinner.tokens.list() }),
      },
      {
        methods: ['POST'],
        path: '/tokens',
        access: 'admin',
        summary: 'Create a token',
        description: 'From the first token on, every caller needs one.',
        json: bodySchema(
          {
            name: text,
            scopes: { type: 'array', items: { enum: [...scopes] }, description: 'read and pin by default.' },
            quota: amount('Bytes, or a size such as 10GB.'),
            rate: { ...text, description: 'Requests in a period, such as 600/m.' },
            expiresIn: amount('Milliseconds, or a duration such as 90d.'),
            announce: { type: 'boolean', description: 'Whether a server with a public URL announces its pins.' },
          },
          ['name'],
        ),
        responses: { 201: 'The token, with its `secret`, which is never shown again.', 409: 'The name is taken.' },
        async handle({ body }, reply) {
          const { name, ...options } = body as TokenOptions & { name: string }
          return unstored(reply.code(201)).send(await pinner.tokens.create(name, options))
        },
      },
      {
        methods: ['POST'],
        path: '/upload-tokens',
        access: 'pin',
        summary: 'Mint a token that is good for one upload',
        description: 'The pin is yours, and counts towards your quota. The token stops working when yours does.',
        json: bodySchema(
          {
            maxSize: amount("The most that the upload's body may hold: bytes, or a size such as 50MB."),
            expiresIn: amount('Milliseconds, or a duration of up to 24h. 15m by default.'),
            name: { ...text, description: "The pin's name. It has none by default." },
            meta: { type: 'object', additionalProperties: text },
            to: { type: 'array', items: text, description: 'Provider names. All of them by default.' },
            copies: { type: 'integer', minimum: 1 },
          },
          ['maxSize'],
        ),
        responses: { 201: '`secret`, `maxSize` and `expires`.', 429: 'You have too many unused ones.' },
        async handle({ body, caller }, reply) {
          const options = { ...(body as UploadTokenOptions), owner: caller.owner }
          const bond = caller.token ? undefined : bondOf(context.settings)
          return unstored(reply.code(201)).send(await context.intake.uploadTokens.create(options, bond))
        },
      },
      {
        methods: ['GET'],
        path: '/tokens/:id',
        access: 'admin',
        summary: 'Read a token and its usage, by its id or name',
        responses: { 200: 'The token, with `usage`.', 404: 'There is no such token.' },
        async handle(request) {
          const token = await pinner.tokens.get(idOf(request))
          return { ...token, usage: await pinner.usage(token.owner) }
        },
      },
      {
        methods: ['POST'],
        path: '/tokens/:id/rotate',
        access: 'admin',
        summary: 'Give a token a new secret',
        responses: { 200: 'The token, with its new `secret`.', 404: 'There is no such token.' },
        handle: async (request, reply) => unstored(reply).send(await pinner.tokens.rotate(idOf(request))),
      },
      {
        methods: ['DELETE'],
        path: '/tokens/:id',
        access: 'admin',
        summary: 'Revoke a token',
        responses: { 200: 'The revoked token. Its pins stay.', 404: 'There is no such token.' },
        handle: (request) => pinner.tokens.revoke(idOf(request)),
      },
    ],
  }
}
