import fc from 'fast-check'
import { expect, test } from 'vitest'
import { collect } from '../../../../test/support/files.js'
import { fileParts } from './multipart.ts'

const contentType = 'multipart/form-data; boundary=edge'
const head = (name) => `--edge\r\nContent-Disposition: form-data; name="f"; filename="${name}"\r\n\r\n`
const bodyOf = (files) =>
  Buffer.from(`${files.map(([name, content]) => `${head(name)}${content}\r\n`).join('')}--edge--\r\n`)

async function* cut(bytes, sizes) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const end = at + sizes[turn % sizes.length]
    yield bytes.subarray(at, end)
    at = end
  }
}

async function parse(bytes, sizes = [65_536], options = {}) {
  const files = []
  for await (const { name, content } of fileParts(cut(bytes, sizes), { contentType, maxParts: 100, ...options })) {
    files.push([name, (await collect(Buffer.isBuffer(content) ? [content] : content)).toString()])
  }
  return files
}

const nearlyBoundary = fc
  .array(fc.constantFrom('\r', '\n', '\r\n', '-', '--', '\r\n--edg', 'x', 'é', 'z'.repeat(20_000)), { maxLength: 8 })
  .map((pieces) => pieces.join(''))
const files = fc.array(fc.tuple(fc.constantFrom('a', 'b/c.txt', '日本', '100%', ' a '), nearlyBoundary), {
  minLength: 1,
  maxLength: 5,
})
const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 10, max: 30_000 })), {
  minLength: 1,
  maxLength: 6,
})
const short = (sent) => sent.map(([name, content]) => [name, content.replace(/z+/g, 'z')])
const fitting = (sent, cuts) => (Math.max(...cuts) < 100 ? short(sent) : sent)

test('gives the same files wherever the network cuts the body', async () => {
  const property = fc.asyncProperty(files, sizes, async (all, cuts) => {
    const sent = fitting(all, cuts)
    expect(await parse(bodyOf(sent), cuts)).toEqual(sent)
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
})

test('refuses a body that stops anywhere short of its closing boundary', async () => {
  const body = bodyOf([
    ['a', 'first'],
    ['b', ''],
    ['c', 'third'],
  ])
  for (const cuts of [[1], [7], [1000]]) {
    for (let length = 0; length < body.length - 2; length++) {
      await expect(parse(body.subarray(0, length), cuts), `${length}`).rejects.toMatchObject({ code: 'invalid_input' })
    }
  }
})

test('a damaged body gives files or a clear error, and never hangs', async () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom('', '\r\n', '--edge', '\r\n--edge', '"', '\0')))
  const property = fc.asyncProperty(files, sizes, damage, async (sent, cuts, edits) => {
    let text = bodyOf(short(sent)).toString()
    for (const [at, drop, insert] of edits) {
      const place = at % (text.length + 1)
      text = text.slice(0, place) + insert + text.slice(place + drop)
    }
    await parse(Buffer.from(text), cuts).catch((error) => expect(error.code).toBe('invalid_input'))
  })
  await fc.assert(property, { seed: 2, numRuns: 400 })
})

test('undoes the escapes of browsers in a name, and no others', async () => {
  expect(await parse(bodyOf([['a%22b%0Ac%20d\\e', 'x']]))).toEqual([['a"b\nc%20d\\e', 'x']])
})

test('reads no further ahead than the part that is wanted', async () => {
  let read = 0
  async function* body() {
    for (; read < 50; read++) yield Buffer.from(`${head(read)}content\r\n`)
  }
  await fileParts(body(), { contentType, maxParts: 100 }).next()
  expect(read).toBeLessThan(2)
})

test('refuses more parts than the limit, and a type with no boundary', async () => {
  const three = bodyOf(['a', 'b', 'c'].map((name) => [name, name]))
  expect(await parse(three, [9], { maxParts: 3 })).toHaveLength(3)
  await expect(parse(three, [9], { maxParts: 2 })).rejects.toMatchObject({ code: 'limit_exceeded' })
  await expect(parse(three, [9], { contentType: 'multipart/form-data' })).rejects.toThrow('Boundary not found')
})

test('a form that comes in one chunk gives what it gives byte by byte, however odd it is', async () => {
  const outcome = async (body, size) => {
    const found = []
    try {
      for await (const { name, type, content } of fileParts(cut(body, [size]), { contentType, maxParts: 1 })) {
        found.push([name, type, (await collect(Buffer.isBuffer(content) ? [content] : content)).toString()])
      }
      return found
    } catch {
      return 'refused'
    }
  }
  for (const name of ['a b.txt', '../(a)', ' ', '%22', 'é']) {
    for (const type of ['', 'Content-Type: image/svg+xml\r\n', 'Content-Type: Text/Plain; charset=utf-8\r\n']) {
      for (const content of ['', 'x', '\r\n\r\n', 'x--edge', '\r\n--edg', `x\r\n${head('second')}y`]) {
        for (const ending of ['--\r\n', '--', '\r\n', 'xx\r\n']) {
          const body = Buffer.from(`${head(name).slice(0, -2)}${type}\r\n${content}\r\n--edge${ending}`)
          expect(await outcome(body, body.length), `${body}`).toEqual(await outcome(body, 1))
        }
      }
    }
  }
})
