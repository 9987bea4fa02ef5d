// The README's code and the examples, run as they stand in a project that has the built package.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, cpSync, readFileSync, symlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { computeCid } from '@carpin/core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { startDouble } from './doubles/index.js'
import { cliPath, deadGateway, runCli } from './support/cli.js'
import { repository, seededBytes, writeTree } from './support/files.js'
import { kuboBin, startKubo } from './support/kubo.js'
import { parsePage, section } from './support/manual.js'
import { patience, spawnServer } from './support/server.js'

const isWindows = process.platform === 'win32'

/** A folder in which `carpin` is a command and a package. Programs in it get none of this machine's variables. */
function newProject(files = {}) {
  const cwd = writeTree({
    'package.json': '{ "type": "module" }',
    'node_modules/.bin/carpin': `#!/bin/sh\nexec '${process.execPath}' '${cliPath}' "$@"\n`,
    ...files,
  })
  const [bin, home] = [join(cwd, 'node_modules', '.bin'), join(cwd, 'home')]
  chmodSync(join(bin, 'carpin'), 0o755)
  symlinkSync(repository, join(cwd, 'node_modules', 'carpin'))
  cpSync(join(repository, 'examples'), join(cwd, 'examples'), { recursive: true })
  const env = {
    PATH: bin + delimiter + process.env.PATH,
    CARPIN_HOME: home,
    CARPIN_GATEWAYS: deadGateway,
    CARPIN_ROUTERS: deadGateway,
    PORT: '0',
  }

  function start(program, ...args) {
    const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] })
    onTestFinished(() => child.kill('SIGKILL'))
    return child
  }
  async function run(program, ...args) {
    const child = start(program, ...args)
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')])
    return { code, stdout, stderr }
  }
  return { cwd, home, start, run }
}

const configOf = (doubles) => ({
  'carpin.json': JSON.stringify({
    providers: Object.fromEntries(Object.entries(doubles).map(([name, double]) => [name, double.config])),
  }),
})

test.skipIf(isWindows)("the README's one-minute start", async () => {
  const { blocks } = parsePage(section('README.md', '## A one-minute start'))
  expect(blocks.map(({ language }) => language)).toEqual(['sh', 'js', 'sh'])
  const [commands, program, requests] = blocks.map(({ code }) => code)
  // The library reads no variable, and must not fall back on the public gateways and routers.
  const offline = program.replace('createPinner({', 'createPinner({ gateways: [],')
  expect(offline).not.toBe(program)
  const project = newProject({ 'main.js': offline })
  const page = '<h1>Hello</h1>\n'

  const command = await project.run('sh', '-ec', commands)
  expect(command.code, command.stderr).toBe(0)
  const cid = String(await computeCid(join(project.cwd, 'site')))
  expect(command.stdout).toMatch(/shelf +held/)
  expect(command.stdout.endsWith(page)).toBe(true)

  const library = await project.run(process.execPath, 'main.js')
  expect(library.code, library.stderr).toBe(0)
  expect(library.stdout.startsWith(`${cid} pinned`)).toBe(true)
  expect(library.stdout.endsWith(page)).toBe(true)

  const { url } = await spawnServer([], project)
  const server = await project.run('sh', '-ec', `CID=${cid}\n${requests.replaceAll('http://127.0.0.1:3001', url)}`)
  expect(server.stdout).toContain(`{"cid": "${await computeCid(Buffer.from(page))}"`)
  expect(server.stdout.endsWith(page)).toBe(true)
})

