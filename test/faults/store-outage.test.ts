// A store in a bucket can be down, which a store on the disk cannot.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { startS3 } from '../doubles/s3.js'
import { collect, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { minioBin } from '../support/minio.js'
import { openPinner } from '../support/pinner.js'
import { formOf, startServer } from '../support/server.js'

async function startBucket() {
  const s3 = await startS3()
  onTestFinished(() => s3.stop())
  const { url, bucket, accessKeyId, secretAccessKey } = s3.config
  return { s3, store: { url: `s3://${bucket}/store`, endpoint: url, accessKeyId, secretAccessKey } }
}

test.skipIf(!minioBin)("a full bucket is the server's want of space, and not its caller's quota", async () => {
  const { s3, store } = await startBucket()
  const { fetch } = await startServer({ pinner: { store } })
  const upload = () => fetch('/upload', formOf({ file: seededBytes(10) }))
  const body = '<Error><Code>XMinioStorageFull</Code></Error>'
  s3.inject('error', { on: 'any', status: 507, body, times: Infinity })
  expect((await upload()).status).toBe(507)
  s3.clearFaults()
  expect((await upload()).status).toBe(200)
})

test.skipIf(!minioBin)("a read goes on to the providers while the store's bucket is down", async () => {
  const { s3, store } = await startBucket()
  const options = {
    home: temporaryFolder(),
    store,
    providers: { shelf: { type: 'directory', path: temporaryFolder() } },
  }
  const files = { large: seededBytes(5 * 2 ** 20), small: seededBytes(100) }
  const first = await openPinner(options)
  const { cid } = await first.pin(writeTree(files))
  const local = await first.pin(seededBytes(10), { to: [] })
  await first.close()

  const notices = []
  const pinner = await openPinner({ ...options, onNotice: ({ message }) => notices.push(message) })
  s3.inject('error', { on: 'any', status: 503, times: Infinity })
  const target = join(temporaryFolder(), 'out')
  const failureOf = (read) => collect(read).catch((error) => error)
  const [large, offline, nowhereElse] = await Promise.all([
    collect(pinner.get(`${cid}/large`)),
    failureOf(pinner.get(`${cid}/small`, { offline: true })),
    failureOf(pinner.get(local.cid)),
    pinner.extract(cid, target),
  ])
  expect([large.equals(files.large), readFileSync(join(target, 'small'))]).toEqual([true, files.small])
  const outage = { retryable: true, message: expect.stringContaining('The store s3://') }
  expect([offline, nowhereElse]).toMatchObject([outage, outage])
  expect(notices).toEqual(Array(4).fill(expect.stringContaining('Reading without the store')))

  s3.clearFaults()
  expect(await collect(pinner.get(local.cid))).toEqual(seededBytes(10))
})
