import { chmodSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { Ajv } from 'ajv'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { temporaryFolder, writeTree } from '../../../../test/support/files.js'
import { loadConfig } from '../index.ts'
import { describeProviders } from '../internal.ts'
import { objectSchema } from '../util/json-schema.ts'
import { checkOptions } from './check-options.ts'
import { configSchema } from './schema.ts'

const home = temporaryFolder()
const secret = 'hunter2Secret'
const load = (text, env = {}, options = {}) =>
  loadConfig({ cwd: writeTree({ 'carpin.yaml': text }), home, env, ...options })
const refusal = (loading) =>
  loading.then(
    () => expect.unreachable('it was accepted'),
    (error) => {
      expect(error.code).toBe('invalid_config')
      return `${error.message.replace(/^.*carpin\.yaml/, '')} | ${error.hint}`
    },
  )

describe('finding the file', () => {
  const named = writeTree({ 'flag.yaml': 'copies: 1', 'variable.yaml': 'copies: 2' })
  const cwd = writeTree({ 'carpin.json': '{\n\t"copies": 3\n}' })
  const homeWithFile = writeTree({ 'carpin.yaml': 'copies: 4' })

  test('takes the flag, the variable, the working folder and the home, in that order', async () => {
    const env = { CARPIN_HOME: homeWithFile, CARPIN_CONFIG: join(named, 'variable.yaml') }
    expect((await loadConfig({ cwd, env, file: join(named, 'flag.yaml') })).copies).toBe(1)
    expect((await loadConfig({ cwd, env })).copies).toBe(2)
    expect((await loadConfig({ cwd, env: { ...env, CARPIN_CONFIG: '' } })).copies).toBe(3)
    expect(await loadConfig({ cwd: named, env: { CARPIN_HOME: homeWithFile } })).toMatchObject({
      copies: 4,
      configFile: join(homeWithFile, 'carpin.yaml'),
    })
  })

  test('needs no file, unless one is named', async () => {
    expect(await loadConfig({ cwd: named, home, env: {} })).toEqual({ home, providers: {} })
    expect(await refusal(loadConfig({ cwd, home, env: {}, file: 'gone.yaml' }))).toMatch(/gone\.yaml: no such file/)
  })

  test("reads paths from the file's folder, and lets the variable and then the flag beat them", async () => {
    const folder = writeTree({ 'sub/a.yaml': 'home: ../state', 'b.yaml': 'home: ~/state' })
    const homeOf = async (file, more) => (await loadConfig({ cwd: folder, file, env: {}, ...more })).home
    expect(await homeOf('sub/a.yaml')).toBe(join(folder, 'state'))
    expect(await homeOf('b.yaml')).toBe(join(homedir(), 'state'))
    expect(await homeOf('b.yaml', { env: { CARPIN_HOME: 'x' } })).toBe(join(folder, 'x'))
    expect(await homeOf('b.yaml', { env: { CARPIN_HOME: 'x' }, home: 'y' })).toBe(join(folder, 'y'))
  })
})

describe('values', () => {
  test('fills in variables as the type that the key wants', async () => {
    const text = `copies: \${N}\ngateways: \${LIST}\nprofile: \${P:-kubo-v1}
providers:\n  a: { type: kubo, token: "x\${T}$\${T}", allowInsecure: "\${YES}" }`
    expect(await load(text, { N: '2', LIST: 'http://a, http://b', T: '12 # ${N}\n', YES: 'true' })).toMatchObject({
      copies: 2,
      gateways: ['http://a', 'http://b'],
      profile: 'kubo-v1',
      providers: { a: { token: 'x12 # ${N}${T}', allowInsecure: true } },
    })
  })

  test.each(['0123', '1e3', '1.50', 'true', '0x1F', '12345678901234567890123'])(
    'keeps the password %s',
    async (text) => {
      const { providers } = await load(`providers:\n  s: { type: storj, username: me, password: ${text} }`)
      expect(providers.s.password).toBe(text)
    },
  )

  test('takes an empty file, blank keys and merged anchors', async () => {
    expect((await load('# nothing yet\n')).providers).toEqual({})
    expect((await load('providers:\ncopies:\n')).copies).toBeUndefined()
    const { providers } = await load('providers:\n  a: &a { type: kubo, token: t }\n  b: { <<: *a, token: u }')
    expect(providers.b).toEqual({ type: 'kubo', token: 'u' })
  })

  const text = 'providers:\r\n  s: { type: storj, username: Zoë, password: p }\r\n'
  test.each([
    ['a BOM and CRLF', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(text, 'latin1')],
  ])('reads %s', async (_, bytes) => {
    expect((await load(bytes)).providers).toEqual({ s: { type: 'storj', username: 'Zoë', password: 'p' } })
  })

  test('an unset variable disables only the provider that needs it', async () => {
    const config = await load('providers:\n  a: { type: kubo }\n  b: { type: kubo, url: "${URL}" }')
    expect(config.providers.a).toEqual({ type: 'kubo' })
    const message = ':3: providers.b.url needs the variable URL, which is not set'
    expect(await refusal(config.providers.b.status())).toContain(message)
    expect((await describeProviders(config))[1].problem).toContain(message)
    expect(await refusal(load('databaseUrl: ${DB}'))).toContain(':1: databaseUrl needs the variable DB')
  })

  test('checks the server section only against a schema that is given', async () => {
    const sections = { server: objectSchema({ port: { type: 'integer' } }) }
    expect((await load('server:\n  prot: ${UNSET}')).server).toEqual({ prot: '${UNSET}' })
    expect((await load('server:\n  port: ${PORT}', { PORT: '80' }, { sections })).server).toEqual({ port: 80 })
    expect(await refusal(load('server:\n  pot: 1', {}, { sections }))).toContain('Did you mean "port"?')
    expect(await refusal(load('server:\n  port: ${PORT}', {}, { sections }))).toContain('needs the variable PORT')
  })
})

describe('variables', () => {
  test('beat the file', async () => {
    const env = { CARPIN_PROFILE: 'storacha', CARPIN_GATEWAYS: 'http://a, http://b/ipfs/%s,' }
    expect(await load('profile: kubo-v1\ngateways: [http://c]', env)).toMatchObject({
      profile: 'storacha',
      gateways: ['http://a', 'http://b/ipfs/%s'],
    })
  })

  test("an S3 store takes what it lacks from AWS's variables, and never mixes credentials", async () => {
    const aws = { AWS_ACCESS_KEY_ID: 'id', AWS_SECRET_ACCESS_KEY: 'key', AWS_SESSION_TOKEN: 'token', AWS_REGION: 'r' }
    const env = { ...aws, CARPIN_STORE: 's3://bucket/cars', CARPIN_STORE_LIMIT: '5GB' }
    const common = { url: 's3://bucket/cars', limit: '5GB', region: 'r' }
    const [fromVariables, own] = [
      { accessKeyId: 'id', secretAccessKey: 'key', sessionToken: 'token' },
      { accessKeyId: 'a', secretAccessKey: 'b' },
    ]
    expect((await load('store: { url: cars, keep: false }', env)).store).toEqual({
      ...common,
      ...fromVariables,
      keep: false,
    })
    expect((await load(JSON.stringify({ store: own }), env)).store).toEqual({ ...common, ...own })
    const { store, configFile } = await load('store: { url: cars }', aws)
    expect(store).toEqual({ url: join(configFile, '..', 'cars') })
  })

  test('set providers up only when the file names none', async () => {
    const env = { PINATA_JWT: 'a\n', PINION_TOKEN: 'b' }
    expect((await load('copies: 1', env)).providers).toEqual({
      pinata: { type: 'pinata', token: 'a' },
      pinion: { type: 'pinion', token: 'b' },
    })
    expect((await load('providers: { k: { type: kubo } }', env)).providers).toEqual({ k: { type: 'kubo' } })
  })

  test.each([
    ['CARPIN_PROFILE', 'kubo-v2', 'Did you mean "kubo-v1"?'],
    ['CARPIN_STORE_LIMIT', 'lots', '85%'],
    ['CARPIN_GATEWAYS', 'ipfs.io', 'https://ipfs.filebase.io'],
    ['CARPIN_ROUTERS', 'cid.contact', 'https://delegated-ipfs.dev'],
    ['CARPIN_DATABASE_URL', `mysql://me:${secret}@db`, 'postgres://'],
  ])('a wrong %s is named', async (name, value, fix) => {
    const words = await refusal(load('', { [name]: value }))
    expect(words).toContain(`The variable ${name} `)
    expect(words).toContain(fix)
    expect(words).not.toContain(secret)
  })
})

describe('errors', () => {
  const provider = (lines) => `copies: 1\nproviders:\n  p:\n    type: pinata\n    ${lines}\n`
  test.each([
    ['copies: 1\nprovders: {}', ':2: provders is not a known key | Did you mean "providers"?'],
    [provider(`tokn: ${secret}`), ':5: providers.p.tokn is not a known key | Did you mean "token"?'],
    [provider('group: g'), ':3: providers.p.token is missing | Add "token": the JWT'],
    [provider('token: ""'), ':5: providers.p.token is empty'],
    [provider(`token: [${secret}]`), ':5: providers.p.token must be text'],
    [provider(`token: t\n    url: me:${secret}@host`), ':6: providers.p.url is not valid | Expected: an http'],
    ['providers:\n  p: { type: pinta }', 'Did you mean "pinata"?'],
    ['providers:\n  pinata:', ':2: providers.pinata must be a map'],
    [`providers:\n  p: ${secret}`, ':2: providers.p must be a map'],
    ['providers:\n  a,b: { type: kubo }', ':2: providers.a,b is not a valid name'],
    ['providers:\n  __proto__: { type: kubo }', ':2: providers.__proto__ is not a valid name'],
    ['gateways:\n  - http://a\n  - b', ':3: gateways[1] is not valid'],
    ['copies: 0', ':1: copies must be at least 1'],
    [secret, ':1: the configuration must be a map'],
    [`providers:\n  p: { type: pinata, token:${secret} }`, ':2: providers.p has an entry that is not a setting'],
    [`providers:\n  p: { type: pinata, ${secret} }`, ':2: providers.p has an entry that is not a setting'],
    ['providers:\n  p: { type: pinata, token: ${JWT} }', 'Put a value in quotes if it holds ${...}'],
    [provider(`token: "${secret}`), 'a quote, bracket, comma or colon is missing'],
    [provider(`token: !${secret}`), ':5:12: this is not valid YAML'],
    [provider(`token: *${secret}`), ':5:12: this is not valid YAML'],
    [provider(`token: |${secret}`), ':5:13: this is not valid YAML'],
    [provider(`token: “${secret}”`), ':5:12: this value is in curly quotes'],
    [provider(`token: a\n    token: ${secret}`), ':6:5: this key appears twice'],
    ['providers:\n\tp: {}', ':2:1: it is indented with a tab'],
    ['gateways: &a [*a]', ':1:15: this is not valid YAML'],
    [`#${' '.repeat(1_000_000)}`, 'it is larger than 1.0 MB'],
  ])('%#: names the line, the key and the fix, and no secret', async (text, expected) => {
    const words = await refusal(load(text))
    expect(words).toContain(expected)
    expect(words).not.toContain(secret)
  })

  test('a damaged file loads or is refused, and its secret is never shown', async () => {
    const sample = `providers:\n  a: { type: pinata, token: "${secret}" }\n  b:\n    type: pinion\n    token: ${secret}\n`
    const damage = fc.tuple(fc.nat(sample.length), fc.nat(3), fc.constantFrom('', ...'\n\t :,"\'{}[]*&!|>#-?%\\\0'))
    const property = fc.asyncProperty(fc.array(damage, { minLength: 1, maxLength: 3 }), async (edits) => {
      const text = edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), sample)
      const error = await load(text).then(
        () => undefined,
        (error) => error,
      )
      if (!error) return
      expect(error.code).toBe('invalid_config')
      expect(`${error.message} ${error.hint}`).not.toContain(secret)
    })
    await fc.assert(property, { seed: 7, numRuns: 400 })
  })
})

