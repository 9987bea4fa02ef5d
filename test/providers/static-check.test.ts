// `provider check` on a `static` provider: against hosts that are each wrong in one way, and those of the manual.
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createSecureServer } from 'node:http2'
import { createServer as createHttpsServer } from 'node:https'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { caddyBin, startCaddy } from '../support/caddy.js'
import { makeCertificate } from '../support/certificates.js'
import { runCli } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { parsePage, readText } from '../support/manual.js'
import { minioBin, startMinio } from '../support/minio.js'
import { openPinner } from '../support/pinner.js'

const cors = { 'access-control-allow-origin': '*' }

async function portOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return server.address().port
}

test('it names what keeps the network from fetching, and nothing else', async () => {
  const path = temporaryFolder()
  await (await openPinner({ providers: { www: { type: 'static', path } } })).pin(Buffer.from('hello'))
  const { tlsCert, tlsKey } = makeCertificate()
  const tls = { cert: readFileSync(tlsCert), key: readFileSync(tlsKey) }
  const serving =
    (headers, change = (bytes) => bytes) =>
    ({ url }, response) =>
      response.writeHead(200, headers).end(change(readFileSync(join(path, /ip(fs|ni)\/[\w/-]+/.exec(url)[0]))))
  const answering = (status, headers) => (_, response) => response.writeHead(status, headers).end()
  const withChain = (handler) => (request, response) =>
    (request.url.includes('ipni') ? handler : serving(cors))(request, response)
  const h2 = async (handler) =>
    `https://127.0.0.1:${await portOf(createSecureServer({ ...tls, allowHTTP1: true }, handler))}`

  const cases = {
    good: [await h2(serving(cors)), undefined],
    local: [`http://127.0.0.1:${await portOf(createServer(serving(cors)))}/`, undefined],
    named: [`http://localhost:${await portOf(createServer(serving(cors)))}`, 'plain http'],
    old: [`https://127.0.0.1:${await portOf(createHttpsServer(tls, serving(cors)))}`, 'no HTTP/2'],
    closed: [await h2(serving({})), 'no CORS'],
    nested: [`${await h2(serving(cors))}/site`, 'path prefix /site'],
    private: [await h2(answering(403)), 'it is private'],
    elsewhere: [await h2(answering(404)), 'answers 404'],
    chainPrivate: [await h2(withChain(answering(403))), '403 for /ipni/.* it is private'],
    chainElsewhere: [await h2(withChain(answering(404))), '404 for /ipni/'],
    moved: [await h2(answering(301, { location: 'https://www.invalid/' })), 'redirects to https://www.invalid/'],
    page: [await h2(serving(cors, () => '<html>')), 'other bytes'],
    altered: [await h2(serving(cors, (bytes) => String(bytes).toUpperCase())), 'other bytes'],
    wordy: [await h2(serving({ ...cors, 'content-security-policy': 'x'.repeat(2100) })), '2 KiB'],
  }
  const providers = Object.entries(cases).map(([name, [publicUrl]]) => [name, { type: 'static', path, publicUrl }])
  const home = writeTree({ 'carpin.yaml': JSON.stringify({ providers: Object.fromEntries(providers) }) })
  const args = ['provider', 'check', ...Object.keys(cases), '--json']
  const { code, stdout } = await runCli(args, { home, env: { NODE_EXTRA_CA_CERTS: tlsCert } })

  expect(code).toBe(1)
  const found = JSON.parse(stdout).map(({ name, steps }) => [name, steps.at(-1)])
  const expected = Object.entries(cases).map(([name, [, fault]]) => [
    name,
    fault
      ? { step: 'public', outcome: 'failed', detail: expect.stringMatching(new RegExp(`^[^;]*${fault}[^;]*$`)) }
      : { step: 'public', outcome: 'ok' },
  ])
  expect(found).toEqual(expected)
  expect(readdirSync(join(path, 'ipni/v1/ad'))).toEqual([])
})

test('it finds a head that a cache has kept', async () => {
  const path = writeTree({ 'ipni/v1/ad/head': 'new' })
  let head = 'old'
  const server = createServer(({ url }, response) =>
    response.writeHead(200, cors).end(url.endsWith('head') ? head : ''),
  )
  const publicUrl = `http://127.0.0.1:${await portOf(server)}`
  const pinner = await openPinner({ providers: { www: { type: 'static', path, publicUrl } } })
  const lastStep = async () => (await pinner.checkProvider('www')).steps.at(-1)
  expect(await lastStep()).toMatchObject({ outcome: 'failed', detail: expect.stringContaining('let no cache keep') })
  head = 'new'
  expect(await lastStep()).toEqual({ step: 'public', outcome: 'ok' })
})

test.skipIf(!caddyBin || !minioBin)("the manual's steps lead from an empty bucket, or a folder, to a CID", async () => {
  const blocksIn = (wanted) =>
    parsePage(readText('docs/static.md')).blocks.flatMap(({ language, code }) => (language === wanted ? code : []))
  const minio = await startMinio()
  onTestFinished(() => minio.stop())
  const { url, accessKeyId, secretAccessKey } = await minio.makeBucket('site')
  expect((await minio.request('PUT', '/site?policy', { body: blocksIn('json')[0] })).status).toBe(204)
  const [path, certificate] = [temporaryFolder(), makeCertificate()]
  const [bucketUrl, folderUrl] = await Promise.all(
    blocksIn('caddyfile').map((code) => {
      const local = code.replace('https://s3.example.org', url).replace('/srv/ipfs', path)
      return startCaddy(local.trim().split('\n').slice(1, -1), certificate)
    }),
  )
  const providers = {
    bucket: { type: 'static', url, bucket: 'site', accessKeyId, secretAccessKey, publicUrl: bucketUrl },
    folder: { type: 'static', path, publicUrl: folderUrl },
  }
  const home = writeTree({ 'carpin.yaml': JSON.stringify({ providers }), 'site/index.html': 'hello', 'site/a/b': 'b' })
  const env = { NODE_EXTRA_CA_CERTS: certificate.tlsCert }
  const checked = await runCli(['provider', 'check', 'bucket', 'folder'], { home, env })
  expect(checked.stdout.match(/public +ok/g), checked.stdout).toHaveLength(2)

  const cid = (await runCli(['pin', 'site'], { home, env })).stdout.trim()
  for (const gateway of [bucketUrl, folderUrl]) {
    const cwd = temporaryFolder()
    const got = await runCli(['get', cid, '-o', 'copy', '--gateway', gateway], { cwd, env })
    expect([got.code, readFileSync(join(cwd, 'copy/a/b'), 'utf8')]).toEqual([0, 'b'])
  }
})
