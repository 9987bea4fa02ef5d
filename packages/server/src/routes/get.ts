import { Readable } from 'node:stream'
import { CarpinError, type ResolvedEntry } from '@carpin/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { download } from '../content/download.ts'
import { type FileQuery, fileQuery, sendFile } from '../content/send-file.ts'
import type { ServerContext } from '../context/context.ts'
import { hasBody, readSmallBody } from '../http/body.ts'
import type { RouteGroup } from '../http/route.ts'
import { fileParts } from '../uploads/multipart.ts'
import { isMultipart } from '../uploads/parts.ts'

async function cidInForm({ settings }: ServerContext, { raw }: FastifyRequest): Promise<string | undefined> {
  const body = await readSmallBody(raw, settings)
  if (!isMultipart(raw)) return new URLSearchParams(body.toString()).get('cid') ?? undefined
  let cid: string | undefined
  const parts = fileParts(Readable.from([body])[Symbol.asyncIterator](), {
    contentType: raw.headers['content-type'] ?? '',
    maxParts: settings.limits.maxParts,
    onField(name, value) {
      if (name === 'cid') cid ??= value
    },
  })
  for await (const _file of parts);
  return cid
}

/** Providers once wrapped each upload in a folder, so ipfs-pinner's callers expect a folder to give its file. */
async function firstFile(folder: ResolvedEntry): Promise<ResolvedEntry> {
  for await (const { name, type } of folder.entries({ recursive: true })) {
    if (type !== 'file') continue
    let entry: ResolvedEntry | undefined = folder
    for (const segment of name.split('/')) entry = await entry?.child(segment)
    if (entry) return entry
  }
  throw new CarpinError('not_found', `The folder ${folder.cid} holds no file`)
}

async function get(context: ServerContext, request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const { cid: inQuery } = request.query as { cid?: string }
  const cid = ((hasBody(request.raw) && (await cidInForm(context, request))) || inQuery)?.trim()
  if (!cid) throw new CarpinError('invalid_argument', 'The request names no cid', { hint: 'Ask for /get?cid=CID.' })

  return download(context, request, reply, async (download) => {
    const entry = await context.pinner.resolve(cid, download.options)
    const file = entry.type === 'folder' ? await firstFile(entry) : entry
    const headers = {
      'content-security-policy': 'sandbox',
      // A cache goes by the URL, which says nothing of a form's cid.
      ...(hasBody(request.raw) && { 'cache-control': 'no-store' }),
    }
    await sendFile(download, file, headers, { query: request.query as FileQuery, oneRange: true })
  })
}

export function getRoutes(context: ServerContext): RouteGroup {
  const form = { type: 'object', properties: { cid: { type: 'string' } } }
  return {
    name: 'Reads',
    routes: [
      {
        methods: ['GET', 'HEAD', 'POST'],
        path: '/get',
        access: 'read',
        readsContent: true,
        summary: "Read a file's bytes, verified",
        description: 'From the store, or else from providers and gateways. A folder gives its first file.',
        query: { cid: { type: 'string', description: 'A CID, perhaps followed by a path.' }, ...fileQuery },
        accepts: { 'application/x-www-form-urlencoded': form, 'multipart/form-data': form },
        responses: {
          200: 'The file.',
          206: 'The range that was asked for.',
          304: 'The client has it already.',
          404: 'The path does not exist.',
          416: 'The range lies outside the file.',
          502: 'No source gave it. The error says what each did.',
        },
        handle: (request, reply) => get(context, request, reply),
      },
    ],
  }
}
