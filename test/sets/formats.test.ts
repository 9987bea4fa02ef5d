// Each kind of file, synced from one real Kubo's gateway to another real Kubo.
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid } from '@carpin/core'
import { findObject, recordObject } from '@carpin/core/internal'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { runCli, spawnCli } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { listOf, openPinner } from '../support/pinner.js'
import { addTo, pinnedIn, savedOnWindows, serveDns, serveHttp } from './support.js'

describe.skipIf(!kuboBin)('sync', () => {
  let source
  let target
  let settings
  let serial = 0
  beforeAll(async () => {
    ;[source, target] = await Promise.all([startKubo(), startKubo()])
    settings = { gateways: [source.gateway], providers: { node: { type: 'kubo', url: target.url } } }
  })
  afterAll(() => Promise.all([source?.stop(), target?.stop()]))

  const newCids = (count) => Promise.all(Array.from({ length: count }, () => addTo(source, `content ${serial++}`)))
  const project = (files) => {
    const cwd = writeTree({ 'carpin.json': JSON.stringify(settings), ...files })
    const options = { cwd, home: temporaryFolder(), env: { CARPIN_GATEWAYS: source.gateway } }
    return { cwd, options, carpin: (...args) => runCli(args, options) }
  }

  it.each([
    ['list', 'cids.csv', (a, b) => `name,cid\none,${a}\ntwo,${b}\n`],
    ['list', 'export.json', (a, b) => `[\n{"name":"one","cid":"${a}"},\n{"name":"two","cid":"${b}"}\n]`],
    ['objects', 'ipfs_objects.yaml', (a, b) => `---\none: ${a}\ntwo: ${b}\n`],
    ['pins', 'pins.yaml', (a, b) => `providers: [node]\npins:\n  one: ${a}\n  two:\n    source: ipfs://${b}\n`],
  ])('pins a %s (%s), and reads it the same as Windows saves it', async (format, file, textOf) => {
    const [a, b] = await newCids(2)
    const cwd = writeTree({ [file]: textOf(a, b) })
    const pinner = await openPinner(settings)
    const pins = [
      { name: 'one', cid: a },
      { name: 'two', cid: b },
    ]
    expect(await pinner.sync(file, { cwd })).toMatchObject({
      format,
      pins,
      ok: true,
      steps: [{ state: 'pinned' }, { state: 'pinned' }],
    })
    expect(await pinnedIn(target, a, b)).toEqual([true, true])

    for (const encoding of ['utf8', 'utf16le']) {
      writeFileSync(join(cwd, file), savedOnWindows(textOf(a, b)), encoding)
      expect(await pinner.sync(file, { cwd, prune: true })).toMatchObject({
        format,
        pins,
        ok: true,
        steps: [],
        unchanged: 2,
      })
    }
  })

  it('plans, applies, locks and prunes a pins.yaml', async () => {
    const [logo, docs] = await newCids(2)
    const dnsServers = [await serveDns({ '_dnslink.docs.test': [`dnslink=/ipfs/${docs}`] })]
    const { cwd, carpin } = project({
      'carpin.json': JSON.stringify({ ...settings, names: { dnsServers } }),
      'site/index.html': 'first',
      'pins.yaml': `profile: unixfs-v0-2015\npins:\n  site: ./site\n  logo: ${logo}\n  docs: ipns://docs.test\n`,
    })
    const siteCid = async () => String(await computeCid(join(cwd, 'site'), { profile: 'unixfs-v0-2015' }))
    const first = await siteCid()
    const plan = `+ ${first}  site\n+ ${logo}  logo\n+ ${docs}  docs\nPlan: 3 to add, 0 to change, 0 to remove; 0 unchanged.\n`

    expect(await carpin('sync', '--dry-run')).toMatchObject({ code: 0, stdout: plan })
    expect(await pinnedIn(target, first, logo, docs)).toEqual([false, false, false])
    expect(existsSync(join(cwd, 'pins.lock'))).toBe(false)

    expect(await carpin('sync')).toMatchObject({ code: 0, stdout: `${plan}Done: 3 pinned, 0 removed, 0 failed.\n` })
    expect(await pinnedIn(target, first, logo, docs)).toEqual([true, true, true])
    expect(readFileSync(join(cwd, 'pins.lock'), 'utf8')).toContain(`docs: ${docs}\nlogo: ${logo}\nsite: ${first}\n`)
    const locked = statSync(join(cwd, 'pins.lock')).mtimeMs
    expect(await carpin('sync')).toMatchObject({ code: 0, stdout: 'Nothing to do: 3 unchanged.\n' })
    expect(statSync(join(cwd, 'pins.lock')).mtimeMs).toBe(locked)
    expect((await carpin('sync', '--check')).code).toBe(0)

    writeTree({ 'site/index.html': 'second' }, cwd)
    const second = await siteCid()
    expect(await carpin('sync', '--check')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`site is ${second}, but`),
    })
    const { steps } = JSON.parse((await carpin('sync', '--prune', '--json')).stdout)
    expect(steps).toMatchObject([
      { cid: second, state: 'pinned' },
      { cid: first, state: 'removed' },
    ])
    expect(await pinnedIn(target, first, second)).toEqual([false, true])
  })

  it('leaves its own lock file out of the folder that it pins', async () => {
    const cwd = writeTree({ 'pins.yaml': 'pins:\n  all: .\n' })
    const pinner = await openPinner(settings)
    await pinner.sync('pins.yaml', { cwd })
    expect(await pinner.sync('pins.yaml', { cwd })).toMatchObject({ steps: [], unchanged: 1 })
  })

  it('reads a set from a CID or a URL, where it may name no local file', async () => {
    const [a] = await newCids(1)
    const secret = join(writeTree({ secret: 'secret' }), 'secret')
    const pinner = await openPinner(settings)
    expect(await pinner.sync(await addTo(source, `${a}\n`))).toMatchObject({ ok: true, pins: [{ cid: a }] })
    const url = await serveHttp((_, response) => response.end(`pins:\n  a: ${a}\n  b: ${secret}\n`))
    const { set, pins, problems } = await pinner.sync(`${url}/pins.yaml?token=hunter2`)
    expect(set).not.toContain('hunter2')
    expect(pins).toEqual([{ name: 'a', cid: a }])
    expect(problems).toMatchObject([{ line: 3, message: expect.stringContaining('only a local file may name paths') }])
  })

  it('reports a bad line, pins the rest and exits 1', async () => {
    const [a] = await newCids(1)
    const { carpin } = project({ 'cids.txt': `oops\n${a}\n` })
    expect(await carpin('sync', 'cids.txt')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('cids.txt:1: "oops" is not a CID'),
    })
    expect(await pinnedIn(target, a)).toEqual([true])
  })

  it('follows a file with --watch, through a spell of being broken', async () => {
    const [a, b] = await newCids(2)
    const { cwd, options } = project({ 'pins.yaml': `pins:\n  x: ${a}\n` })
    const { child, done } = spawnCli(['sync', '--watch', '--prune', '--interval', '100ms'], options)
    let stderr = ''
    child.stderr.on('data', (chunk) => {
      stderr += chunk
    })
    const until = (check) => vi.waitFor(check, { timeout: 100_000, interval: 100 })
    try {
      await until(async () => expect(await pinnedIn(target, a)).toEqual([true]))
      writeTree({ 'pins.yaml': 'pins:\n  x: "open' }, cwd)
      await until(() => expect(stderr).toContain('pins.yaml:2:'))
      expect(await pinnedIn(target, a)).toEqual([true])
      writeTree({ 'pins.yaml': `pins:\n  x: ${b}\n` }, cwd)
      await until(async () => expect(await pinnedIn(target, a, b)).toEqual([false, true]))
    } finally {
      child.kill('SIGTERM')
    }
    expect((await done).code).toBe(0)
  })

  it('keeps the sets in the configuration in sync as background work', async () => {
    const [a, b] = await newCids(2)
    const folder = writeTree({ 'cids.txt': a })
    const sets = {
      team: { source: join(folder, 'cids.txt'), prune: true, interval: 50 },
      gone: { source: join(folder, 'gone') },
    }
    const notices = []
    const pinner = await openPinner({ ...settings, sets, onNotice: ({ message }) => notices.push(message) })
    const stop = new AbortController()
    const working = pinner.work({ signal: stop.signal })
    await vi.waitFor(async () => expect(await pinnedIn(target, a)).toEqual([true]), { timeout: 100_000 })
    writeTree({ 'cids.txt': b }, folder)
    await vi.waitFor(async () => expect(await pinnedIn(target, a, b)).toEqual([false, true]), { timeout: 100_000 })
    stop.abort()
    await working
    expect(await listOf(pinner.list())).toMatchObject([{ cid: b, owner: 'set:team' }])
    expect(notices).toContainEqual(expect.stringMatching(/^Set gone: .*no such file/))
  })

  it('records into an objects file and reads back by path or by CID', async () => {
    const { cwd, carpin } = project({ 'out/app.txt': 'the app', 'ipfs_objects.yaml': '# built by CI\n' })
    const objects = ['--objects', 'ipfs_objects.yaml']
    const cid = (await carpin('pin', './out/', ...objects)).stdout.trim()
    expect(readFileSync(join(cwd, 'ipfs_objects.yaml'), 'utf8')).toMatch(
      new RegExp(`# built by CI\n[^]*^out: ${cid}$`, 'm'),
    )
    expect((await carpin('get', 'out/app.txt', ...objects)).stdout).toBe('the app')
    expect((await carpin('get', `${cid}/app.txt`, ...objects)).stdout).toBe('the app')
  })

  it('loses no object that is recorded at the same time as another', async () => {
    const file = join(temporaryFolder(), 'ipfs_objects.yaml')
    const [a, b] = await newCids(2)
    const paths = ['1', '007', 'true', 'a: b', '#x', '__proto__', 'dir/é']
    await Promise.all(paths.map((path) => recordObject(file, path, a)))
    await recordObject(file, './1', b)
    expect(await Promise.all(paths.map((path) => findObject(file, path)))).toEqual([b, a, a, a, a, a, a])
    await expect(findObject(file, 'other')).rejects.toMatchObject({ code: 'not_found' })
  })
})
