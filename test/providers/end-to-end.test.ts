import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { computeCid } from '@carpin/core'
import { expect, onTestFinished, test } from 'vitest'
import { startS3 } from '../doubles/s3.js'
import { startStoracha } from '../doubles/storacha.js'
import { runCli, spawnCli } from '../support/cli.js'
import { collect, repository, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { minioBin } from '../support/minio.js'
import { openPinner } from '../support/pinner.js'
import { eventually } from './harness.ts'

const homeWith = (providers, files = {}) => writeTree({ 'carpin.json': JSON.stringify({ providers }), ...files })

test('the example of a custom provider pins with it', async () => {
  const example = join(repository, 'examples', 'custom-provider.js')
  const { stdout } = await promisify(execFile)(process.execPath, [example])
  expect(stdout).toBe(`${await computeCid(example)} is pinned at shelf\n`)
})

test('content comes back from a directory after its local copy is gone', async () => {
  const content = seededBytes(3_000_000)
  const pinner = await openPinner({ providers: { nas: { type: 'directory', path: temporaryFolder() } } })
  const { cid } = await pinner.pin(content)
  expect(await pinner.evict(cid)).toMatchObject({ evicted: true })
  expect((await collect(pinner.get(String(cid)))).equals(content)).toBe(true)
})

test.skipIf(!minioBin)('an upload to S3 that was killed resumes with the parts that are missing', async () => {
  const s3 = await startS3()
  onTestFinished(() => s3.stop())
  const home = homeWith({ cold: { ...s3.config, partSize: '5MiB' } }, { data: seededBytes(11 * 2 ** 20) })
  const parts = () => s3.requests.filter(({ query }) => query.has('partNumber'))

  const fault = s3.inject('stall', { on: /partNumber=3/ })
  const { child, done } = spawnCli(['pin', 'data'], { home })
  await fault.reached
  await eventually(() => parts().filter(({ status }) => status === 200).length).toBe(2)
  child.kill('SIGKILL')
  await done

  expect(await runCli(['pin', 'data'], { home })).toMatchObject({ code: 0 })
  expect(
    parts()
      .slice(3)
      .map(({ query }) => query.get('partNumber')),
  ).toEqual(['3'])
})

test("the command pins to Storacha with ipfs-pinner's kind of delegation, which allows only uploads", async () => {
  const storacha = await startStoracha()
  onTestFinished(() => storacha.stop())
  const config = await storacha.configFor(['space/blob/add', 'space/index/add', 'upload/add'])
  const { code, stdout } = await runCli(['pin', 'data'], { home: homeWith({ w3: config }, { data: 'hello' }) })
  expect({ code, roots: await storacha.roots() }).toEqual({ code: 0, roots: [stdout.trim()] })
})
