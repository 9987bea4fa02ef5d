// Calls each route, for each status that it documents. A new route needs a step here.
// Add steps, and leave the others as they are: the release's report came from them.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { deadGateway } from '../support/cli.js'
import { absentCid } from './every-command.js'

const token = 'the-token-of-the-scenario'
const tooLarge = Buffer.alloc(20_000)
/** On loopback, and yet not among the configuration's `allowAddresses`. */
const refusedUrl = 'http://127.0.0.2:9/'
const unknown = { at: ['unknown', 'unknown'] }

function formOf(...names) {
  const form = new FormData()
  for (const name of names) form.append('filedata', new Blob([name]), name)
  return form
}

async function upload({ call, folder }) {
  for (const method of ['POST', 'PUT']) {
    for (const route of [`${method} /upload`, `${method} /cid`]) {
      const query = route.endsWith('upload') ? 'to=disk' : ''
      await call(200, route, { query, body: formOf('one') })
      await call(200, route, { query, body: formOf('one', 'two') })
      await call(400, route, { query: 'profile=none', body: formOf('one') })
      await call(413, route, { query, body: tooLarge })
    }
  }
  await call(200, 'POST /upload', { query: 'to=disk&car=true', body: readFileSync(join(folder, 'site.car')) })
  await call(502, 'POST /upload', { query: 'to=down', body: formOf('three') })
  await call(401, 'POST /upload', { token: '' })
}

async function read({ call, kubo }, { site }) {
  const file = `${site.cid}/a.txt`
  async function readInEachWay(route, where) {
    const etag = (await call(200, route, where)).headers.get('etag')
    await call(206, route, { ...where, headers: { range: 'bytes=0-0' } })
    await call(304, route, { ...where, headers: { 'if-none-match': etag } })
    await call(416, route, { ...where, headers: { range: 'bytes=5-' } })
  }
  await readInEachWay('GET /get', { query: `cid=${file}&download=true` })
  await call(200, 'HEAD /get', { query: `cid=${file}` })
  await call(200, 'POST /get', { body: new URLSearchParams({ cid: file }) })
  await call(400, 'GET /get')
  await call(404, 'GET /get', { query: `cid=${site.cid}/nothing` })
  await call(502, 'GET /get', { query: `cid=${absentCid}` })

  async function publish(key, cid) {
    await (await kubo.rpc('key/gen', { arg: key })).text()
    return (await (await kubo.rpc('name/publish', { arg: cid, key, resolve: false, 'allow-offline': true })).json())
      .Name
  }
  const [name, nameOfAbsent] = [await publish('site', site.cid), await publish('absent', absentCid)]
  for (const [path, root] of Object.entries({ '/ipfs/*': site.cid, '/ipns/*': name })) {
    const route = `GET ${path}`
    await readInEachWay(route, { at: `${root}/a.txt` })
    await call(200, `HEAD ${path}`, { at: `${root}/a.txt` })
    for (const query of ['', 'format=json&limit=1', 'format=json&offset=1', 'format=raw', 'format=car']) {
      await call(200, route, { at: `${root}/`, query })
    }
    await call(301, route, { at: `${root}/more` })
    await call(404, route, { at: `${root}/nothing` })
    await call(406, route, { at: root, query: 'format=car&car-version=2' })
  }
  await call(200, 'GET /ipns/*', { at: name, query: 'format=ipns-record' })
  const headers = { 'cache-control': 'only-if-cached' }
  await call(412, 'GET /ipfs/*', { at: absentCid, headers })
  await call(404, 'GET /ipns/*', { at: nameOfAbsent })
  await call(412, 'GET /ipns/*', { at: nameOfAbsent, headers })
}

/** Gives the secret of a token that has no room for another pin. */
async function manageTokens({ call }) {
  const json = { name: 'small', quota: 100, rate: '1000/s', expiresIn: '1d' }
  await call(201, 'POST /tokens', { json })
  await call(409, 'POST /tokens', { json })
  const { secret } = await call(200, 'POST /tokens/:id/rotate', { at: 'small' })
  await call(200, 'GET /tokens/:id', { at: 'small' })
  await call(200, 'GET /tokens')
  await call(201, 'POST /upload-tokens', { json: { maxSize: '1KB' } })
  await call(200, 'GET /usage/all')
  await call(200, 'GET /usage')
  await call(200, 'GET /usage', { token: secret })
  await call(200, 'GET /whoami', { token: secret })
  await call(403, 'GET /tokens', { token: secret })
  await call(201, 'POST /tokens', { json: { name: 'slow', rate: '1/h' } }).then(async ({ secret: token }) => {
    await call(200, 'GET /whoami', { token })
    await call(429, 'GET /whoami', { token })
    await call(429, 'POST /upload-tokens', { token, json: { maxSize: '1KB' } })
  })
  await call(200, 'DELETE /tokens/:id', { at: 'slow' })
  for (const route of ['GET /tokens/:id', 'POST /tokens/:id/rotate', 'DELETE /tokens/:id'])
    await call(404, route, unknown)
  return secret
}

async function requestPins({ call }, { site }, smallToken) {
  const json = { cid: site.cid, name: 'asked', origins: [], meta: { key: 'value' } }
  const first = await call(202, 'POST /pins', { json })
  const { requestid: at } = await call(202, 'POST /pins/:id', { at: first.requestid, json })
  await call(200, 'GET /pins/:id', { at })
  await call(200, 'GET /pins', { query: 'status=queued,pinning,pinned,failed&name=asked' })
  await call(202, 'DELETE /pins/:id', { at })
  await call(400, 'POST /pins', { json: { cid: 'nonsense' } })
  await call(401, 'GET /pins', { token: '' })
  await call(404, 'POST /pins/:id', { ...unknown, json })
  for (const route of ['GET /pins/:id', 'DELETE /pins/:id']) await call(404, route, unknown)

  const small = await call(202, 'POST /pins', { json: { cid: absentCid }, token: smallToken })
  await call(409, 'POST /pins', { json, token: smallToken })
  await call(409, 'POST /pins/:id', { at: small.requestid, json, token: smallToken })
  await call(202, 'DELETE /pins/:id', { at: small.requestid, token: smallToken })
}

