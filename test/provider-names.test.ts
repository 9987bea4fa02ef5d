// Renaming and removing a provider, in the ledger and the configuration file together.
import { cpSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import * as carpin from '@carpin/core'
import { expect, test } from 'vitest'
import { fixturePath } from './home/contents.js'
import { optionsOf } from './home/full.js'
import { runCli } from './support/cli.js'
import { collect, temporaryFolder, writeTree } from './support/files.js'
import { describeOnEachLedger } from './support/ledgers.js'
import { listOf, openPinner } from './support/pinner.js'

const yaml = `# Where things go
providers:
  a: { type: directory, path: one } # the NAS
  # In the attic
  b: { type: directory, path: two }
sets:
  team:
    source: pins.yaml
    to: [a, b] # both
`
const content = Buffer.from('a note')
const copiesIn = async (pinner) =>
  (await listOf(pinner.list())).map(({ state, copies }) => [state, ...copies.map(({ provider }) => provider)])

function configure(home, name = 'carpin.yaml', text = yaml) {
  for (const folder of ['one', 'two']) mkdirSync(join(home, folder))
  writeFileSync(join(home, name), text, { mode: 0o640 })
  return join(home, name)
}

describeOnEachLedger('providers', (newHome) => {
  async function setUp(...config) {
    const { home, databaseUrl } = await newHome()
    const file = configure(home, ...config)
    const open = async () => openPinner({ ...(await carpin.loadConfig({ home, cwd: home, env: {} })), databaseUrl })
    return { home, file, open, pinner: await open() }
  }

  test('a rename keeps the copies, the comments and the mode of the file', async () => {
    const { file, open, pinner } = await setUp()
    await pinner.pin(content)
    for (const [from, to, code] of [
      ['a', 'b', 'already_exists'],
      ['a', 'no spaces', 'invalid_argument'],
      ['c', 'd', 'not_found'],
    ]) {
      await expect(pinner.renameProvider(from, to)).rejects.toMatchObject({ code })
    }
    expect(await pinner.renameProvider('a', 'nas')).toEqual({ from: 'a', to: 'nas', copies: 1, file })
    expect(readFileSync(file, 'utf8')).toBe(yaml.replace(' a:', ' nas:').replace('[a, b]', '[ nas, b ]'))
    expect(statSync(file).mode & 0o777).toBe(0o640)
    expect(await copiesIn(await open())).toEqual([['pinned', 'nas', 'b']])
  })

  test('a rename finishes one that got only as far as the file, even after pinning again', async () => {
    const { file, open, pinner } = await setUp()
    await pinner.pin(content)
    await pinner.pin(Buffer.from('another'), { to: ['a'] })
    writeFileSync(file, yaml.replace(' a:', ' nas:'))
    const renamed = await open()
    await renamed.pin(content)
    expect(await renamed.renameProvider('a', 'nas')).toMatchObject({ copies: 2 })
    expect(readFileSync(file, 'utf8')).toContain('[ nas, b ]')
    expect(await copiesIn(renamed)).toEqual([
      ['pinned', 'nas'],
      ['pinned', 'nas', 'b'],
    ])
    const copies = (await listOf(renamed.list())).flatMap((pin) => pin.copies)
    expect(copies.filter(({ preexisting }) => preexisting)).toEqual([])
  })

  test('a removal calls nobody, and says which pins are short', async () => {
    const config = {
      providers: { a: { type: 'directory', path: 'one' }, b: { type: 'directory', path: 'two' } },
      sets: { team: { source: 'pins.yaml', to: ['a', 'b'] } },
    }
    const { home, file, open, pinner } = await setUp('carpin.json', JSON.stringify(config))
    const { id } = await pinner.pin(content)
    await pinner.pin(Buffer.from('never there'), { to: ['b'] })
    rmSync(join(home, 'one'), { recursive: true })
    expect(await pinner.removeProvider('a')).toMatchObject({ copies: 1, short: [{ id, copies: 1, wantedCopies: 2 }] })
    expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({
      providers: { b: config.providers.b },
      sets: { team: { source: 'pins.yaml', to: ['b'] } },
    })
    expect(await copiesIn(await open())).toEqual([
      ['pinned', 'b'],
      ['pinned', 'b'],
    ])
  })

  test('an only copy is forgotten only by force, and its pin then fails', async () => {
    const { file, open, pinner } = await setUp()
    const { cid } = await pinner.pin(content, { to: ['a'] })
    await pinner.evict(cid)
    await expect(pinner.removeProvider('a')).rejects.toThrow(`only copy of ${cid}`)
    expect(readFileSync(file, 'utf8')).toBe(yaml)
    expect(await collect(pinner.get(cid))).toEqual(content)

    await pinner.evict(cid)
    expect(await pinner.removeProvider('a', { force: true })).toMatchObject({ short: [{ cid, copies: 0 }] })
    expect(readFileSync(file, 'utf8')).toMatch(/providers:\n {2}# In the attic\n {2}b:.*\[ b \] # both/s)
    expect(await copiesIn(await open())).toEqual([['failed']])
  })
})

test('a rename leaves the old name in no table', async () => {
  const home = temporaryFolder()
  cpSync(fixturePath('home-v1-full'), home, { recursive: true })
  const pinner = await openPinner({ ...(await optionsOf(carpin, home)), configFile: undefined })
  const rowsNaming = async (name) => {
    const backup = join(temporaryFolder(), 'backup')
    await pinner.backup(backup)
    const batches = String(gunzipSync(readFileSync(backup)))
      .trim()
      .split('\n')
    return batches.filter((line) => new RegExp(`"${name}\\\\?"`).test(line)).map((line) => JSON.parse(line).table)
  }
  expect(await rowsNaming('remote')).toEqual(expect.arrayContaining(['migrations', 'migration_items', 'wants']))
  for (const name of ['cold', 'remote', 'old']) {
    await pinner.renameProvider(name, `${name}-2`)
    expect([name, await rowsNaming(name)]).toEqual([name, []])
  }
})

test('the command that a missing name hints at brings its copies back', async () => {
  const home = temporaryFolder()
  const file = configure(home)
  writeTree({ 'note.txt': content }, home)
  await runCli(['pin', 'note.txt'], { home })
  writeFileSync(file, yaml.replace(' a:', ' NEW:'))
  const [, hint] = /"carpin (provider rename .*?)"/.exec((await runCli(['status', 'note.txt'], { home })).stdout)
  expect(await runCli(hint.split(' '), { home })).toMatchObject({ code: 0 })
  expect((await runCli(['ls'], { home })).stdout).toMatch(/pinned +2\/2/)
  expect((await runCli(['provider', 'remove', 'b'], { home })).stdout).toMatch(/1\/2 +note.txt/)
})

test('a home that is opened with no providers and no file shows its pins as they are recorded', async () => {
  const home = temporaryFolder()
  const file = configure(home)
  writeTree({ 'note.txt': content }, home)
  await runCli(['pin', 'note.txt'], { home })
  const bare = await openPinner({ home })
  expect(await listOf(bare.list({ states: ['pinned'] }))).toMatchObject([
    { state: 'pinned', copies: [{ state: 'pinned' }, { state: 'pinned' }] },
  ])
  expect(await bare.count({ states: ['failed'] })).toBe(0)

  writeFileSync(file, 'providers: {}')
  expect((await runCli(['ls'], { home })).stdout).toMatch(/failed +0\/2/)
  rmSync(file)
  expect((await runCli(['ls'], { home })).stdout).toMatch(/pinned +2\/2/)
  expect((await runCli(['status'], { home })).stdout).not.toMatch(/[1-9] failed/)
})
