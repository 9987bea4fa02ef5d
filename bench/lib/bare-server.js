// The floor under small requests: Fastify with a handler that does only what none can leave out.
// It hashes a body, syncs an upload and its name to disk, and gives stored bytes back from memory.
import { closeSync, fdatasync, openSync, writeSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { promisify } from 'node:util'
import Fastify from 'fastify'
import { blockOf } from '../../test/support/dags.js'

const sync = promisify(fdatasync)
const folder = await open('.')
const stored = new Map()
const fileIn = (form) => form.subarray(form.indexOf('\r\n\r\n') + 4, form.lastIndexOf('\r\n--'))
const cidOf = (file) => String(blockOf(file).cid)

const app = Fastify()
app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, form, done) => done(null, fileIn(form)))
app.post('/cid', async ({ body }) => ({ cid: cidOf(body) }))
app.get('/get', async ({ query }) => stored.get(query.cid))
app.post('/upload', async ({ body }) => {
  const cid = cidOf(body)
  const file = openSync(cid, 'w')
  writeSync(file, body)
  await sync(file)
  closeSync(file)
  await folder.sync()
  stored.set(cid, body)
  return { cid }
})
console.log(JSON.stringify({ url: await app.listen({ host: '127.0.0.1', port: 0 }) }))
