import { Ajv } from 'ajv'
import { expect, test } from 'vitest'
import { createProvider, providerTypes } from './registry.ts'

const url = 'http://127.0.0.1:9'

test.each(Object.entries(providerTypes))('the schema of %s compiles, and its secrets are keys of it', (_, type) => {
  new Ajv({ allowUnionTypes: true, formats: { path: true } }).compile(type.schema)
  expect(Object.keys(type.schema.properties)).toEqual(expect.arrayContaining(type.secrets))
})

test.each(['pinata', 'pinion', 'lighthouse', 'storj', 'web3storage'])(
  'url replaces the default gateway of %s',
  async (type) => {
    const config = { type, url, token: 't', username: 'u', password: 'p' }
    expect((await createProvider('p', config)).gateway.url).toBe(url)
    const { gateway } = await createProvider('p', { ...config, gateway: `${url}/other` })
    expect([gateway.url, gateway.headers?.authorization]).toEqual([`${url}/other`, undefined])
  },
)

test('a service that has closed has no default gateway', async () => {
  expect((await createProvider('p', { type: 'web3storage', token: 't' })).gateway).toBeUndefined()
})

test('a bucket at Filebase is one place, whatever the key', async () => {
  const placeOf = async (more) =>
    (
      await createProvider('p', { type: 'filebase', bucket: 'one', accessKeyId: 'a', secretAccessKey: 's', ...more })
    ).place()
  expect(await Promise.all([{}, { accessKeyId: 'b' }, { bucket: 'two' }, { url }].map(placeOf))).toEqual([
    'filebase:one',
    'filebase:one',
    'filebase:two',
    undefined,
  ])
})

test('limits replace the defaults one by one, and 0 lifts one', async () => {
  const limits = { maxCarSize: '2GB', expiresAfter: 0, rate: { requests: 5, per: '1s' } }
  expect((await createProvider('p', { type: 'storj', url, username: 'u', password: 'p', limits })).limits).toEqual({
    maxCarSize: 2e9,
    maxBlockSize: 2 ** 20,
    rate: { requests: 5, perMs: 1000 },
    idempotent: true,
  })
})

test("a hosted plan's rate does not slow another server down", async () => {
  expect((await createProvider('p', { type: 'pinion', token: 't' })).limits.rate).toEqual({
    requests: 60,
    perMs: 60_000,
  })
  expect((await createProvider('p', { type: 'pinion', token: 't', url })).limits.rate).toBeUndefined()
})

test.each([
  [{ type: 'constructor' }, 'Provider p has the unknown type "constructor"'],
  [{ type: 'pinata', url, token: '' }, 'Provider p has no token'],
])('%j is refused', async (config, message) => {
  await expect(createProvider('p', config)).rejects.toMatchObject({ code: 'invalid_config', message })
})
