import { once } from 'node:events'
import { createServer } from 'node:http'
import fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { collect, seededBytes } from '../../../../../test/support/files.js'
import { minioBin, minioDomain, startMinio } from '../../../../../test/support/minio.js'
import { S3Client } from './client.ts'
import { bucketUrl } from './connection.ts'
import { partSizeFor } from './multipart.ts'
import { escapeXml, parseXml, textOf } from './xml.ts'

const MiB = 2 ** 20
const keys = { bucket: 'cars', accessKeyId: 'id', secretAccessKey: 'a-secret' }

async function keysIn(listing) {
  const found = []
  for await (const { key } of listing) found.push(key)
  return found
}

/** Records the starts of the ranges that are read, and fails those from `failFrom` on. */
function sourceOf(bytes, failFrom = Number.POSITIVE_INFINITY) {
  const starts = []
  async function* read({ start, end }) {
    if (start >= failFrom) throw new Error('interrupted')
    starts.push(start)
    yield bytes.subarray(start, end)
  }
  return { size: bytes.length, read, starts }
}

describe.skipIf(!minioBin)('against MinIO', () => {
  const large = seededBytes(16 * MiB + 1)
  const partSize = 5 * MiB
  let minio
  let options
  let client
  beforeAll(async () => {
    minio = await startMinio()
    options = await minio.makeBucket()
    client = new S3Client(options)
  })
  afterAll(() => minio?.stop())

  it.each(["a b+c&d=e?f#g%41'(*)!", 'ünï/文字/😀', '0123', '<a>&amp;"'])('keeps the key %s', async (name) => {
    const key = `odd/${name}`
    await client.put(key, Buffer.from(name), { metadata: { note: 'kept' } })
    expect((await collect(client.get(key))).toString()).toBe(name)
    expect((await client.head(key)).metadata('note')).toBe('kept')
    expect(await keysIn(client.list(key))).toEqual([key])
    await client.delete(key)
    await client.delete(key)
    expect(await client.head(key)).toBeUndefined()
    await expect(collect(client.get(key))).rejects.toMatchObject({ code: 'not_found' })
  })

  it('reads as much of a range as there is', async () => {
    await client.put('digits', Buffer.from('0123456789'))
    await client.put('empty', Buffer.alloc(0))
    const read = async (key, start, end) => (await collect(client.get(key, { start, end }))).toString()
    const ranges = [[2, 5], [7], [8, 99], [10, 12], [3, 3]]
    expect(await Promise.all(ranges.map((range) => read('digits', ...range)))).toEqual(['234', '789', '89', '', ''])
    expect(await read('empty', 0)).toBe('')
  })

  it('pages a listing to its end', async () => {
    const names = Array.from({ length: 7 }, (_, i) => `paged/${i}`)
    for (const name of names) await client.put(name, Buffer.from(name))
    expect(await keysIn(client.list('paged/', { pageSize: 2 }))).toEqual(names)
  })

  it('resumes after a restart, with only the missing parts', async () => {
    let checkpoint
    const saveCheckpoint = async (saved) => {
      checkpoint = saved
    }
    const interrupted = client.put('large', sourceOf(large, 2 * partSize), { partSize, saveCheckpoint })
    await expect(interrupted).rejects.toThrow('interrupted')
    expect(await client.head('large')).toBeUndefined()
    await minio.stop()
    await expect(client.head('large')).rejects.toMatchObject({ code: 'unreachable', retryable: true })
    await minio.start()

    const rest = sourceOf(large)
    await client.put('large', rest, { partSize: 7 * MiB, checkpoint, saveCheckpoint })
    expect(rest.starts).toEqual([2 * partSize, 3 * partSize])
    expect((await collect(client.get('large'))).equals(large)).toBe(true)

    for (const stale of [checkpoint, 'null', '{']) {
      const all = sourceOf(large)
      await client.put('large', all, { checkpoint: stale, saveCheckpoint })
      expect(all.starts).toEqual([0, 8 * MiB, 16 * MiB])
    }
  })

  it('leaves parts behind only where they can resume, and drops them on request', async () => {
    await expect(client.put('left', sourceOf(large, partSize), { partSize })).rejects.toThrow('interrupted')
    expect(await client.abortUploads('left')).toBe(0)
    const resumable = { partSize, saveCheckpoint: async () => {} }
    await expect(client.put('left', sourceOf(large, partSize), resumable)).rejects.toThrow('interrupted')
    expect([await client.abortUploads('left'), await client.abortUploads('left')]).toEqual([1, 0])
  })

  it('refuses a source that is shorter than it says', async () => {
    const short = { ...sourceOf(Buffer.from('abc')), size: 4 }
    await expect(client.put('short', short)).rejects.toMatchObject({ code: 'input_changed' })
  })

  it('tells a missing bucket and wrong keys from a missing object', async () => {
    const head = (changes) => new S3Client({ ...options, ...changes }).head('absent')
    await expect(head({ bucket: 'no-such-bucket' })).rejects.toMatchObject({ code: 'invalid_config' })
    await expect(head({ secretAccessKey: 'wrong' })).rejects.toMatchObject({ code: 'unauthorized', retryable: false })
  })

  it('puts the bucket in the host name', async () => {
    onTestFinished(() => void vi.unstubAllEnvs())
    const variables = { http_proxy: minio.url, no_proxy: '', https_proxy: '' }
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value).stubEnv(name.toUpperCase(), value)
    const byHost = new S3Client({ ...options, url: `http://${minioDomain}`, pathStyle: false, allowInsecure: true })
    await byHost.put('by host', Buffer.from('found'))
    expect(await keysIn(byHost.list('by '))).toEqual(['by host'])
    expect((await collect(client.get('by host'))).toString()).toBe('found')
  })

  it('signs with a session token', async () => {
    const reply = await minio.request('POST', '/', { service: 'sts', body: 'Action=AssumeRole&Version=2011-06-15' })
    const issued = parseXml(await reply.text(), 'AssumeRoleResponse').AssumeRoleResult.Credentials
    const temporary = { ...options, accessKeyId: issued.AccessKeyId, secretAccessKey: issued.SecretAccessKey }
    await new S3Client({ ...temporary, sessionToken: issued.SessionToken }).check('')
    await expect(new S3Client(temporary).check('')).rejects.toMatchObject({ code: 'unauthorized' })
  })
})

