import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid } from '@carpin/core'
import { describe, expect, it } from 'vitest'
import { runCli } from '../support/cli.js'
import { seededBytes, temporaryFolder, writeTree } from '../support/files.js'

const files = { 'index.html': 'hello', 'media/clip.bin': seededBytes(300_000), '.well-known/security.txt': 'x' }
const line = async (input, options?) => `${await computeCid(input, options)}\n`

describe('carpin cid', () => {
  it('prints only the root, and says on stderr what --hidden would add', async () => {
    const site = writeTree(files)
    const stderr = 'Left out 1 dot file (.well-known). Use --hidden to include dot files, or --include for some.\n'
    expect(await runCli(['cid', site])).toMatchObject({ code: 0, stdout: await line(site), stderr })
    expect(await runCli(['cid', site, '--hidden'])).toMatchObject({
      stdout: await line(site, { hidden: true }),
      stderr: '',
    })
  })

  it('passes every packing flag on, from either bundle', async () => {
    const site = writeTree(files)
    const flags = `--profile kubo-v1 --chunk-size 1KiB --width 4 --no-raw-leaves --cid-version 0 --trickle --shard never
      --ignore *.html --wrap --preserve-mode --preserve-mtime --threads 1`.split(/\s+/)
    const layout = { profile: 'kubo-v1', chunkSize: 1024, width: 4, cidVersion: 0, trickle: true }
    const stdout = await line(site, {
      ...layout,
      ignore: ['*.html'],
      wrap: true,
      preserveMode: true,
      preserveMtime: true,
    })
    expect(await runCli(['cid', site, ...flags])).toMatchObject({ stdout })
    expect(await runCli(['--quiet', 'cid', site, ...flags])).toMatchObject({ stdout, stderr: '' })
  })

  it('reads stdin', async () => {
    const input = seededBytes(1_500_000)
    expect((await runCli(['cid', '-'], { input })).stdout).toBe(await line(input))
    expect((await runCli(['cid', '-', '--wrap-name', 'a'], { input })).stdout).toBe(await line(input, { wrap: 'a' }))
  })

  it('gives what pin gives: under the configured profile, and without a home inside the input', async () => {
    const cwd = writeTree({ ...files, 'carpin.yaml': 'profile: unixfs-v0-2015\nproviders: {}\n' })
    const stdout = await line(cwd, { profile: 'unixfs-v0-2015' })
    const where = { cwd, home: join(cwd, 'state') }
    expect(await runCli(['pin', '.'], where)).toMatchObject({ stdout })
    expect(await runCli(['cid', '.'], where)).toMatchObject({
      stdout,
      stderr: expect.stringContaining('left out state'),
    })
  })

  it.each([
    [['cid', 'nowhere'], 1, /^error: Cannot read \S+nowhere: no such file or folder\n$/],
    [['cid', ''], 2, /The path is empty/],
    [['cid', '.', '--profile', 'new'], 2, /unixfs-v1-2025/],
    [['cid', '.', '--width', '1'], 2, /width must be a whole number from 2/],
    [['cid', '-', '--wrap'], 2, /--wrap-name/],
    [['pack', '.'], 2, /--output/],
    [['match', '.', 'Qm'], 2, /is not a CID/],
  ])('refuses %j', async (args, code, message) => {
    expect(await runCli(args)).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) })
  })

  it('starts worker threads only for a large input', async () => {
    const probe = join(temporaryFolder(), 'probe.cjs')
    writeFileSync(probe, "process.on('worker', () => console.error('a worker started'))")
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(probe)}` }
    expect((await runCli(['cid', writeTree({ a: seededBytes(3e6) })], { env })).stderr).toBe('')
    expect((await runCli(['cid', writeTree({ a: seededBytes(4e7) })], { env })).stderr).toContain('a worker started')
  })
})

it('carpin pack writes the same CAR to a file and to stdout', async () => {
  const cwd = writeTree(files)
  const root = String(await computeCid(cwd))
  const home = temporaryFolder()
  const piped = await runCli(['pack', '.', '-o', '-'], { cwd, home })
  expect(piped.stderr).toContain(root)
  const { stdout } = await runCli(['pack', '.', '-o', 'site.car', '--json'], { cwd, home })
  expect(JSON.parse(stdout)).toMatchObject({ root, size: piped.bytes.length, blocks: 4, skipped: { hidden: 1 } })
  expect(readFileSync(join(cwd, 'site.car')).equals(piped.bytes)).toBe(true)
  expect(readdirSync(home)).toEqual([])
})

describe('carpin match', () => {
  it('prints a pin command, or flags, that give the CID', async () => {
    const cwd = writeTree({ "Bob's site/a.bin": seededBytes(300_000), "Bob's site/.x": 'x' })
    const home = join(temporaryFolder(), 'home')
    const settings = { profile: 'unixfs-v0-2015', trickle: true, hidden: true }
    const root = String(await computeCid(join(cwd, "Bob's site"), settings))
    const run = (...args) => runCli(args, { cwd, home })
    const command = "carpin pin 'Bob'\\''s site' --profile unixfs-v0-2015 --trickle --hidden\n"
    expect(await run('match', "Bob's site", root)).toMatchObject({ code: 0, stdout: command })
    const { matched, flags } = JSON.parse((await run('match', "Bob's site", `ipfs://${root}`, '--json')).stdout)
    expect([matched, (await run('cid', "Bob's site", ...flags)).stdout]).toEqual([true, `${root}\n`])
    expect(existsSync(home)).toBe(false)
  })

  it('exits with 1, and lists the differences if the DAG can be had, or else what it tried', async () => {
    const site = writeTree(files)
    const home = temporaryFolder()
    const root = (await runCli(['pin', site, '--chunk-size', '4096'], { home })).stdout.trim()
    expect((await runCli(['match', site, root], { home })).stdout).toContain('--chunk-size 4096')
    writeTree({ 'index.html': 'hellO' }, site)
    const listed = await runCli(['match', site, root], { home })
    expect(listed).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/--chunk-size 4096\ndifferent {2}index.html\n$/),
    })
    const { code, stdout } = await runCli(['match', site, root, '--json'])
    expect(code).toBe(1)
    expect(JSON.parse(stdout)).toMatchObject({ matched: false, flags: [], notes: [expect.stringContaining(root)] })
    expect(JSON.parse(stdout).tried).toContainEqual(['--profile', 'kubo-v1'])
    const unread = await runCli(['match', site, root])
    expect(unread.stdout).toMatch(/could not be compared: Cannot get \w+\n {2}\S.*\n {2}.*--gateway.*\n$/s)
  })
})
