import { once } from 'node:events'
import { createServer as createHttpServer } from 'node:http'
import { createServer } from '@carpin/server'
import Ajv from 'ajv/dist/2020.js'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { requireDeclaredAccess } from '../../packages/server/src/http/route.ts'
import { memoryProvider } from '../support/memory-provider.js'
import { openPinner } from '../support/pinner.js'
import { formOf, rawRequest, startServer } from '../support/server.js'

const token = 'a-token-for-tests'
const bearer = { authorization: `Bearer ${token}` }
const routesOf = ({ table }) => table.flatMap(({ routes }) => routes)

test('with a token set, every route that is not declared open refuses a caller without it', async () => {
  const { server, url, fetch } = await startServer({ token })
  const guarded = routesOf(server).filter(({ access }) => access !== 'open')
  expect(guarded.map(({ path }) => path)).toEqual(expect.arrayContaining(['/upload', '/get', '/ipfs/*', '/metrics']))
  for (const { path, methods } of guarded) {
    for (const method of methods) {
      for (const headers of [{}, { authorization: 'Bearer wrong' }]) {
        const reply = await rawRequest(url + path.replace(/:\w+|\*/g, 'x'), { method, headers })
        expect([method, path, reply.status]).toEqual([method, path, 401])
        expect(reply.headers['www-authenticate']).toContain('Bearer')
      }
    }
  }
  expect((await fetch('/health')).status).toBe(200)
  expect((await fetch('/upload', formOf({ a: 'a' }, { headers: bearer }))).status).toBe(200)
})

test('a route that declares no access cannot be registered', () => {
  const app = Fastify().addHook('onRoute', requireDeclaredAccess)
  expect(() => app.get('/forgotten', () => '')).toThrow('/forgotten does not declare its access')
})

test('public reads open content, and nothing else', async () => {
  const { fetch, pinner } = await startServer({ token, publicReads: true })
  const { cid } = await pinner.pin(Buffer.from('public'))
  const statuses = async (...paths) => Promise.all(paths.map(async (path) => (await fetch(path)).status))
  expect(await statuses(`/get?cid=${cid}`, `/ipfs/${cid}`)).toEqual([200, 200])
  expect(await statuses(`/ipfs/${cid}?pin=true`, '/metrics')).toEqual([401, 401])
  expect((await fetch('/cid', formOf({ a: 'a' }))).status).toBe(401)
})

test('an address other than loopback needs a token or the flag', async () => {
  const { server } = await startServer()
  await expect(server.listen({ host: '0.0.0.0' })).rejects.toMatchObject({ code: 'invalid_config' })
  await expect(startServer({ token: '' })).rejects.toThrow('token is empty')
})

test('a page on another origin cannot upload, by its Origin or under a name of its own', async () => {
  const { url, port, pinner } = await startServer({ allowedHosts: ['pinner'], allowedOrigins: ['https://app.example'] })
  const post = (headers) => rawRequest(`${url}/upload`, { method: 'POST', body: 'content', headers })
  const rebound = { host: `other.example:${port}`, origin: `http://other.example:${port}` }
  for (const headers of [{ origin: 'https://other.example' }, { origin: 'null' }, rebound]) {
    expect((await post(headers)).status).toBe(403)
  }
  expect(await pinner.count()).toBe(0)

  for (const headers of [{ origin: url }, { host: 'pinner:3001' }]) expect((await post(headers)).status).toBe(200)
  const allowed = await post({ origin: 'https://app.example' })
  expect(allowed).toMatchObject({ status: 200, headers: { 'access-control-allow-origin': 'https://app.example' } })
})

test('preflights pass for allowed origins, and for any origin that reads the gateway', async () => {
  const { url } = await startServer({ token, allowedOrigins: ['https://app.example'] })
  const ask = async (path, origin, method) => {
    const headers = { origin, 'access-control-request-method': method }
    const reply = await rawRequest(url + path, { method: 'OPTIONS', headers })
    return [reply.status, reply.headers['access-control-allow-origin']]
  }
  expect(await ask('/upload', 'https://app.example', 'POST')).toEqual([204, 'https://app.example'])
  expect(await ask('/upload', 'https://other.example', 'POST')).toEqual([403, undefined])
  expect(await ask('/ipfs/bafkqaaa', 'https://other.example', 'GET')).toEqual([204, '*'])
})

test('a page on another origin can read the gateway, and cannot pin through it', async () => {
  const { url, pinner } = await startServer()
  const path = `${url}/ipfs/bafkqaaa`
  const read = await rawRequest(path, { headers: { origin: 'null' } })
  expect(read).toMatchObject({ status: 200, headers: { 'access-control-allow-origin': '*' } })
  for (const headers of [{ origin: 'null' }, { 'sec-fetch-site': 'cross-site' }]) {
    expect((await rawRequest(`${path}?pin=true`, { headers })).status).toBe(403)
  }
  expect(await pinner.count()).toBe(0)
})

test('the handler serves inside another server, and is not open to other machines by default', async () => {
  const carpin = await createServer({ pinner: await openPinner() })
  let peer
  const host = createHttpServer((request, response) => {
    if (peer) Object.defineProperty(request.socket, 'remoteAddress', { value: peer })
    carpin.handler(request, response)
  })
  await once(host.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => host.close())
  const post = () => rawRequest(`http://127.0.0.1:${host.address().port}/upload`, { method: 'POST', body: 'a' })

  expect((await post()).status).toBe(200)
  peer = '192.0.2.1'
  expect((await post()).status).toBe(401)
  await carpin.close()
  expect(await post()).toMatchObject({ status: 503, headers: { connection: 'close' } })
})

test('the OpenAPI document has every route, with schemas that hold for real replies', async () => {
  const { server, fetch } = await startServer({ pinner: { providers: { provider: memoryProvider() } } })
  const { paths, components } = await (await fetch('/openapi.json')).json()
  const operations = Object.values(paths).flatMap(Object.values)
  expect(operations).toHaveLength(routesOf(server).flatMap(({ methods }) => methods).length)
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length)
  expect(paths['/ipfs/{path}'].get.parameters).toContainEqual(expect.objectContaining({ name: 'path', in: 'path' }))

  const ajv = new Ajv()
  const { schema } = paths['/upload'].post.responses[200].content['application/json']
  expect(ajv.validate(schema, await (await fetch('/upload', formOf({ a: 'a' }))).json())).toBe(true)
  expect(ajv.validate(components.schemas.Error, await (await fetch('/get')).json())).toBe(true)
})

test('metrics count requests, pins, copies and the store', async () => {
  const { fetch } = await startServer({ pinner: { providers: { provider: memoryProvider() } } })
  await (await fetch('/upload', formOf({ a: 'a' }))).json()
  await (await fetch('/no/such/route')).json()
  const lines = (await (await fetch('/metrics')).text()).split('\n')
  expect(lines).toEqual(
    expect.arrayContaining([
      'carpin_http_requests_total{method="POST",route="/upload",status="200"} 1',
      'carpin_http_requests_total{method="GET",route="unknown",status="404"} 1',
      'carpin_pins{state="pinned"} 1',
      'carpin_copies{provider="provider",state="pinned"} 1',
      'carpin_copies{provider="provider",state="failed"} 0',
      'carpin_store_cars 1',
      expect.stringMatching(/^carpin_store_bytes [1-9]/),
    ]),
  )
})
