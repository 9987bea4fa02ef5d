import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { loadConfig } from '@carpin/core'
import { expect, test, vi } from 'vitest'
import { temporaryFolder, writeTree } from '../../../../test/support/files.js'
import { fakeTerminal, runInProcess } from '../../../../test/support/terminal.js'
import { run } from '../run.ts'

const secret = 'hunter2Secret'
// These providers have their real addresses, so none may be tried.
const add = (args, options) => runInProcess(['provider', 'add', '--no-check', ...args], options)
const providersIn = async (home, env = {}) => (await loadConfig({ home, cwd: home, env })).providers
const onPosix = test.skipIf(process.platform === 'win32')

onPosix('makes a private file in a new home', async () => {
  const [cwd, home] = [temporaryFolder(), join(temporaryFolder(), 'new')]
  const { code, stdout, stderr } = await add(['pinata', '--token', secret], { home, cwd })
  expect(code).toBe(0)
  expect(stdout + stderr).not.toContain(secret)
  expect(statSync(join(home, 'carpin.yaml')).mode & 0o777).toBe(0o600)
  expect(readdirSync(home)).toEqual(['carpin.yaml'])
  expect(await providersIn(home)).toEqual({ pinata: { type: 'pinata', token: secret } })
})

test.each([
  '# mine\nproviders:\n  # first\n  s: { type: storj, username: 007, password: 1e3 } # last\n\ncopies: 1\n',
  '# only a comment\n',
  'providers: # none yet\ncopies: 1 # one\n',
  'providers: {} # none yet\n',
  '{ copies: 1, providers: { j: { type: kubo } } } # flow\n',
])('keeps the comments and values of %j', async (text) => {
  const home = writeTree({ 'carpin.yaml': text })
  const before = await loadConfig({ home, cwd: home, env: {} })
  await add(['k', '--type', 'kubo', '--token', '${T}', '--set', 'limits.concurrency=2'], { home })
  expect(await loadConfig({ home, cwd: home, env: { T: 't' } })).toEqual({
    ...before,
    providers: { ...before.providers, k: { type: 'kubo', token: 't', limits: { concurrency: 2 } } },
  })
  expect(readFileSync(join(home, 'carpin.yaml'), 'utf8').match(/#.*/g)).toEqual(text.match(/#.*/g))
})

test('keeps a JSON file JSON', async () => {
  const home = writeTree({ 'carpin.json': '{"copies": 1}' })
  await add(['kubo'], { home })
  const saved = JSON.parse(readFileSync(join(home, 'carpin.json'), 'utf8'))
  expect(saved).toEqual({ copies: 1, providers: { kubo: { type: 'kubo' } } })
})

test.each(['a${B}c', '0123', 'null', 'NULL', '*x: #y', '“q”', 'a\\n"b'])('takes %s from stdin', async (token) => {
  const home = temporaryFolder()
  await add(['pinion', '--token', '-'], { home, input: `${token}\r\n` })
  expect((await providersIn(home)).pinion.token).toBe(token)
})

test('asks on a terminal, and does not echo a secret', async () => {
  const home = temporaryFolder()
  const stdin = Object.assign(new PassThrough(), { isTTY: true })
  const { terminal, output } = fakeTerminal({ home, stdin })
  const running = run(['provider', 'add', 'storj', '--no-check'], terminal)
  for (const [question, answer] of Object.entries({ 'username (': 'someone', 'password (': secret })) {
    await vi.waitUntil(() => output.stderr.includes(question), { timeout: 200_000 })
    stdin.write(`${answer}\r`)
  }
  expect(await running).toBe(0)
  expect(output.stderr).toContain('someone')
  expect(output.stderr).not.toContain(secret)
  expect((await providersIn(home)).storj).toEqual({ type: 'storj', username: 'someone', password: secret })
})

test.each([
  [['mine'], 'Give --type, one of pinata'],
  [['pinata'], 'Give --token VALUE'],
  [['a b', '--type', 'kubo'], 'is not a valid name'],
  [['kubo', '--url', 'localhost:5001'], 'providers.kubo.url is not valid'],
  [['kubo', '--set', `tokn=${secret}`], 'Did you mean "token"?'],
  [['kubo', '--set', secret], '--set takes KEY=VALUE'],
  [['kubo', `--tokn=${secret}`], "unknown option '--tokn'"],
  [['storj', '--username', '-', '--password', '-'], 'cannot both come from stdin'],
])('refuses %j and writes nothing', async (args, words) => {
  const home = temporaryFolder()
  const { code, stderr } = await add(args, { home })
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(words) })
  expect(stderr).not.toContain(secret)
  expect(readdirSync(home)).toEqual([])
})

test('replaces a provider only with --force', async () => {
  const home = writeTree({ 'carpin.yaml': 'providers:\n  kubo: { type: kubo, token: old }\n' })
  expect(await add(['kubo'], { home })).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') })
  expect((await providersIn(home)).kubo.token).toBe('old')
  await add(['kubo', '--force'], { home })
  expect(await providersIn(home)).toEqual({ kubo: { type: 'kubo' } })
})

test('loses none of several that are added at once', async () => {
  const home = temporaryFolder()
  await Promise.all([...'abcd'].map((name) => add([name, '--type', 'kubo'], { home })))
  expect(Object.keys(await providersIn(home)).sort()).toEqual([...'abcd'])
})

onPosix('writes through a symlink', async () => {
  const home = writeTree({ 'real.yaml': '' })
  symlinkSync('real.yaml', join(home, 'carpin.yaml'))
  await add(['kubo'], { home })
  expect(lstatSync(join(home, 'carpin.yaml')).isSymbolicLink()).toBe(true)
  expect(readFileSync(join(home, 'real.yaml'), 'utf8')).toContain('type: kubo')
})

test('says when PINATA_JWT alone stops counting', async () => {
  expect((await add(['kubo'], { env: { PINATA_JWT: secret } })).stderr).toContain('PINATA_JWT alone no longer counts')
})

test.each([[[]], [['--json']]])('provider ls %j shows no secret, even in a URL', async (flags) => {
  const url = `http://me:${secret}@127.0.0.1:9/${secret}?key=${secret}`
  const text = `providers:\n  a: { type: kubo, token: ${secret}, url: "${url}", gateway: "${url}" }
  b: { type: pinion, token: "\${UNSET}" }`
  const { stdout, stderr } = await runInProcess(['provider', 'ls', ...flags], {
    home: writeTree({ 'carpin.yaml': text }),
  })
  expect(stdout).toContain('http://127.0.0.1:9')
  expect(stderr).toContain('needs the variable UNSET')
  expect(stdout + stderr).not.toContain(secret)
})
