import { CarpinError, computeCid, type Pin, profileNames } from '@carpin/core'
import type { JsonSchema, UploadGrant } from '@carpin/core/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ServerContext } from '../context/context.ts'
import { mediaType } from '../http/body.ts'
import { spacedJson, timeoutMessage } from '../http/errors.ts'
import type { RouteGroup } from '../http/route.ts'
import { entriesOf, isMultipart, partsOf } from '../uploads/parts.ts'
import { pinUpload, type UploadKind, type UploadQuery } from '../uploads/pin-parts.ts'
import { text } from './service/common.ts'

const carTypes = ['application/vnd.ipld.car', 'application/car']

function kindOf(request: FastifyRequest): UploadKind {
  const { folder, car = carTypes.includes(mediaType(request.raw)) } = request.query as UploadQuery
  if (!folder) return car ? 'cars' : 'files'
  if (!car && isMultipart(request.raw)) return 'folder'
  throw new CarpinError('invalid_argument', 'folder=true needs a multipart body of files, named by their paths')
}

/** One object stands alone, as ipfs-pinner writes it. Several get a line each. */
function sendLines(reply: FastifyReply, status: number, objects: Record<string, unknown>[]): FastifyReply {
  const lines = objects.map(spacedJson)
  if (lines.length === 1) return reply.code(status).type('application/json; charset=utf-8').send(lines[0])
  return reply
    .code(status)
    .type('application/x-ndjson; charset=utf-8')
    .send(`${lines.join('\n')}\n`)
}

/** Says why a pin has fewer accepted copies than it wants, if it has. */
function shortfallOf({ copies, wantedCopies }: Pin): CarpinError | undefined {
  const missing = copies.filter(({ state }) => state !== 'accepted' && state !== 'pinned')
  if (copies.length - missing.length >= wantedCopies) return undefined
  const reasons = missing.map(({ provider, state, error }) => `${provider}: ${error ?? state}`).join('; ')
  const timedOut = missing.length > 0 && missing.every(({ errorCode }) => errorCode === 'timeout')
  return new CarpinError(timedOut ? 'timeout' : 'remote_error', `Stored here, but not at every provider. ${reasons}`)
}

function describePin({ cid, id, copies }: Pin, error: CarpinError | undefined): Record<string, unknown> {
  return {
    error: error?.code === 'timeout' ? timeoutMessage : error?.message,
    code: error?.code,
    cid,
    id,
    copies: copies.map(({ provider, state, error }) => ({ provider, state, error })),
  }
}

/** Whoever holds an upload token learns nothing of the minter: not its quota, nor which content its providers have. */
async function uploadOnce(context: ServerContext, request: FastifyRequest, grant: UploadGrant): Promise<Pin[]> {
  const { profile = context.settings.profile } = request.query as UploadQuery
  try {
    return await context.intake.uploadTokens.use(grant, (want) =>
      pinUpload(context, request, kindOf(request), { ...want, name: want.name ?? '', profile, wait: false }),
    )
  } catch (error) {
    if (!(error instanceof CarpinError) || error.code !== 'quota_exceeded') throw error
    throw new CarpinError('quota_exceeded', 'Whoever minted the upload token has no room for this', { cause: error })
  }
}

async function upload(context: ServerContext, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { grant } = request.caller
  if (grant) {
    const described = (await uploadOnce(context, request, grant)).map(({ cid, id, unreachedBlocks }) => ({
      cid,
      id,
      copies: [],
      unreachedBlocks,
    }))
    return sendLines(reply, 200, described)
  }
  const { profile = context.settings.profile, wait = true, name, to, copies } = request.query as UploadQuery
  const wanted = { profile, name, copies, to: to?.split(',').filter(Boolean), wait: wait && ('accepted' as const) }
  const pins = await pinUpload(context, request, kindOf(request), wanted)
  const shortfalls = pins.map((pin) => (wait ? shortfallOf(pin) : undefined))
  request.failure = shortfalls.find(Boolean)
  const status = request.failure ? (request.failure.code === 'timeout' ? 504 : 502) : 200
  const described = pins.map((pin, index) => ({
    ...describePin(pin, shortfalls[index]),
    unreachedBlocks: pin.unreachedBlocks,
  }))
  return sendLines(reply, status, described)
}