async function collect({ call }, { site, note }) {
  const json = { name: 'shelf', pins: [site.id] }
  const { id: at } = await call(201, 'POST /collections', { json })
  await call(409, 'POST /collections', { json })
  await call(404, 'POST /collections', { json: { name: 'other', pins: ['unknown'] } })
  await call(200, 'POST /collections/:id/entries', { at, json: { pins: [note.id] } })
  await call(202, 'POST /collections/:id/pin', { at })
  await call(200, 'GET /collections/:id', { at })
  await call(200, 'GET /collections')
  await call(204, 'DELETE /collections/:id/entries/:pin', { at: [at, note.id] })
  await call(204, 'DELETE /collections/:id', { at })
  await call(404, 'POST /collections/:id/entries', { ...unknown, json: { pins: [note.id] } })
  for (const route of ['GET /collections/:id', 'DELETE /collections/:id']) await call(404, route, unknown)
  for (const route of ['POST /collections/:id/pin', 'DELETE /collections/:id/entries/:pin'])
    await call(404, route, unknown)
}

async function manageWebhooks({ call }) {
  const { id: at } = await call(201, 'POST /webhooks', { json: { url: 'http://127.0.0.1:9/' } })
  await call(403, 'POST /webhooks', { json: { url: refusedUrl } })
  await call(200, 'GET /webhooks')
  await call(200, 'GET /webhooks/:id', { at })
  await call(204, 'DELETE /webhooks/:id', { at })
  for (const route of ['GET /webhooks/:id', 'DELETE /webhooks/:id']) await call(404, route, unknown)
}

async function watchOver({ call }, { site, note }) {
  for (const path of ['/', '/dashboard/app.js', '/dashboard/app.css', '/dashboard/icon.svg', '/health']) {
    for (const method of ['GET', 'HEAD']) await call(200, `${method} ${path}`)
  }
  for (const page of ['pins', 'overview', 'size', 'health']) await call(200, `GET /dashboard/${page}`)
  await call(200, 'POST /dashboard/providers/:id/check', { at: 'disk' })
  const [, , pass] = (await call(200, 'GET /dashboard/pins/:id', { at: site.id })).link.split('/')
  for (const method of ['GET', 'HEAD']) await call(200, `${method} /dashboard/view/:id/*`, { at: [pass, 'a.txt'] })
  await call(401, 'GET /dashboard/view/:id/*', unknown)
  for (const action of ['GET ', 'GET /files', 'POST /audit', 'POST /retry', 'DELETE ']) {
    const route = action.replace(' ', ' /dashboard/pins/:id')
    await call(200, route, { at: action === 'DELETE ' ? note.id : site.id })
    await call(404, route, unknown)
  }
  await call(200, 'POST /dashboard/audit', { query: 'provider=disk' })
  await call(200, 'DELETE /dashboard/audit')
  await call(200, 'GET /metrics')
  // The rest of it repeats the routes.
  await call(200, 'GET /openapi.json', { pick: ({ openapi, info }) => ({ openapi, info }) })
}

async function runJobs({ call, start, url }, { site }) {
  const sources = [`ipfs://${site.cid}`, `${url}/nothing`]
  const { id: at } = await call(202, 'POST /jobs', { json: { sources, to: ['disk'] } })
  await call(202, 'POST /jobs/files', { query: 'to=disk', body: formOf('four') })
  await call(403, 'POST /jobs', { json: { source: refusedUrl } })
  await call(200, 'GET /jobs')
  await start('worker')
  await call(200, 'GET /jobs/:id/events', { at })
  await call(200, 'GET /jobs/:id', { at })
  await call(204, 'DELETE /jobs/:id', { at })
  for (const route of ['GET /jobs/:id', 'GET /jobs/:id/events', 'DELETE /jobs/:id']) await call(404, route, unknown)
}

/** In a home of its own, so that no other step's `status` gains keys. */
async function announce({ call: callPrivate, callerOf, run, start }) {
  const [chain, routing] = ['/ipni/v1/ad/:name', 'GET /routing/v1/providers/:cid']
  await callPrivate(404, routing, { at: absentCid })
  const options = { home: 'public-home' }
  const { cid } = await run('pin', 'lone.txt --to disk', options)
  const { url, stop } = await start('serve', `--port 0 --no-work --public-reads --public-url ${deadGateway}`, options)
  const call = callerOf(url)
  // The indexer is dead, so in the end every key shows.
  const isTried = ({ advertisement, error }) => advertisement && error
  while (!(await run('status', cid, options))[0].announcements?.some(isTried)) await sleep(100)
  for (const method of ['GET', 'HEAD']) await call(200, `${method} ${chain}`, { at: 'head' })
  await call(404, `GET ${chain}`, { at: absentCid })
  await call(200, routing, { at: cid })
  await stop()
}

/** `pins` are those that the commands left. Nothing works in the background until the last step, so none races. */
export async function callEveryRoute(stage, pins) {
  const { url } = await stage.start('serve', `--port 0 --no-work --token ${token} --max-body-size 10KB`)
  const server = { ...stage, url, call: stage.callerOf(url, token) }
  await requestPins(server, pins, await manageTokens(server))
  for (const steps of [upload, read, collect, manageWebhooks, watchOver, announce, runJobs]) await steps(server, pins)
}
