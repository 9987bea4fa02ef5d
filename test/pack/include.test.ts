import { join } from 'node:path'
import { computeCid, match } from '@carpin/core'
import { expect, test } from 'vitest'
import { writeTree } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { openPinner } from '../support/pinner.js'
import { runInProcess } from '../support/terminal.js'

const dotted = [
  '.env',
  '.well-known/.env',
  '.well-known/a.json',
  '.well-known/keys/b.txt',
  'docs/.htaccess',
  'docs/.well-known',
]
const entriesOf = (paths) => ['index.html', 'docs/page.html', ...paths].map((path) => ({ path, content: path }))
const siteOf = (paths) => writeTree(Object.fromEntries(entriesOf(paths).map(({ path, content }) => [path, content])))
const cidOf = async (input, options) => String(await computeCid(input, options))

test.each([
  [{ include: ['.well-known'] }, ['.well-known/a.json', '.well-known/keys/b.txt', 'docs/.well-known']],
  [{ include: ['.well-known/'] }, ['.well-known/a.json', '.well-known/keys/b.txt']],
  [{ include: ['.well-known/**'] }, ['.well-known/a.json', '.well-known/keys/b.txt']],
  [{ include: ['**/.well-known/keys/*.txt', '*.json'] }, ['.well-known/keys/b.txt']],
  [{ include: ['/.env', '.ht*'] }, ['.env', 'docs/.htaccess']],
  [{ include: ['./.well-known'], ignore: ['keys'] }, ['.well-known/a.json']],
  [{ include: ['*', '**/*'] }, []],
])('%j takes in %j, from a folder or from entries', async (options, taken) => {
  const expected = await cidOf(entriesOf(taken), { hidden: true })
  expect([await cidOf(siteOf(dotted), options), await cidOf(entriesOf(dotted), options)]).toEqual([expected, expected])
})

test('cid, pin, sync and match agree on what is included', async () => {
  const site = siteOf(dotted)
  const cid = await cidOf(site, { include: ['.well-known'] })
  const home = writeTree({ 'pins.yaml': JSON.stringify({ include: ['.well-known'], pins: { site } }) })
  for (const args of [['cid', site, '--include', '.well-known'], ['pin', site, '--include', '.well-known'], ['sync']]) {
    expect((await runInProcess(args, { home })).stdout).toContain(cid)
  }
  const { settings } = await match(site, cid, { include: ['.well-known'] })
  expect([settings.hidden, await cidOf(site, settings)]).toEqual([undefined, cid])
})

test('warns of secrets before they are sent, and only where they become public', async () => {
  const site = writeTree({
    '.env': 'A=1',
    '.env.example': 'A=',
    '.git/config': 'x',
    '.npmrc': '//registry.example.org/:_authToken=${TOKEN}',
    'certs/chain.pem': '-----BEGIN CERTIFICATE-----',
    'certs/server.pem': '-----BEGIN EC PRIVATE KEY-----',
    'id_rsa.pub': 'ssh-rsa',
  })
  const providers = { open: memoryProvider(), cold: memoryProvider({ limits: { servesIpfs: false } }) }
  const warnings = []
  const onNotice = ({ message }) => warnings.push([providers.open.count('put'), /secrets: (.*?)\. /.exec(message)?.[1]])
  const pinner = await openPinner({ providers, onNotice })
  await pinner.pin(site, { hidden: true, to: ['cold'] })
  expect(warnings).toEqual([])
  await pinner.pin(site, { hidden: true })
  await pinner.pin(site, { store: false })
  await pinner.pin(join(site, '.env'))
  expect(warnings).toEqual([
    [0, '.env, .git/, certs/server.pem'],
    [1, 'certs/server.pem'],
    [2, '.env'],
  ])
})