async function cid(context: ServerContext, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { settings, activity } = context
  const { profile = settings.profile } = request.query as UploadQuery
  const kind = kindOf(request)
  if (kind === 'cars') {
    throw new CarpinError('unsupported', 'A CAR names its own root', { hint: 'Send it to /upload, or add car=false.' })
  }
  const roots = await activity.transfer('upload', async (transfer) => {
    const parts = partsOf(request.raw, settings, transfer)
    const options = { profile, signal: transfer.signal, onProgress: transfer.progressed }
    if (kind === 'folder') return [await computeCid({ entries: entriesOf(parts) }, { ...options, hidden: true })]
    const found = []
    for await (const { content } of parts) found.push(await computeCid(content, options))
    return found
  })
  const described = roots.map((root) => ({ cid: root.toString() }))
  return sendLines(reply, 200, described)
}

const binary = { ...text, format: 'binary' }
const accepts = {
  'multipart/form-data': { type: 'object', properties: { filedata: binary }, additionalProperties: binary },
  'application/octet-stream': binary,
}
const packQuery: Record<string, JsonSchema> = {
  profile: { enum: [...profileNames], description: "How content is packed. The server's profile by default." },
  folder: { type: 'boolean', description: 'Makes one folder of the parts, whose file names are their paths.' },
  car: { type: 'boolean', description: 'Whether the body, or each part, is a CAR. By default the Content-Type says.' },
}
const copySchema = { type: 'object', properties: { provider: text, state: text, error: text } }
const linesOf = (properties: Record<string, JsonSchema>): Record<string, JsonSchema> => ({
  'application/json': { type: 'object', required: ['cid'], properties },
  'application/x-ndjson': { type: 'string', description: 'One such object a line, in the order of the parts.' },
})

export function uploadRoutes(context: ServerContext): RouteGroup {
  return {
    name: 'Uploads',
    routes: [
      {
        methods: ['POST', 'PUT'],
        path: '/upload',
        access: 'pin',
        takesUploadToken: true,
        summary: 'Pin files, a folder or a CAR',
        description:
          'Every file part counts, whatever its field. The content is on disk before the reply. With an upload token it takes one file or CAR, and `wait`, `name`, `to` and `copies` have no effect.',
        query: {
          ...packQuery,
          wait: { type: 'boolean', description: 'With false, answers before any provider has the content.' },
          name: { type: 'string', maxLength: 255, description: "The pin's name. The file's name by default." },
          to: { type: 'string', description: 'Provider names, separated by commas. All of them by default.' },
          copies: { type: 'integer', minimum: 1, description: 'How many of the providers should hold it.' },
        },
        accepts: { ...accepts, 'application/vnd.ipld.car': binary },
        responses: {
          200: {
            description: 'The wanted providers have accepted it.',
            content: linesOf({ cid: text, id: text, copies: { type: 'array', items: copySchema } }),
          },
          413: 'The body is past a limit.',
          502: 'It is stored, and a wanted provider has not taken it. The reply has `cid` and `copies` too.',
          504: 'The client or a provider stalled.',
          507: 'The disk is full.',
        },
        handle: (request, reply) => upload(context, request, reply),
      },
      {
        methods: ['POST', 'PUT'],
        path: '/cid',
        access: 'read',
        summary: 'Compute the CID that /upload would give, storing nothing',
        query: packQuery,
        accepts,
        responses: {
          200: { description: 'The root.', content: linesOf({ cid: text }) },
          413: 'The body is past a limit.',
        },
        handle: (request, reply) => cid(context, request, reply),
      },
    ],
  }
}
