import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { expect, onTestFinished, test, vi } from 'vitest'
import { seededBytes, temporaryFolder } from '../../../../test/support/files.js'
import { profileNames } from '../format/unixfs/write/profiles.ts'
import * as node from '../pack/pack.ts'
import { computeCid, pack } from './pack.ts'

const large = seededBytes(2_300_000, 'large')

async function* inPieces(bytes) {
  const reused = new Uint8Array(70_000)
  for (let at = 0; at < bytes.length; at += reused.length) {
    const piece = bytes.subarray(at, at + reused.length)
    reused.set(piece)
    yield reused.subarray(0, piece.length)
  }
}

const inputs = {
  bytes: () => large,
  'no bytes': () => new Uint8Array(0),
  'a Blob': () => new Blob([large]),
  'a stream': () => inPieces(large),
  'no entries': () => [],
  entries: () => [
    { path: 'a/blob', content: new Blob([large]), mode: 0o600 },
    { path: 'a/same', content: inPieces(large) },
    { path: 'zeros', content: new Uint8Array(3_000_000) },
    { path: 'é.txt', content: 'text', mtime: new Date(1500) },
    { path: '.hidden', content: 'left out' },
    { path: 'link', symlink: 'a/blob' },
    { path: 'empty' },
  ],
}
const settings = [
  ...profileNames.map((profile) => ({ profile })),
  { wrap: 'in', hidden: true, ignore: ['zeros'], trickle: true, chunkSize: '10KiB', width: 3 },
  { preserveMode: true, preserveMtime: true },
]

test.each(Object.keys(inputs))("the CAR of %s is Node's, byte for byte", async (name) => {
  const output = join(temporaryFolder(), 'out.car')
  for (const options of settings) {
    const expected = await node.pack(inputs[name](), { ...options, output })
    const car = await pack(inputs[name](), options)
    expect(car).toMatchObject(expected)
    expect(await computeCid(inputs[name](), options)).toEqual(expected.root)
    const bytes = readFileSync(output)
    expect((await buffer(car.stream())).equals(bytes)).toBe(true)
    const [start, end] = [car.size >> 2, car.size - 3]
    expect((await buffer(car.stream({ start, end }))).equals(bytes.subarray(start, end))).toBe(true)
  }
})

test('without WebCrypto, iterable streams or reads into a buffer, the CAR is the same', async () => {
  const expected = await buffer((await pack(large)).stream())
  class OldBlob extends Blob {
    slice = (...span) => Object.assign(super.slice(...span), { stream: () => new ReadableStream() })
  }
  vi.stubGlobal('crypto', {})
  const { prototype } = ReadableStream
  const iterable = Object.getOwnPropertyDescriptor(prototype, Symbol.asyncIterator)
  delete prototype[Symbol.asyncIterator]
  onTestFinished(() => {
    vi.unstubAllGlobals()
    Object.defineProperty(prototype, Symbol.asyncIterator, iterable)
  })
  for (const input of [new OldBlob([large]), new Blob([large]).stream()]) {
    expect((await buffer((await pack(input)).stream())).equals(expected)).toBe(true)
  }
})

test.each([0, 5, 10, 15, 2 ** 20, large.length - 1])(
  'a change of byte %d ends the CAR before its block',
  async (at) => {
    const content = Buffer.concat([large, Buffer.from('odd')]).subarray(3)
    const car = await pack([{ path: 'a/b.bin', content }])
    const whole = await buffer(car.stream())
    content[at] ^= 0x80
    const given = []
    const reading = (async () => {
      for await (const bytes of car.stream()) given.push(bytes)
    })()
    await expect(reading).rejects.toMatchObject({ code: 'input_changed', message: expect.stringContaining('b.bin') })
    const start = Buffer.concat(given)
    expect(start.equals(whole.subarray(0, start.length))).toBe(true)
  },
)

test('content is read as the CAR is, and no stream of it is left open', async () => {
  const seen = { read: 0, open: 0 }
  class Watched extends Blob {
    slice(start) {
      let at = start
      const source = {
        type: 'bytes',
        start: () => void seen.open++,
        cancel: () => void seen.open--,
        pull({ byobRequest: request }) {
          const { length } = request.view.fill(at / 2 ** 20)
          at += length
          seen.read += length
          request.respond(length)
        },
      }
      return { stream: () => new ReadableStream(source) }
    }
  }
  const car = await pack(new Watched([new Uint8Array(12 * 2 ** 20)]))
  expect(seen).toEqual({ read: 12 * 2 ** 20, open: 0 })
  const reader = car.stream().getReader()
  await reader.read()
  await reader.read()
  await reader.cancel()
  expect(seen).toEqual({ read: 14 * 2 ** 20, open: 0 })
})

test('a stream of a Blob that stops for good is read around', async () => {
  class Stalling extends Blob {
    slice = (...span) => Object.assign(super.slice(...span), { stream: () => new ReadableStream({ type: 'bytes' }) })
  }
  expect(await computeCid(new Stalling([large]))).toEqual(await computeCid(large))
})

test('it reports progress, and a signal stops the hashing or the stream', async () => {
  const told = []
  const later = new AbortController()
  const car = await pack(large, { signal: later.signal, onProgress: (progress) => told.push(progress) })
  expect(told.at(-1)).toEqual({ phase: 'pack', bytes: large.length, total: large.length })
  later.abort()
  await expect(buffer(car.stream())).rejects.toMatchObject({ code: 'aborted' })
  const soon = new AbortController()
  const hashing = computeCid(large, { signal: soon.signal, onProgress: () => soon.abort('enough') })
  await expect(hashing).rejects.toMatchObject({ code: 'aborted' })
})

test.each([
  ['a string', 'photo.jpg', {}],
  ['nothing', undefined, {}],
  ['a File under another key than content', [{ path: 'a', file: new File(['a'], 'a') }], {}],
  ['bytes under another key than content', [{ path: 'a', data: large }], {}],
  ['a recipient, since it does not encrypt', large, { encryptTo: 'age1...' }],
  ['a passphrase', large, { passphrase: 'hunter2' }],
  ['Files with a path, as drop zones give', [Object.assign(new File(['a'], 'a'), { path: 'a' })], {}],
  ['an unknown profile', large, { profile: 'none' }],
])('it refuses %s', async (_, input, options) => {
  await expect(computeCid(input, options)).rejects.toMatchObject({ code: 'invalid_argument' })
  await expect(pack(input, options)).rejects.toMatchObject({ code: 'invalid_argument' })
})

test('it says how to make entries of a list of Files, and names any other wrong type', async () => {
  await expect(computeCid([new File(['a'], 'a')])).rejects.toMatchObject({
    code: 'invalid_argument',
    hint: expect.stringContaining('path: file.name'),
  })
  await expect(computeCid(new Response('a'))).rejects.toThrow('of type Response')
})