test.skipIf(process.platform === 'win32').each([
  [`providers: { p: { type: pinata, token: ${secret} } }`, 0o644, 1],
  [`databaseUrl: postgres://me:${secret}@db/carpin`, 0o640, 1],
  [`providers: { p: { type: pinata, token: ${secret} } }`, 0o600, 0],
  ['providers: { p: { type: pinata, token: "${JWT}" } }', 0o644, 0],
])('warns when others can read a secret: %#', async (text, mode, warnings) => {
  const file = join(writeTree({ 'carpin.yaml': text }), 'carpin.yaml')
  chmodSync(file, mode)
  const notices = []
  await loadConfig({ file, home, env: {}, onNotice: (notice) => notices.push(notice.message) })
  expect(notices).toEqual(Array(warnings).fill(expect.stringContaining('chmod 600')))
})

test("the published schema is valid, and tells one type's keys from another's", () => {
  const check = new Ajv({ allowUnionTypes: true, formats: { path: true } }).compile(configSchema())
  expect(check({ providers: { a: { type: 'storj', username: 'u', password: 'p' } } })).toBe(true)
  expect(check({ providers: { a: { type: 'pinata', token: 't', password: 'p' } } })).toBe(false)
})

test('library options are checked for slips', () => {
  const own = { status() {}, list() {}, remove() {} }
  checkOptions({ home, copies: undefined, onNotice() {}, providers: { own, k: { type: 'kubo' } } })
  expect(() => checkOptions({ gateway: [] })).toThrow('The option gateway is not a known key')
  expect(() => checkOptions({ gateways: 'http://a' })).toThrow('gateways must be a list')
  expect(() => checkOptions({ providers: { p: { type: 'pinata', token: undefined } } })).toThrow('p.token is missing')
  expect(() => checkOptions({ providers: { own: { ...own, list: 1 } } })).toThrow('own.list must be a function')
})
