// Stock clients, which know a CID and a router, fetch what carpin put on the network. The router is an indexer that
// learns only from the announced chain.
import { fork } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join, sep } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { startIndexer } from '../doubles/indexer.js'
import { caddyBin, startCaddy } from '../support/caddy.js'
import { makeCertificate } from '../support/certificates.js'
import { repository, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { minioBin, startMinio } from '../support/minio.js'
import { openPinner } from '../support/pinner.js'
import { freePort } from '../support/ports.js'
import { findProgram } from '../support/programs.js'
import { patience, spawnServer } from '../support/server.js'

const nodeLts = findProgram('nodeLts')
const certificate = makeCertificate()
const cors = 'header Access-Control-Allow-Origin *'

/** Each gives a pinner whose pins are on the network. */
const hosts = {
  async 'a static folder behind Caddy'(indexers) {
    const path = temporaryFolder()
    const publicUrl = await startCaddy([`root * "${path}"`, 'file_server', cors], certificate)
    return openPinner({ providers: { www: { type: 'static', path, publicUrl } }, indexers })
  },
  async 'a static bucket on MinIO'(indexers) {
    const minio = await startMinio()
    onTestFinished(() => minio.stop())
    const bucket = await minio.makeBucket()
    const Resource = ['ipfs', 'ipni'].map((folder) => `arn:aws:s3:::${bucket.bucket}/${folder}/*`)
    const Statement = [{ Effect: 'Allow', Principal: '*', Action: 's3:GetObject', Resource }]
    const body = JSON.stringify({ Version: '2012-10-17', Statement })
    expect((await minio.request('PUT', `/${bucket.bucket}?policy`, { body })).status).toBe(204)
    // Kubo ignores a path, so the bucket needs a host of its own.
    const publicUrl = await startCaddy([`rewrite * /${bucket.bucket}{path}`, `reverse_proxy ${minio.url}`], certificate)
    return openPinner({ providers: { www: { type: 'static', ...bucket, publicUrl } }, indexers })
  },
  async 'carpin serve'([indexer]) {
    const [home, port] = [temporaryFolder(), String(await freePort())]
    const tls = ['--tls-cert', certificate.tlsCert, '--tls-key', certificate.tlsKey]
    const open = ['--token', 'secret', '--public-reads', '--public-url', `https://127.0.0.1:${port}`]
    await spawnServer(['--port', port, ...tls, ...open], { home, env: { CARPIN_INDEXERS: indexer } })
    return openPinner({ home })
  },
}

/** The project's examples, with a file of several blocks and an empty one. */
function versionOfSite(number) {
  const folder = writeTree({ 'version.txt': String(number), 'media/vidéo.mp4': seededBytes(1_300_000), empty: '' })
  cpSync(join(repository, 'examples'), join(folder, 'examples'), { recursive: true })
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile())
  return {
    folder,
    hashes: Object.fromEntries(
      paths.map((path) => [path.replaceAll(sep, '/'), hashOf(readFileSync(join(folder, path)))]),
    ),
  }
}

const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex')

async function startKuboWithRouter(router) {
  const kubo = await startKubo({
    online: true,
    configure(config) {
      config.Routing = { Type: 'delegated', DelegatedRouters: [router] }
      config.Provide = { Enabled: false }
    },
    prepare: ({ env }) => Object.assign(env, { SSL_CERT_FILE: certificate.tlsCert }),
  })
  onTestFinished(() => kubo.stop())
  return kubo
}

/** Leaves the node empty again, so that no pin is helped by the one before. */
async function pinInKubo({ rpc }, cid, paths) {
  expect(await (await rpc('pin/add', { arg: cid })).json()).toEqual({ Pins: [cid] })
  const hashes = {}
  for (const path of paths) {
    const response = await rpc('cat', { arg: `${cid}/${path}`, offline: true })
    hashes[path] = hashOf(Buffer.from(await response.arrayBuffer()))
  }
  await (await rpc('pin/rm', { arg: cid })).text()
  await (await rpc('repo/gc')).text()
  expect((await rpc('block/stat', { arg: cid, offline: true })).status).toBe(500)
  return hashes
}

// Only on Linux can Kubo be told to trust a certificate without installing it.
const canRun = process.platform === 'linux' && kuboBin && nodeLts && caddyBin && minioBin

describe.skipIf(!canRun)('Kubo and Helia pin a folder', () => {
  let helia
  beforeAll(() => {
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: certificate.tlsCert }
    helia = fork(new URL('helia-pin.js', import.meta.url), { execPath: nodeLts, execArgv: [], env })
  })
  afterAll(() => helia.kill('SIGKILL'))

  async function pinInHelia(router, cid) {
    helia.send({ router, cid })
    return (await once(helia, 'message'))[0]
  }

  test.each(Object.keys(hosts))('from %s, and a version of it once the first is unpinned', async (host) => {
    const indexer = await startIndexer({ ca: certificate.ca })
    onTestFinished(() => indexer.stop())
    const [pinner, kubo] = await Promise.all([hosts[host]([indexer.url]), startKuboWithRouter(indexer.url)])
    const providersBecome = (count, cid) =>
      vi.waitFor(async () => {
        await indexer.settled()
        expect(indexer.providersOf(cid)).toHaveLength(count)
      }, patience)

    async function pin(number, profile) {
      const { folder, hashes } = versionOfSite(number)
      const { cid } = await pinner.pin(folder, { name: `site-${number}`, profile })
      return { cid, hashes }
    }
    async function expectOnNetwork({ cid, hashes }) {
      await providersBecome(1, cid)
      const pinned = await Promise.all([pinInKubo(kubo, cid, Object.keys(hashes)), pinInHelia(indexer.url, cid)])
      expect(pinned).toEqual([hashes, hashes])
    }

    const [first, second, v0] = [await pin(1, 'kubo-v1'), await pin(2, 'kubo-v1'), await pin(3, 'unixfs-v0-2015')]
    expect(v0.cid).toMatch(/^Qm/)
    await expectOnNetwork(first)
    await expectOnNetwork(v0)

    const partOf = async ({ cid }, path) => (await pinner.stat(`${cid}/${path}`)).cid
    expect(await partOf(first, 'media')).toBe(await partOf(second, 'media'))
    const ownPart = await partOf(first, 'version.txt')
    await pinner.unpin(first.cid)
    await providersBecome(0, first.cid)
    expect(indexer.providersOf(ownPart)).toEqual([])
    await expectOnNetwork(second)
  })
})
