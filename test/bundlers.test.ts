// The manual's recipes, in a project that has the built package and none of its optional peers. Each bundle then runs
// in a folder of its own, far from any node_modules.
import { execFile } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { computeCid } from '@carpin/core'
import { beforeAll, describe, expect, test } from 'vitest'
import { deadGateway } from './support/cli.js'
import { repository, seededBytes, temporaryFolder, writeTree } from './support/files.js'
import { parsePage, section } from './support/manual.js'

const run = promisify(execFile)
const { dependencies } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
const [[plain], [withPinner, install]] = parsePage(section('docs/library.md', '## Bundlers and functions')).blocks.map(
  ({ code }) => code.split('\n'),
)

function link(name, project) {
  const path = join(project, 'node_modules', name)
  mkdirSync(dirname(path), { recursive: true })
  symlinkSync(realpathSync(join(repository, 'node_modules', name)), path)
}

describe.skipIf(process.platform === 'win32')('bundled by esbuild', () => {
  const project = temporaryFolder()
  beforeAll(() => {
    for (const name of Object.keys(dependencies)) link(name, project)
    for (const path of ['package.json', 'dist/index.js', 'dist/chunks']) {
      cpSync(join(repository, path), join(project, 'node_modules/carpin', path), { recursive: true })
    }
  })

  /** Gives a folder that holds only the bundle. */
  async function bundle(recipe, program) {
    cpSync(program, join(project, 'program.js'))
    const [command, ...args] = recipe.split(' ')
    const { stderr } = await run(join(repository, 'node_modules/.bin', command), args, { cwd: project })
    expect(stderr).not.toMatch(/warning/i)
    const deployed = temporaryFolder()
    cpSync(join(project, 'out'), deployed, { recursive: true })
    return deployed
  }
  const sourceOf = (text) => join(writeTree({ 'program.js': text }), 'program.js')
  const node = async (cwd, args, env = {}) => (await run(process.execPath, args, { cwd, env })).stdout.trim()

  test('computeCid, pack and unpack need no flags, on threads too', async () => {
    const site = writeTree({ 'a.bin': seededBytes(3_000_000), 'b/c.txt': 'c', 'left.log': 'out' })
    const program = `import { computeCid, pack, unpack } from 'carpin'
      async function main(site, options) {
        const { root } = await pack(site, { ...options, output: 'site.car' })
        await unpack('site.car', { output: 'again' })
        console.log(String(root), String(await computeCid('again', options)))
      }
      main(process.argv[2], { threads: 2, ignore: ['*.log'] })`
    const cid = await computeCid(site, { ignore: ['*.log'] })
    expect(await node(await bundle(plain, sourceOf(program)), ['program.cjs', site])).toBe(`${cid} ${cid}`)
  })

  test('each call of createPinner says what to do if the native code is missing', async () => {
    const program = `import { createPinner } from 'carpin'
      const open = () => createPinner({ home: 'home', gateways: [] }).catch(({ code, hint }) => console.log(code, hint))
      open().then(open)`
    for (const recipe of [plain, withPinner]) {
      const lines = (await node(await bundle(recipe, sourceOf(program)), ['program.cjs'])).split('\n')
      expect(lines).toEqual(Array(2).fill(expect.stringMatching(/^unsupported .*--external:libsql/)))
    }
  })

  test('a function pins by the recipe, and leaves nothing in its temporary folder even when it fails', async () => {
    const example = join(repository, 'examples/function.js')
    expect(install).toBe(`npm install --prefix out libsql@${dependencies.libsql}`)
    expect(readFileSync(example, 'utf8')).toContain(install)
    const deployed = await bundle(withPinner, example)
    link('libsql', deployed)

    const shelf = temporaryFolder()
    const TMPDIR = writeTree({ 'carpin-function/home-of-a-killed-call/ledger.db': 'left' })
    const HOME = temporaryFolder()
    async function call(providers, bodies) {
      const CARPIN_CONFIG = join(
        writeTree({ 'carpin.yaml': JSON.stringify({ providers, retry: { attempts: 1 } }) }),
        'carpin.yaml',
      )
      const calls = `Promise.all(${JSON.stringify(bodies)}.map((body) => require('./program.cjs').handler({ body })))`
      const env = { TMPDIR, HOME, CARPIN_CONFIG, CARPIN_GATEWAYS: deadGateway, CARPIN_ROUTERS: deadGateway }
      const replies = await node(deployed, ['-e', `${calls}.then((all) => console.log(JSON.stringify(all)))`], env)
      expect([readdirSync(TMPDIR, { recursive: true }), readdirSync(HOME)]).toEqual([['carpin-function'], []])
      return JSON.parse(replies)
    }

    const cids = await Promise.all(['one', 'two', ''].map(async (text) => String(await computeCid(Buffer.from(text)))))
    expect(await call({ shelf: { type: 'directory', path: shelf } }, ['one', 'two', null])).toEqual(
      cids.map((cid) => ({ statusCode: 200, body: JSON.stringify({ cid }) })),
    )
    for (const cid of cids) expect(readdirSync(shelf, { recursive: true }).join()).toContain(cid)
    expect(await call({ down: { type: 'kubo', url: deadGateway } }, ['three'])).toMatchObject([{ statusCode: 502 }])
    expect(await call({}, ['four'])).toMatchObject([{ statusCode: 502 }])
  })
})
