import { execFile } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { loadConfig } from '@carpin/core'
import { expect, test } from 'vitest'
import { cliPath, deadGateway, runCli } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { parsePage, section } from '../support/manual.js'

test.skipIf(process.platform === 'win32')("the manual's way to get an archive back on a new laptop", async () => {
  const [before, after] = parsePage(section('docs/versions.md', '## Getting an archive back on a new laptop')).blocks
  const DISK = temporaryFolder()
  const env = { PATH: process.env.PATH, DISK, CARPIN_GATEWAYS: deadGateway, CARPIN_ROUTERS: deadGateway }
  const onLaptop = (cwd, { code }) =>
    promisify(execFile)('sh', ['-ec', `carpin() { '${process.execPath}' '${cliPath}' "$@"; }\n${code}`], {
      cwd,
      env: { ...env, CARPIN_HOME: temporaryFolder() },
    })
  const old = await onLaptop(writeTree({ 'papers/notes.txt': 'A thought\n', 'papers/scans/1.txt': 'one' }), before)
  expect(old.stderr).toContain('Since the last version: 1 path changed.')

  const laptop = temporaryFolder()
  const { stdout } = await onLaptop(laptop, after)
  const [first, second] = old.stdout.match(/^baf\w+$/gm)
  expect(stdout).toMatch(new RegExp(`^${first} .* papers~1$`, 'm'))
  expect(stdout).toMatch(new RegExp(`^${second} .* papers$`, 'm'))
  expect(stdout).toMatch(/^CHANGE +PATH\nchanged +notes.txt\n/m)
  const read = (path) => readFileSync(join(laptop, path), 'utf8')
  expect(['papers/notes.txt', 'papers/scans/1.txt', 'first-notes.txt'].map(read)).toEqual([
    'A thought\nA second thought\n',
    'one',
    'A thought\n',
  ])
})

test('pin says what changed and what it dropped, with only the CID on stdout', async () => {
  const providers = { disk: { type: 'directory', path: temporaryFolder() } }
  const home = writeTree({ 'carpin.json': JSON.stringify({ providers }), 'site/a': '1', 'site/b': '2' })
  const run = (line) => runCli(line.split(' '), { home })
  const first = (await run('pin site')).stdout.trim()
  expect((await run('pin site')).stderr).toContain('Nothing has changed')
  expect(await run('pin site --keep 1')).toMatchObject({ code: 2, stderr: expect.stringContaining('--name') })

  writeTree({ 'site/a': '3', 'site/c': '4' }, home)
  expect(JSON.parse((await run('diff site ./site --json')).stdout)).toMatchObject([
    { change: 'changed', path: 'a' },
    { change: 'added', path: 'c' },
  ])
  const second = await run('pin site --name site --keep 1')
  expect(second).toMatchObject({ code: 0, stdout: expect.stringMatching(/^baf\w+\n$/) })
  expect(second.stderr).toContain(`1 path added, 1 path changed.\nDropped the old version ${first}.`)

  for (const file of 'abc') rmSync(join(home, 'site', file))
  const emptied = await run('pin site --name site --keep 1')
  expect(emptied).toMatchObject({ code: 1, stderr: expect.stringContaining('stays, since the new version is empty') })
  const statuses = JSON.parse((await run('status site --offline --json')).stdout)
  expect(statuses.map(({ pins }) => pins[0].version)).toEqual(['site', 'site~1'])
  expect(await run('get blog')).toMatchObject({ code: 2, stderr: expect.stringContaining('no pin has that name') })
})

test("a file that hides something in the home's is warned of", async () => {
  const disk = 'providers: { disk: { type: directory, path: . } }'
  async function warningsOf(text, options) {
    const messages = []
    const [home, cwd] = [writeTree({ 'carpin.yaml': disk }), writeTree({ 'carpin.yaml': text })]
    await loadConfig({ home, cwd, env: {}, onNotice: ({ message }) => messages.push(message), ...options })
    return messages
  }
  expect(await warningsOf('copies: 1')).toEqual([expect.stringMatching(/hides .*, which sets providers\.disk\./)])
  expect(await warningsOf(disk)).toEqual([])
  expect(await warningsOf('copies: 1', { file: 'carpin.yaml' })).toEqual([])
})