describe('against a server that misbehaves', () => {
  async function clientOf(answer) {
    const server = createServer((request, response) => request.resume().on('end', () => answer(request, response)))
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => server.close().closeAllConnections())
    return new S3Client({ ...keys, url: `http://127.0.0.1:${server.address().port}` })
  }

  it('finds the error inside a 200', async () => {
    const client = await clientOf(({ url }, response) => {
      if (url.includes('partNumber')) return response.setHeader('etag', '"1"').end()
      if (!url.includes('uploads=')) return response.end('\n  <Error><Code>InternalError</Code></Error>')
      response.end('<InitiateMultipartUploadResult><UploadId>1</UploadId></InitiateMultipartUploadResult>')
    })
    const upload = client.put('key', Buffer.alloc(9 * MiB))
    await expect(upload).rejects.toMatchObject({ retryable: true, message: expect.stringContaining('InternalError') })
  })

  it.each([
    '<html><body>Welcome</body></html>',
    '<ListBucketResult><IsTruncated>false</IsTruncated><Contents>',
    '<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>',
    '<ListBucketResult><NextContinuationToken>same</NextContinuationToken></ListBucketResult>',
  ])('does not take %s for a whole listing', async (body) => {
    const client = await clientOf((_, response) => response.end(body))
    await expect(keysIn(client.list(''))).rejects.toMatchObject({ code: 'remote_error' })
  })

  it('does not take a bare 404 for a missing object', async () => {
    const client = await clientOf((_, response) => response.writeHead(404).end())
    await expect(client.head('key')).rejects.toMatchObject({ code: 'remote_error' })
  })

  it('refuses a whole object in place of a range, and a page in place of a receipt', async () => {
    const client = await clientOf((_, response) => response.end('0123456789'))
    await expect(collect(client.get('key', { start: 2, end: 4 }))).rejects.toThrow('not the range')
    await expect(client.put('key', Buffer.from('a'))).rejects.toThrow('no ETag')
    await expect(client.head('a/../b')).rejects.toMatchObject({ code: 'invalid_argument' })
  })
})

it.each([
  [{ region: 'eu-west-1' }, 'https://cars.s3.eu-west-1.amazonaws.com'],
  [{ bucket: 'my.cars' }, 'https://s3.us-east-1.amazonaws.com/my.cars'],
  [{ url: 'https://s3.example/base/' }, 'https://s3.example/base/cars'],
  [{ url: 'https://s3.example:9000', pathStyle: false }, 'https://cars.s3.example:9000'],
  [{ url: 'http://[::1]:9000', pathStyle: false }, 'http://[::1]:9000/cars'],
])('addresses the bucket of %o', (options, url) => expect(bucketUrl({ ...keys, ...options })).toBe(url))

it('fits any object in 10,000 parts', () => {
  expect([partSizeFor(1, 1), partSizeFor(10 ** 12 + 1)]).toEqual([5 * MiB, 10 ** 8 + 1])
})

it('reads back any escaped text, and survives any other', () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'<>&#;ax1/ ![é', 'amp', '<a>') }), (text) => {
    expect(textOf(parseXml(`<a><b>${escapeXml(text)}</b></a>`, 'a'), 'b')).toBe(text)
    expect(() => textOf(parseXml(`<a><b>${text}</b></a>`, 'a'), 'b')).not.toThrow()
  })
  fc.assert(property, { seed: 1, numRuns: 500 })
})
