// No default or example sends a user to a service that has closed.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from './support/files.js'
import { pages, readText } from './support/manual.js'

const deadHosts =
  /\b(?:ipfs\.io|dweb\.link|w3s\.link|nftstorage\.link|storacha\.(?:link|network)|pinion\.io|cloudflare-ipfs\.com|storj-ipfs\.com|\w+\.web3\.storage)\b/g
const closedTypes =
  /(?:provider add |type['"]?:? ['"]?|--(?:to|from) [\w,]*|providers: \[[\w, ]*)(?:storj|web3storage|storacha)\b/g
const findings = (text) => [deadHosts, closedTypes].flatMap((pattern) => text.match(pattern) ?? [])

const filesUnder = (folder, pattern) =>
  readdirSync(join(repository, folder), { recursive: true })
    .filter((file) => pattern.test(file) && !file.endsWith('.test.ts'))
    .map((file) => join(folder, file))

test.each([
  ['https://bafy.ipfs.dweb.link/', ['dweb.link']],
  ['carpin pin x --to pinata,storj', ['--to pinata,storj']],
  ["{ type: 'web3storage' }", ["type: 'web3storage"]],
  ['https://gateway.storjshare.io https://ipfs.filebase.io --profile storacha', []],
])('the check of %s finds %j', (text, found) => {
  expect(findings(text)).toEqual(found)
})

test("the manual's examples and links name living services", () => {
  const examples = pages.flatMap(({ file, blocks, spans, prose }) =>
    [
      ...blocks.map(({ code }) => code),
      ...spans.filter((code) => code.startsWith('carpin ')),
      ...(prose.match(/https?:\/\/\S+/g) ?? []),
    ].map((code) => ({ file, code })),
  )
  expect(examples.length).toBeGreaterThan(pages.length)
  expect(examples.filter(({ code }) => findings(code).length > 0)).toEqual([])
})

test('so do the defaults, the help, the schemas and the example programs', () => {
  const files = [
    'action.yml',
    'compose.yaml',
    ...filesUnder('examples', /\.\w+$/),
    ...filesUnder('schemas', /\.json$/),
    ...['core', 'server', 'cli'].flatMap((name) => filesUnder(join('packages', name, 'src'), /\.ts$/)),
  ]
  // These are the adapters of closed services, and the settings that name them.
  const keepsClosed = /adapters.(storj|web3storage|storacha-session|config)\.ts$|serve.ipfs-pinner\.ts$/
  const found = files
    .filter((file) => !keepsClosed.test(file))
    .flatMap((file) => findings(readText(file).replace(/^.*"const": "\w+".*$/gm, '')).map((text) => ({ file, text })))
  expect(files.length).toBeGreaterThan(100)
  expect(found).toEqual([])
})
