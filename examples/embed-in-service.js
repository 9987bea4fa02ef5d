// A service of your own, with carpin inside. It answers an upload once the file is safe on its disk, and the providers
// get their copies in the background. Add your own authentication before you expose it.
//
//   node examples/embed-in-service.js
//   curl -T photo.jpg http://127.0.0.1:8000/files/photo.jpg    # {"cid": "bafk...", "state": "queued"}
//   curl http://127.0.0.1:8000/status/bafk...
//   curl http://127.0.0.1:8000/files/bafk...
import { once } from 'node:events'
import { createServer } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { CarpinError, createPinner, loadConfig } from 'carpin'

const maxSize = 100_000_000
const statuses = { invalid_argument: 400, not_found: 404, unretrievable: 502 }

// One pinner for the life of the process. In place of loadConfig, pass { home, providers } of your own.
const pinner = await createPinner({ ...(await loadConfig()), onNotice: ({ message }) => console.error(message) })
// This also finishes what an earlier run left.
const working = pinner.work()

async function route(request, response) {
  const [, kind, target = ''] = new URL(request.url, 'http://service').pathname.split('/')
  const reply = (status, body) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))

  if (request.method === 'PUT' && kind === 'files') {
    if (!(Number(request.headers['content-length']) <= maxSize)) return reply(413, { error: 'Too large, or no length' })
    // Never pass a caller's text as the input: a string is a path on your disk.
    const { cid, state } = await pinner.pin(request, { name: target, wait: false })
    return reply(202, { cid, state })
  }

  // Only what was pinned here, or callers could have this service fetch anything.
  for await (const pin of pinner.list({ cids: [target], limit: 1 })) {
    if (kind === 'status') return reply(200, { state: pin.state, copies: pin.copies })
    response.setHeader('content-type', 'application/octet-stream')
    return pipeline(pinner.get(pin.cid), response)
  }
  return reply(404, { error: 'No such file' })
}

const server = createServer((request, response) => {
  route(request, response).catch((error) => {
    console.error(error.message)
    // A body that was cut short must not look whole.
    if (response.headersSent) response.destroy()
    else response.writeHead((error instanceof CarpinError && statuses[error.code]) || 500).end()
  })
})
await once(server.listen(Number(process.env.PORT ?? 8000), '127.0.0.1'), 'listening')
console.log(`http://127.0.0.1:${server.address().port}`)

// The library installs no signal handler.
await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')])
await once(server.close(), 'close')
await pinner.close()
await working
