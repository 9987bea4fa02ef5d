// Large blocks are freed once they are written. Nobody else may be left with an emptied chunk.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer as createHttpServer } from 'node:http'
import { join } from 'node:path'
import { unpack } from '@carpin/core'
import { createServer } from '@carpin/server'
import { expect, onTestFinished, test } from 'vitest'
import { collect, seededBytes, temporaryFolder } from '../support/files.js'
import { listOf, openPinner } from '../support/pinner.js'

const chunk = seededBytes(2 ** 20, 'repeated')
const content = Buffer.concat([chunk, seededBytes(5_000_000), chunk.subarray(0, 1000)])

test('a file whose chunks repeat is written whole', async () => {
  const pinner = await openPinner()
  const repeating = Buffer.concat(Array(6).fill(chunk))
  const target = join(temporaryFolder(), 'out')
  await pinner.extract((await pinner.pin(repeating)).cid, target)
  expect(readFileSync(target).equals(repeating)).toBe(true)
})

test('a caller may keep the chunks of a read, and hand them back', async () => {
  const pinner = await openPinner()
  const entries = Array.from({ length: 20 }, (_, n) => ({ path: `${n}`, content: seededBytes(300_000, n) }))
  const car = await collect(pinner.getCar((await pinner.pin({ entries }, { chunkSize: 100_000 })).cid))
  const chunks = await listOf(pinner.get((await pinner.pin(car)).cid))
  async function* again() {
    yield* chunks
  }
  const output = join(temporaryFolder(), 'out')
  await unpack(again(), { output })
  await pinner.pin(again(), { passphrase: 'correct horse battery staple' })
  for (const { path, content } of entries) expect(readFileSync(join(output, path)).equals(content)).toBe(true)
  expect(Buffer.concat(chunks).equals(car)).toBe(true)
})

test.each([false, true])('a download is whole, also for an application that keeps its chunks: %s', async (keeps) => {
  const pinner = await openPinner()
  const { cid } = await pinner.pin(content)
  const carpin = await createServer({ pinner })
  const kept = []
  const host = createHttpServer((request, response) => {
    const write = response.write.bind(response)
    if (keeps) response.write = (bytes, ...rest) => kept.push(bytes) && write(bytes, ...rest)
    carpin.handler(request, response)
  })
  await once(host.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => host.close())

  const reply = await fetch(`http://127.0.0.1:${host.address().port}/get?cid=${cid}`)
  expect(Buffer.from(await reply.arrayBuffer()).equals(content)).toBe(true)
  expect(Buffer.concat(kept).equals(content.subarray(0, keeps ? 5 * 2 ** 20 : 0))).toBe(true)
})
