// Resumable uploads against the protocol's reference server.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { FileStore } from '@tus/file-store'
import { Server } from '@tus/server'
import { expect, onTestFinished, test } from 'vitest'
import { makeCar } from '../doubles/cars.js'
import { temporaryFolder } from '../support/files.js'
import { failureOf, newCall, providerFor } from './harness.ts'

async function start(options) {
  const [directory, finished, methods] = [temporaryFolder(), [], []]
  const onUploadFinish = async (_, upload) => {
    finished.push({ ...upload.metadata, bytes: readFileSync(join(directory, upload.id)) })
    return {}
  }
  const tus = new Server({ path: '/v3/files', datastore: new FileStore({ directory }), onUploadFinish, ...options })
  const server = createServer((request, response) => {
    methods.push(request.method)
    tus.handle(request, response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  const config = {
    type: 'pinata',
    url: `http://127.0.0.1:${server.address().port}`,
    token: 'a-token',
    partSize: '100kB',
  }
  return { finished, methods, provider: await providerFor({ config }) }
}

const car = makeCar('real tus', { leaves: 35 })

test('an upload that breaks off within a part resumes, arrives whole, and is not sent twice', async () => {
  const { finished, methods, provider } = await start()
  async function* read(range) {
    yield* car.read({ ...range, end: Math.min(range.end, 250_000) })
    if (range.end > 250_000) throw new Error('the disk failed')
  }
  const call = newCall({ name: 'été' })
  await failureOf(provider.put({ ...car, read }, call))
  for (const _ of [1, 2]) expect(await call.retry(() => provider.put(car, call))).toMatchObject({ cid: car.cid })
  expect(finished).toMatchObject([{ filename: 'été', car: 'true', network: 'public' }])
  expect(finished[0].bytes.equals(car.bytes)).toBe(true)
  expect(methods.filter((method) => method === 'POST')).toHaveLength(1)
})

test("the server's size limit is named, and no upload is begun", async () => {
  const { methods, provider } = await start({ maxSize: 200_000 })
  const error = await failureOf(provider.put(car, newCall()))
  expect(error).toMatchObject({ code: 'limit_exceeded', message: expect.stringContaining('200000 bytes') })
  expect(methods).toEqual(['OPTIONS'])
})
