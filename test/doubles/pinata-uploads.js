// Pinata's two ways to upload. Each spools to a file and hands it to `accept(request, file, fields)`.
import { randomUUID } from 'node:crypto'
import { createWriteStream, statSync, writeFileSync } from 'node:fs'
import { appendFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import Busboy from '@fastify/busboy'
import { Refusal } from './server.js'

/** The official client's part size, which is a little over what the documentation asks for. */
const maxPart = 50 * 2 ** 20 + 1
const maxUpload = 25e9

export function createUploads({ account, folder, accept, maxForm }) {
  const sessions = new Map()

  async function form(request) {
    if (request.headers['content-length'] > maxForm) throw new Refusal(413, 'use a resumable upload above 100 MB')
    account.checkQuota(request.headers['content-length'])
    const [file, fields, writes] = [join(folder, randomUUID()), {}, []]
    const parser = new Busboy({ headers: request.headers })
    parser.on('field', (key, value) => Object.assign(fields, { [key]: value }))
    parser.on('file', (_, stream) => writes.push(pipeline(stream, createWriteStream(file)).catch(() => {})))
    await pipeline(request.body, parser)
    if ((await Promise.all(writes)).length !== 1) throw new Refusal(400, 'exactly one file is needed')
    return { json: { data: await accept(request, file, fields) } }
  }

  function begin({ headers }) {
    const length = Number(headers['upload-length'])
    if (length > maxUpload) throw new Refusal(413, 'the file is too large')
    account.checkQuota(length)
    const pairs = (headers['upload-metadata'] ?? '').split(',').map((pair) => pair.split(' '))
    const fields = Object.fromEntries(pairs.map(([key, value = '']) => [key, Buffer.from(value, 'base64').toString()]))
    const id = randomUUID()
    sessions.set(id, { length, file: join(folder, id), offset: 0, fields: { ...fields, name: fields.filename } })
    writeFileSync(join(folder, id), '')
    return { status: 201, headers: { location: `http://${headers.host}/v3/files/${id}` } }
  }

  async function append(request, session) {
    const { headers } = request
    if (headers['content-type'] !== 'application/offset+octet-stream') throw new Refusal(415, 'wrong content type')
    if (session.isBusy) throw new Refusal(423, 'the upload is locked')
    if (Number(headers['upload-offset']) !== session.offset) throw new Refusal(409, 'wrong offset')
    if (headers['content-length'] > Math.min(maxPart, session.length - session.offset)) {
      throw new Refusal(413, 'the part is too large')
    }
    session.isBusy = true
    try {
      // What arrived before a cut is kept, as the protocol says.
      for await (const chunk of request.body) await appendFile(session.file, chunk)
    } finally {
      Object.assign(session, { isBusy: false, offset: statSync(session.file).size })
    }
    const done = session.offset === session.length ? await accept(request, session.file, session.fields) : undefined
    return { status: 204, headers: { 'upload-offset': session.offset, ...(done && { 'upload-cid': done.cid }) } }
  }

  function serve(request) {
    const { method, path, headers } = request
    if (method === 'POST' && path === '/v3/files') return headers['upload-length'] ? begin(request) : form(request)
    if (method !== 'HEAD' && method !== 'PATCH') return undefined
    const session = sessions.get(path.split('/').at(-1))
    if (!session) throw new Refusal(404, 'no such upload')
    if (method === 'PATCH') return append(request, session)
    return { headers: { 'upload-offset': session.offset, 'upload-length': session.length } }
  }

  return { serve, sessions }
}
