// The package as users get it: installed by npm, outside the checkout.
import { execFile } from 'node:child_process'
import { cpSync, readFileSync, symlinkSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, describe, expect, test } from 'vitest'
import { deadGateway } from './support/cli.js'
import { repository, temporaryFolder, writeTree } from './support/files.js'

const installTimeout = 1_800_000
const helloCid = 'bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e'

// `npm test` would otherwise hand its own project on to the npm that runs here.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|GIT_|NODE_PATH|CARPIN_|PINATA_|PINION_)/.test(name),
)
const env = { ...Object.fromEntries(inherited), CARPIN_HOME: temporaryFolder(), CARPIN_GATEWAYS: deadGateway }

const run = (cwd, program, ...args) =>
  new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout.trim()),
    )
  })
const tool = (name, from = repository) => join(from, 'node_modules', '.bin', name)

const program = `
import { createReadStream } from 'node:fs'
import { CarpinError, computeCid, createPinner, createServer, type Pin } from 'carpin'

const pinner = await createPinner({ home: 'home', gateways: [] })
const pin: Pin = await pinner.pin(createReadStream('hello.txt'), { name: 'hello' })
const server = await createServer({ pinner })
let text = ''
for await (const bytes of pinner.get(pin.cid)) text += new TextDecoder().decode(bytes)
// @ts-expect-error: the types are real, and know the profiles
const refusal = await computeCid('hello.txt', { profile: 'none' }).catch((error: unknown) => error)
console.log(pin.cid, text, refusal instanceof CarpinError)
await server.close()
await pinner.close()
`

const pageProgram = `
import { computeCid, get, pack } from 'carpin/web'

const car = await pack(new Blob(['hello world']))
const { byteLength } = await new Response(car.stream()).arrayBuffer()
const inline = await new Response(get('bafkqaatine', { gateways: [] })).text()
// @ts-expect-error: it reads no paths
const refusal = await computeCid('hello.txt').catch(() => 'refused')
console.log(String(car.root), byteLength === car.size, inline, refusal)
`

describe.skipIf(process.platform === 'win32')('the package', () => {
  const sources = {}

  // Packing rebuilds dist/, which other tests are running, so it happens in a copy.
  beforeAll(async () => {
    const copy = temporaryFolder()
    const filter = (path) => !['node_modules', 'dist', '.git'].includes(basename(path))
    cpSync(repository, copy, { recursive: true, filter })
    await run(copy, 'git', 'init', '--quiet')
    await run(copy, 'git', 'add', '--all')
    const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false']
    await run(copy, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '--quiet', '--message=copy')
    sources['a git URL'] = `git+${pathToFileURL(copy)}`

    symlinkSync(join(repository, 'node_modules'), join(copy, 'node_modules'))
    const destination = temporaryFolder()
    const printed = await run(copy, 'npm', 'pack', '--silent', `--pack-destination=${destination}`)
    sources['a tarball'] = join(destination, printed.split('\n').at(-1))
  }, installTimeout)

  test('publint and attw find nothing wrong', async () => {
    const tests = join(repository, 'test')
    expect(await run(tests, tool('publint', tests), '--strict', sources['a tarball'])).toContain('All good!')
    const args = ['--profile', 'esm-only', '--no-definitely-typed', '--entrypoints', '.', './web', '--format', 'json']
    const { analysis } = JSON.parse(await run(tests, tool('attw', tests), sources['a tarball'], ...args))
    expect(Object.keys(analysis.entrypoints)).toEqual(['.', './web'])
    expect(analysis.types.kind).toBe('included')
    // It is an ES module, which `require` is not meant to load.
    expect(analysis.problems.filter(({ kind }) => kind !== 'CJSResolvesToESM')).toEqual([])
  })

  test.each(['a tarball', 'a git URL'])(
    'installed from %s, the command and typed imports work',
    async (source) => {
      const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'] }
      const project = writeTree({
        'package.json': JSON.stringify({ type: 'module', private: true }),
        'tsconfig.json': JSON.stringify({ compilerOptions, files: ['main.ts'] }),
        'main.ts': program,
        'page.json': JSON.stringify({ compilerOptions: { ...compilerOptions, types: [] }, files: ['page.ts'] }),
        'page.ts': pageProgram,
        'hello.txt': 'hello world',
        'carpin.yaml': 'profile: unixfs-v1-2025',
      })
      const flags = ['--prefer-offline', '--no-audit', '--no-fund']
      await run(project, 'npm', 'install', ...flags, sources[source], '@types/node@20')

      expect(await run(project, tool('carpin', project), 'pin', 'hello.txt')).toBe(helloCid)
      expect(await run(project, tool('carpin', project), 'get', helloCid)).toBe('hello world')
      await run(project, tool('tsc'), '-p', '.')
      expect(await run(project, process.execPath, 'main.js')).toBe(`${helloCid} hello world true`)
      await run(project, tool('tsc'), '-p', 'page.json')
      expect(await run(project, process.execPath, 'page.js')).toBe(`${helloCid} true hi refused`)
      const schema = JSON.parse(readFileSync(join(project, 'node_modules/carpin/schemas/config.schema.json'), 'utf8'))
      expect(schema.properties.server.properties).toHaveProperty('port')
    },
    installTimeout,
  )
})