describe.skipIf(isWindows || !kuboBin)('the examples', () => {
  let kubo
  beforeAll(async () => {
    kubo = await startKubo()
  })
  afterAll(() => kubo?.stop())

  async function pinataDouble() {
    const double = await startDouble('pinata', kubo)
    onTestFinished(() => double.stop())
    return double
  }

  /** The commands of a section, with the double's address and the key that a user would be asked for. */
  function commandsAt(double, file, heading) {
    const [{ code }] = parsePage(section(file, heading)).blocks
    const { url, token } = double.config
    const commands = code.replace(/(provider add .*?)( --url \S+)? +#/, `$1 --url ${url} --token ${token} #`)
    expect(commands).toContain(url)
    return commands
  }

  test("the README's first pin, and then the recipe for 4EVERLAND", async () => {
    const [fula, service] = [await startDouble('fula', kubo), await startDouble('psa', kubo)]
    for (const double of [fula, service]) onTestFinished(() => double.stop())
    const project = newProject({ 'site/index.html': 'twice' })

    const first = await project.run('sh', '-ec', commandsAt(fula, 'README.md', '## A first pin, for free'))
    expect(first.code, first.stderr).toBe(0)
    const cid = String(await computeCid(join(project.cwd, 'hello')))
    expect(first.stdout).toMatch(/fula +pinned/)
    expect(first.stdout.endsWith(`ipfs://${cid}\n`)).toBe(true)
    expect(await fula.roots()).toEqual([cid])
    expect(await (await fetch(`${kubo.gateway}/ipfs/${cid}/index.html`)).text()).toBe('<h1>Hello</h1>\n')

    const check = await project.run('carpin', 'provider', 'check', '--round-trip')
    expect(check).toMatchObject({ code: 0, stdout: expect.stringMatching(/pin +ok\n.*read +skipped.*\n.*unpin +ok/) })

    // With the default home, as a reader has it, the next section leaves that pin alone.
    const [{ code: start }] = parsePage(section('README.md', '## A one-minute start')).blocks
    const data = writeTree({})
    cpSync(join(project.cwd, 'home'), join(data, 'carpin'), { recursive: true })
    const asReader = `unset CARPIN_HOME; export HOME='${data}' XDG_DATA_HOME='${data}'; cd "$HOME"`
    const next = await project.run('sh', '-ec', `${asReader}\n${start}`)
    expect(next.code, next.stdout).toBe(0)

    const recipe = await project.run('sh', '-ec', commandsAt(service, 'docs/providers.md', '### 4EVERLAND'))
    expect(recipe.code, recipe.stderr).toBe(0)
    expect(await service.roots()).toEqual([String(await computeCid(join(project.cwd, 'site')))])
  })

  test('deploy-site.sh prints the CID, and fails where no provider would have the site', async () => {
    const site = { 'public/index.html': 'home', 'public/css/site.css': 'body {}' }
    const pinata = await pinataDouble()
    const project = newProject({ ...site, ...configOf({ pinata }) })
    const cid = String(await computeCid(join(project.cwd, 'public')))
    expect(await project.run('sh', 'examples/deploy-site.sh', 'public')).toMatchObject({ code: 0, stdout: `${cid}\n` })
    expect(await pinata.roots()).toEqual([cid])

    const bare = await newProject(site).run('sh', 'examples/deploy-site.sh', 'public')
    expect(bare).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('No provider') })
  })

  test('move-collection.js brings the named pins over under their old CIDs', async () => {
    const pinata = await pinataDouble()
    const folder = writeTree({ '1.json': '{"name":"One"}', '1.png': seededBytes(600_000) })
    const cid = await kubo.run('add', '--recursive', '--quieter', folder)
    const other = await kubo.run('add', '--quieter', join(folder, '1.json'))
    pinata.seed([
      { cid, name: 'owls' },
      { cid: other, name: 'notes' },
    ])
    const nas = { config: { type: 'directory', path: writeTree({}) } }
    const project = newProject(configOf({ pinata, nas }))

    const { code, stdout, stderr } = await project.run(process.execPath, 'examples/move-collection.js', 'pinata', 'owl')
    expect(code, stderr).toBe(0)
    expect(stdout).toBe(`arrived ${cid} owls\nAudited 1: 0 short of copies, 0 that could not be read back\n`)
    expect(readFileSync(join(project.cwd, 'moved.csv'), 'utf8')).toContain(cid)
    const listed = await runCli(['ls', '--remote', 'nas', '--json'], project)
    expect(JSON.parse(listed.stdout)).toMatchObject([{ cid, name: 'owls' }])
  })

  test('embed-in-service.js pins in the background, serves the file, and stops cleanly', async () => {
    const pinata = await pinataDouble()
    const service = newProject(configOf({ pinata })).start(process.execPath, 'examples/embed-in-service.js')
    const exited = once(service, 'exit')
    const url = String(await Promise.race([once(service.stdout, 'data'), exited])).trim()
    const body = seededBytes(2_500_000)

    const { cid } = await (await fetch(`${url}/files/photo.jpg`, { method: 'PUT', body })).json()
    const status = async () => (await fetch(`${url}/status/${cid}`)).json()
    await vi.waitFor(async () => expect(await status()).toMatchObject({ state: 'pinned' }), patience)
    expect(await pinata.roots()).toEqual([String(await computeCid(body))])
    expect(body.equals(Buffer.from(await (await fetch(`${url}/files/${cid}`)).arrayBuffer()))).toBe(true)
    expect((await fetch(`${url}/files/${await computeCid(Buffer.from('other'))}`)).status).toBe(404)
    expect((await fetch(`${url}/files/nonsense`)).status).toBe(400)

    service.kill('SIGTERM')
    expect(await exited).toEqual([0, null])
  })
})
