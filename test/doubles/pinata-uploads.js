// Pinata's three ways to upload. Each spools to disk, and hands `accept(request, path, fields)` a file or a folder.
import { randomUUID } from 'node:crypto'
import { createWriteStream, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { appendFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import Busboy from '@fastify/busboy'
import { Refusal } from './server.js'

/** The official client's part size, which is a little over what the documentation asks for. */
const maxPart = 50 * 2 ** 20 + 1

/** Reads a form, and writes each of its files where `pathOf(filename)` says. */
async function readForm(request, pathOf) {
  const [fields, writes] = [{}, []]
  const parser = new Busboy({ headers: request.headers, preservePath: true })
  parser.on('field', (key, value) => Object.assign(fields, { [key]: value }))
  parser.on('file', (_, stream, filename) => {
    mkdirSync(dirname(pathOf(filename)), { recursive: true })
    writes.push(pipeline(stream, createWriteStream(pathOf(filename))).catch(() => {}))
  })
  await pipeline(request.body, parser)
  return { fields, files: (await Promise.all(writes)).length }
}

export function createUploads({ account, folder, accept, checkPlan, uploadCidOf, options }) {
  const { maxForm = 100e6, maxUpload = 10 * 2 ** 30, registersLater = false, refusesAt = 'start' } = options
  const sessions = new Map()
  const uploads = { serve, sessions, registrationMayStart: Promise.resolve() }

  async function form(request) {
    if (request.headers['content-length'] > maxForm) throw new Refusal(413, 'use a resumable upload above 100 MB')
    account.checkQuota(request.headers['content-length'])
    const file = join(folder, randomUUID())
    const { fields, files } = await readForm(request, () => file)
    if (files !== 1) throw new Refusal(400, 'exactly one file is needed')
    return { json: { data: await accept(request, file, fields) } }
  }

  async function folderForm(request) {
    account.checkQuota(request.headers['content-length'])
    const base = join(folder, randomUUID())
    const { fields, files } = await readForm(request, (filename) => join(base, join('/', filename)))
    const tops = files === 0 ? [] : readdirSync(base)
    if (tops.length !== 1) throw new Refusal(400, 'More than one file and/or directory was provided for pinning')
    const { name, keyvalues = {} } = JSON.parse(fields.pinataMetadata ?? '{}')
    const { cidVersion = 0, groupId } = JSON.parse(fields.pinataOptions ?? '{}')
    const file = await accept(request, join(base, tops[0]), {
      name,
      network: 'public',
      keyvalues: JSON.stringify(keyvalues),
      cid_version: `v${cidVersion}`,
      group_id: groupId,
      isLegacy: true,
    })
    const reply = { ID: file.id, IpfsHash: file.cid, PinSize: file.size, Timestamp: file.created_at }
    return { json: { ...reply, ...(file.is_duplicate && { isDuplicate: true }) } }
  }

  function begin({ headers }) {
    const length = Number(headers['upload-length'])
    if (length > maxUpload) throw new Refusal(413, 'Maximum size exceeded')
    account.checkQuota(length)
    const pairs = (headers['upload-metadata'] ?? '').split(',').map((pair) => pair.split(' '))
    const fields = Object.fromEntries(pairs.map(([key, value = '']) => [key, Buffer.from(value, 'base64').toString()]))
    if (refusesAt === 'start') checkPlan(fields)
    const file = join(folder, randomUUID())
    const isAsync = registersLater && headers.prefer === 'respond-async'
    // The name is part of the address, and is not escaped as a segment of one.
    const path = `/v3/files/${randomUUID()}/${encodeURI(fields.filename)}`
    sessions.set(path, { length, file, offset: 0, isAsync, fields: { ...fields, name: fields.filename }, headers: {} })
    writeFileSync(file, '')
    return { status: 201, headers: { location: `http://${headers.host}${path}` } }
  }

  async function finish(request, session) {
    const { file, fields, headers } = session
    headers['upload-cid'] = await uploadCidOf(file, fields)
    if (!session.isAsync) return void (await accept(request, file, fields))
    headers['upload-status'] = 'processing'
    uploads.registrationMayStart
      .then(() => accept(request, file, fields))
      .then(
        () => Object.assign(headers, { 'upload-status': 'ready' }),
        ({ message }) => Object.assign(headers, { 'upload-status': 'failed', 'upload-error': message }),
      )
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
    if (session.offset === session.length) await finish(request, session)
    return { status: 204, headers: { 'upload-offset': session.offset, ...session.headers } }
  }

  function serve(request) {
    const { method, path, headers } = request
    if (method === 'OPTIONS') return { status: 204, headers: { 'tus-version': '1.0.0', 'tus-max-size': maxUpload } }
    if (method === 'POST' && path === '/pinning/pinFileToIPFS') return folderForm(request)
    if (method === 'POST' && path === '/v3/files') return headers['upload-length'] ? begin(request) : form(request)
    if (method !== 'HEAD' && method !== 'PATCH') return undefined
    const session = sessions.get(path)
    if (!session) throw new Refusal(404, 'no such upload')
    if (method === 'PATCH') return append(request, session)
    return { headers: { 'upload-offset': session.offset, 'upload-length': session.length, ...session.headers } }
  }

  return uploads
}
