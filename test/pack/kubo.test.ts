import { execFileSync } from 'node:child_process'
import { chmodSync, lutimesSync, mkdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid, pack } from '@carpin/core'
import fc from 'fast-check'
import { beforeAll, describe, expect, it } from 'vitest'
import { repository, seededBytes, temporaryFolder, writeTree } from '../support/files.js'
import { initKubo, kuboBin } from '../support/kubo.js'

const name = fc.string({
  unit: fc.constantFrom(...'ab.Z0 ^%\\#', '\u00e9', '\uff5e', '\u{1f600}'),
  minLength: 1,
  maxLength: 5,
})
// Few seeds and round sizes, so that files, chunks and whole folders repeat.
const file = fc.record({ size: fc.oneof(fc.constantFrom(0, 64, 128), fc.nat(5000)), seed: fc.nat(2) })
const folderOf = (entry) =>
  fc.record({
    entries: fc.uniqueArray(
      fc.tuple(
        name.filter((text) => !/^\.\.?$/.test(text)),
        entry,
      ),
      { selector: ([key]) => key, maxLength: 5 },
    ),
  })
const leaf = fc.oneof({ arbitrary: file, weight: 5 }, { arbitrary: fc.record({ target: name }), weight: 1 })
const tree = fc.oneof(
  { arbitrary: file, weight: 1 },
  { arbitrary: folderOf(fc.oneof(leaf, folderOf(fc.oneof(leaf, folderOf(leaf))))), weight: 4 },
)

function write(path, node) {
  if (node.target) symlinkSync(node.target, path)
  else if (!node.entries)
    writeFileSync(path, node.seed === 0 ? Buffer.alloc(node.size) : seededBytes(node.size, node.seed))
  else {
    mkdirSync(path)
    for (const [inner, child] of node.entries) write(join(path, inner), child)
  }
  return path
}

describe.skipIf(!kuboBin)('against Kubo', () => {
  let classic
  let modern
  beforeAll(async () => {
    ;[classic, modern] = await Promise.all([initKubo(), initKubo({ profiles: ['unixfs-v1-2025'] })])
  })

  async function expectSame(path, options, kubo, flags = []) {
    const root = await kubo.run('add', '-r', '-Q', '--pin=false', ...flags, path)
    const output = join(temporaryFolder(), 'out.car')
    expect(String(await computeCid(path, options))).toBe(root)
    await pack(path, { ...options, output })
    expect(readFileSync(output).equals(await kubo.runForBytes('dag', 'export', root))).toBe(true)
  }

  it('gives the same root and CAR for random trees, settings and thread counts', async () => {
    const settings = fc.record({
      chunkSize: fc.constantFrom(32, 64, 1000, 262_144),
      width: fc.constantFrom(2, 3, 174),
      cidVersion: fc.constantFrom(0, 1),
      rawLeaves: fc.boolean(),
      trickle: fc.boolean(),
      hidden: fc.boolean(),
      wrap: fc.boolean(),
      threads: fc.integer({ min: 0, max: 3 }),
    })
    const property = fc.asyncProperty(tree, settings, (node, options) =>
      expectSame(write(join(temporaryFolder(), 'input'), node), options, classic, [
        `--chunker=size-${options.chunkSize}`,
        `--max-file-links=${options.width}`,
        `--cid-version=${options.cidVersion}`,
        `--raw-leaves=${options.rawLeaves}`,
        `--trickle=${options.trickle}`,
        `--hidden=${options.hidden}`,
        `--wrap-with-directory=${options.wrap}`,
      ]),
    )
    await fc.assert(property, { seed: 20_251, numRuns: Number(process.env.PROPERTY_RUNS ?? 30), endOnFailure: true })
  })

  it('writes two equal sharded folders, and two equal large files, once', async () => {
    const files = { 'c.bin': seededBytes(5_000_000), 'd.bin': seededBytes(5_000_000), 'e.txt': 'last' }
    for (let index = 0; index < 1000; index++) {
      for (const twin of 'ab') files[`${twin}/${String(index).padStart(240, '0')}`] = `${index}`
    }
    await expectSame(writeTree(files), { threads: 2 }, modern)
  })

  it("keeps a file whose bytes are those of a folder's block apart from that folder", async () => {
    const path = writeTree({ 'like-a-folder': Buffer.from('0a020801', 'hex') })
    mkdirSync(join(path, 'empty'))
    await expectSame(path, {}, modern)
  })

  it.each([
    [{ preserveMode: true }, ['--preserve-mode']],
    [{ preserveMtime: true }, ['--preserve-mtime']],
    [{ preserveMode: true, preserveMtime: true, trickle: true }, ['--preserve-mode', '--preserve-mtime', '--trickle']],
  ])('keeps modes and times: %o', async (options, flags) => {
    const path = writeTree({ 'run.sh': 'echo', empty: '', 'sub/large': seededBytes(1_100_000), 'sub/secret': 'x' })
    mkdirSync(join(path, 'nothing'))
    symlinkSync('run.sh', join(path, 'link'))
    chmodSync(join(path, 'run.sh'), 0o4755)
    chmodSync(join(path, 'sub/secret'), 0o600)
    utimesSync(join(path, 'empty'), 1, 1_700_000_000)
    lutimesSync(join(path, 'link'), 1, 1_600_000_000.5)
    await expectSame(path, options, modern, ['--raw-leaves=false', ...flags])
    await expectSame(join(path, 'run.sh'), options, modern, ['--raw-leaves=false', ...flags])
  })

  it('keeps the mode of a sharded folder', async () => {
    const names = Array.from({ length: 1000 }, (_, index) => [String(index).padStart(240, '0'), 'x'])
    await expectSame(writeTree(Object.fromEntries(names)), { preserveMode: true }, modern, [
      '--raw-leaves=false',
      '--preserve-mode',
    ])
  })
})

it('gives the root of ipfs-car under the storacha profile, which drops empty folders', async () => {
  const path = writeTree({ 'a/b.txt': 'b', 'c.bin': seededBytes(2_200_000), 'only-dots/.keep': '' })
  mkdirSync(join(path, 'empty/inside'), { recursive: true })
  const ipfsCar = join(repository, 'test/node_modules/ipfs-car/bin.js')
  const root = execFileSync(process.execPath, [ipfsCar, 'pack', path, '-o', join(temporaryFolder(), 'out.car')])
  expect(String(await computeCid(path, { profile: 'storacha' }))).toBe(String(root).trim())
})
