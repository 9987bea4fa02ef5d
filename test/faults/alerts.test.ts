import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { loadConfig } from '@carpin/core'
import { expect, onTestFinished, test, vi } from 'vitest'
import { runCli } from '../support/cli.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { openPinner } from '../support/pinner.js'
import { patience, startServer } from '../support/server.js'

const key = seededBytes(32)
const secret = `whsec_${key.toString('base64')}`

/** Keeps the events that it answers with a `status` of 200. With none, it never answers. */
async function startReceiver() {
  const receiver = { status: 200, events: [], requests: [] }
  const server = createServer(async (request, response) => {
    const body = (await collect(request)).toString()
    if (receiver.status === 200) {
      receiver.events.push(JSON.parse(body))
      receiver.requests.push({ headers: request.headers, body })
    }
    if (receiver.status) response.writeHead(receiver.status).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return Object.assign(receiver, { url: `http://127.0.0.1:${server.address().port}/hush` })
}

async function homeWithPin(settings = {}) {
  const [home, shelf] = [temporaryFolder(), temporaryFolder()]
  writeTree(
    { 'carpin.json': JSON.stringify({ providers: { shelf: { type: 'directory', path: shelf } }, ...settings }) },
    home,
  )
  const run = (...args) => runCli(args, { home, env: { HOOK_SECRET: secret } })
  const cid = (await run('pin', join(writeTree({ site: 'content' }), 'site'))).stdout.trim()
  return { home, run, cid, loseCopy: () => rmSync(join(shelf, `${cid}.car`)) }
}

test('an audit for cron prints nothing until something is wrong', async () => {
  const { run, cid, loseCopy } = await homeWithPin()
  expect(await run('audit', '--only-problems')).toMatchObject({ code: 0, stdout: '', stderr: '' })
  expect(JSON.parse((await run('audit', '--only-problems', '--json')).stdout)).toMatchObject({ results: [], roots: 1 })
  loseCopy()
  const printed = expect.stringMatching(`^${cid} site: SHORT`)
  expect(await run('audit', '--only-problems')).toMatchObject({ code: 1, stdout: printed })
  expect(await run('audit', '--only-problems', '--repair')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('repaired'),
  })
})

test('an audit for cron says so if it has found the wrong home, or no configuration', async () => {
  const empty = temporaryFolder()
  expect(await runCli(['audit', '--only-problems'], { home: empty })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(`no pin to audit in ${empty}`),
  })
  const { home, run } = await homeWithPin()
  rmSync(join(home, 'carpin.json'))
  expect(await run('audit', '--only-problems')).toMatchObject({ code: 1, stderr: expect.stringContaining('--config') })
})

test('a loss is an event that names the pin, the provider and the reason, though the pin stays pinned', async () => {
  const receiver = await startReceiver()
  const [a, b] = [temporaryFolder(), temporaryFolder()]
  const providers = { a: { type: 'directory', path: a }, b: { type: 'directory', path: b } }
  const { pinner } = await startServer({ pinner: { providers, service: { allowAddresses: ['127.0.0.1'] } } })
  await pinner.pin(seededBytes(100), { name: 'site' })
  const { cid, id } = await pinner.pin(seededBytes(100), { name: 'site', copies: 1 })
  await pinner.webhooks.create('user', receiver.url)
  rmSync(join(b, `${cid}.car`))
  rmSync(join(pinner.home, 'store', `${cid}.car`))
  await pinner.audit()
  await pinner.audit()

  const loss = { type: 'lost', requestid: id, cid, name: 'site', status: 'pinned' }
  await vi.waitFor(async () => expect((await pinner.webhooks.list('user'))[0].waiting).toBe(0), patience)
  expect(receiver.events).toEqual([
    { ...loss, reason: expect.stringContaining('is gone') },
    { ...loss, provider: 'b', reason: 'it has no such pin' },
  ])
})

test("a command delivers to the configuration's webhook before it ends, or else the next one does", async () => {
  const receiver = await startReceiver()
  const { home, run, cid, loseCopy } = await homeWithPin({ webhook: { url: receiver.url, secret: '${HOOK_SECRET}' } })
  expect(receiver.events.map(({ status }) => status)).toEqual(['queued', 'pinning', 'pinned'])

  loseCopy()
  receiver.status = 500
  const refused = await run('audit', '--only-problems')
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('kept for the next run') })
  const ledger = readdirSync(home)
    .filter((name) => name.startsWith('ledger'))
    .map((name) => readFileSync(join(home, name), 'latin1'))
  expect(ledger.join()).toContain('"type":"lost"')
  for (const hidden of ['hush', secret.slice(6)]) expect(ledger.join() + refused.stderr).not.toContain(hidden)

  receiver.status = 200
  expect(await run('ls')).toMatchObject({ code: 0, stderr: '' })
  expect(receiver.events.slice(3)).toMatchObject([
    { type: 'lost', cid, name: 'site', provider: 'shelf', status: 'failed' },
  ])
  for (const { headers, body } of receiver.requests) {
    const signature = createHmac('sha256', key).update(
      `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`,
    )
    expect(headers['webhook-signature']).toBe(`v1,${signature.digest('base64')}`)
  }
})

test("a webhook that never answers cannot keep a pinner open, and it hears nothing of a token's pins", async () => {
  const receiver = Object.assign(await startReceiver(), { status: undefined })
  const options = { home: temporaryFolder(), webhook: { url: receiver.url, secret } }
  const first = await openPinner({ ...options, service: { webhooks: { timeout: 50 } } })
  await first.pin(seededBytes(100), { name: 'set', owner: 'set:site' })
  await first.pin(seededBytes(100), { name: 'theirs', owner: 'token:1' })
  await first.close()
  receiver.status = 200
  await (await openPinner(options)).close()
  expect(receiver.events.map(({ name }) => name)).toEqual(['set'])
})

test("an unset variable in the configuration's webhook only warns, and only of events, which wait", async () => {
  const receiver = await startReceiver()
  const { home, run, cid, loseCopy } = await homeWithPin({ webhook: { url: receiver.url, secret: '${HOOK_SECRET}' } })
  const without = (...args) => runCli(args, { home })
  expect(await without('ls')).toMatchObject({ code: 0, stderr: '' })
  expect(await without('get', cid)).toMatchObject({ code: 0, stdout: 'content', stderr: '' })
  loseCopy()
  const repaired = await without('audit', '--repair')
  expect(repaired).toMatchObject({ code: 0, stderr: expect.stringMatching(/kept for the next run.*HOOK_SECRET/) })
  expect(receiver.events).toHaveLength(3)

  const notices = []
  const config = await loadConfig({ home, cwd: home, env: {} })
  const service = { webhooks: { attempts: 1 } }
  const worker = await openPinner({ ...config, service, onNotice: ({ message }) => notices.push(message) })
  void worker.work()
  await vi.waitFor(() => expect(notices).toEqual([expect.stringMatching(/kept for.*HOOK_SECRET/)]), patience)
  await worker.close()

  await run('ls')
  expect(receiver.events[3]).toMatchObject({ type: 'lost', cid })
})
