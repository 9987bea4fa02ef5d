import { CarpinError, type JobInput, type JobOptions, profileNames } from '@carpin/core'
import { type JsonSchema, toCarpinError } from '@carpin/core/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { sendChanged, sendWholeJson } from '../../content/send-json.ts'
import type { ServerContext } from '../../context/context.ts'
import { PartsError } from '../../http/errors.ts'
import type { RouteGroup } from '../../http/route.ts'
import { isMultipart } from '../../uploads/parts.ts'
import { pinUpload, type UploadQuery } from '../../uploads/pin-parts.ts'
import { bodySchema, idOf, text } from './common.ts'
import { streamJob } from './job-events.ts'
import { parseTime } from './pin-filter.ts'

type JobEntry = string | { source: string; name?: string }
type JobBody = JobOptions & { source?: string; name?: string; sources?: JobEntry[] }
type FilesQuery = UploadQuery & { collection?: string }

const maxFiles = 1000
const options: Record<string, JsonSchema> = {
  name: { ...text, maxLength: 255, description: "The pin's name. The file's name by default." },
  copies: { type: 'integer', minimum: 1, description: 'How many of the providers should hold each pin.' },
  profile: { enum: [...profileNames], description: "How content is packed. The server's profile by default." },
  collection: { ...text, description: 'The id of a collection that each pin joins.' },
}
const source = { ...text, description: 'An http(s) URL, or an IPFS address.' }
const jobSchema = bodySchema({
  source,
  sources: { type: 'array', items: { anyOf: [source, bodySchema({ source, name: text }, ['source'])] } },
  to: { type: 'array', items: text, description: 'Provider names. All of them by default.' },
  meta: { type: 'object', additionalProperties: text },
  ...options,
})
const notYours = 'The caller has no such job.'

function startJob(
  context: ServerContext,
  reply: FastifyReply,
  inputs: JobInput[],
  options: JobOptions,
): Promise<unknown> {
  return sendChanged(context, reply, Math.min(inputs.length, maxFiles), async () => {
    const job = await context.pinner.jobs.create(reply.request.caller.owner, inputs, options)
    reply.code(202).header('location', `/jobs/${job.id}`)
    return job
  })
}

function archiveSources(context: ServerContext, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { source, name, sources, profile = context.settings.profile, ...rest } = body as JobBody
  if ((source === undefined) === (sources === undefined) || (sources && name !== undefined)) {
    throw new CarpinError('invalid_argument', 'Give either "source", perhaps with "name", or "sources"', {
      hint: 'To archive a file, send it to /jobs/files.',
    })
  }
  const inputs = (sources ?? [{ source: source ?? '', name }]).map((one) =>
    typeof one === 'string' ? { source: one } : one,
  )
  return startJob(context, reply, inputs, { ...rest, profile })
}

/** The files go into the store before the reply, so that any process can see the job through. */
async function archiveFiles(context: ServerContext, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { settings } = context
  const { name, to, copies, profile = settings.profile, collection, folder } = request.query as FilesQuery
  const { owner } = request.caller
  const wanted = { to: to?.split(',').filter(Boolean), copies, profile }
  if (folder && !isMultipart(request.raw)) {
    throw new CarpinError('invalid_argument', 'folder=true needs a multipart body of files, named by their paths')
  }
  await context.intake.checkJob(owner, { ...wanted, collection })
  const maxParts = Math.min(folder ? Infinity : maxFiles, settings.limits.maxParts)
  const limited = { ...context, settings: { ...settings, limits: { ...settings.limits, maxParts } } }
  const pins = await pinUpload(limited, request, folder ? 'folder' : 'files', { ...wanted, name, wait: false })
  const inputs = pins.map(({ id }) => ({ pin: id }))
  return startJob(context, reply, inputs, { ...wanted, collection }).catch((error: unknown) => {
    const parts = pins.map(({ name, cid, id }) => ({ name, pins: [{ cid, id }] }))
    throw new PartsError(toCarpinError(error), parts)
  })
}

export function jobRoutes(context: ServerContext): RouteGroup {
  const { jobs } = context.pinner
  const binary = { ...text, format: 'binary' }
  return {
    name: 'Archive jobs',
    routes: [
      {
        methods: ['POST'],
        path: '/jobs',
        access: 'pin',
        summary: 'Archive a URL or an IPFS address, or a batch of them',
        json: jobSchema,
        responses: { 202: 'The job, which has not begun.', 403: 'A URL names a private address.' },
        handle: (request, reply) => archiveSources(context, request, reply),
      },
      {
        methods: ['POST'],
        path: '/jobs/files',
        access: 'pin',
        summary: 'Archive a file, a batch of files or a folder',
        query: {
          ...options,
          to: { ...text, description: 'Provider names, separated by commas. All of them by default.' },
          folder: { type: 'boolean', description: 'Makes one folder of the parts, whose file names are their paths.' },
        },
        accepts: {
          'multipart/form-data': { type: 'object', additionalProperties: binary },
          'application/octet-stream': binary,
        },
        responses: { 202: 'The job. The files are stored, and no provider has them yet.' },
        handle: (request, reply) => archiveFiles(context, request, reply),
      },
      {
        methods: ['GET'],
        path: '/jobs',
        access: 'read',
        summary: "List the caller's jobs, newest first",
        query: {
          before: { ...text, description: 'The oldest `created` of the last page.' },
          limit: { type: 'integer', minimum: 1, maximum: 100, description: '20 by default.' },
        },
        responses: { 200: '`jobs`, without their items.' },
        handle({ caller, query }, reply) {
          const { before, limit } = query as { before?: string; limit?: number }
          const page = { before: parseTime('before', before), limit }
          return sendWholeJson(context, reply, async () => ({ jobs: await jobs.list(caller.owner, page) }))
        },
      },
      {
        methods: ['GET'],
        path: '/jobs/:id',
        access: 'read',
        summary: "Read a job's status",
        responses: { 200: 'The job and its items.', 404: notYours },
        handle: (request, reply) => sendWholeJson(context, reply, () => jobs.get(request.caller.owner, idOf(request))),
      },
      {
        methods: ['GET'],
        path: '/jobs/:id/events',
        access: 'read',
        summary: 'Follow a job until it ends',
        responses: { 200: 'Server-sent `job` events: one now, and one after each change.', 404: notYours },
        handle: (request, reply) => streamJob(context, request, reply),
      },
      {
        methods: ['DELETE'],
        path: '/jobs/:id',
        access: 'pin',
        summary: 'Cancel and forget a job',
        responses: { 204: 'The pins that it has made stay.', 404: notYours },
        async handle(request, reply) {
          await jobs.remove(request.caller.owner, idOf(request))
          return reply.code(204).send()
        },
      },
    ],
  }
}
