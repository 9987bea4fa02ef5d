// The benchmark's sets (big, nft, tiny and 1g-plus-1) are too large for here: the pack suites check them.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { createReadStream, lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid, match, pack, profileNames } from '@carpin/core'
import { beforeAll, describe, expect, it } from 'vitest'
import { sharedPath, temporaryFolder } from '../support/files.js'

const vectors = sharedPath('vectors')
const expected = vectors ? JSON.parse(readFileSync(join(vectors, 'expected.json'), 'utf8')) : {}
const cases = Object.keys(expected).filter((name) => !['big', 'nft', 'tiny', '1g-plus-1'].includes(name))

const variants = {
  'v1-2025 wrapped': { wrap: true },
  'v1-2025 hidden': { hidden: true },
  'v0 raw leaves': { profile: 'unixfs-v0-2015', rawLeaves: true },
  'v0 trickle': { profile: 'unixfs-v0-2015', trickle: true },
  'never-sharded': { profile: 'unixfs-v0-2015', shard: 'never' },
  'go-ipfs-0.12': { profile: 'unixfs-v0-2015', shard: 'links-inclusive' },
}

/** A folder as entries, in the reverse of the order that it is packed in. */
function* entriesOf(root, prefix = '') {
  for (const entry of readdirSync(join(root, prefix), { withFileTypes: true }).reverse()) {
    const path = prefix + entry.name
    if (entry.isFile()) yield { path, content: readFileSync(join(root, path)) }
    else if (entry.isSymbolicLink()) yield { path, symlink: readlinkSync(join(root, path)) }
    else yield* [...entriesOf(root, `${path}/`), { path }]
  }
}

describe.skipIf(!vectors)('the public vectors', () => {
  let folder
  beforeAll(() => {
    folder = temporaryFolder()
    execFileSync(process.execPath, [join(vectors, 'make-tree.mjs'), folder, ...cases])
  })

  describe.each(cases)('%s', (name) => {
    const { carSha256, also = {}, ...roots } = expected[name]
    const path = () => join(folder, name)
    const asStream = () => (lstatSync(path()).isFile() ? createReadStream(path()) : entriesOf(path()))

    it('has its root under each profile and each older variant', async () => {
      for (const profile of profileNames.filter((known) => known in roots)) {
        expect(String(await computeCid(path(), { profile })), profile).toBe(roots[profile])
      }
      for (const [variant, root] of Object.entries(also)) {
        expect(String(await computeCid(path(), variants[variant])), variant).toBe(root)
      }
      expect(String(await computeCid(asStream(), { profile: 'unixfs-v0-2015' }))).toBe(roots['unixfs-v0-2015'])
    })

    it('packs to the bytes of ipfs dag export, from disk and from a stream', async () => {
      const output = join(folder, 'out.car')
      for (const input of [path(), asStream()]) {
        const { root, size } = await pack(input, { output })
        const bytes = readFileSync(output)
        expect([String(root), size]).toEqual([roots['unixfs-v1-2025'], bytes.length])
        expect(createHash('sha256').update(bytes).digest('hex')).toBe(carSha256)
      }
    })

    it('is matched to each of its roots', async () => {
      for (const root of new Set([...Object.values(roots), ...Object.values(also)])) {
        const result = await match(path(), root)
        expect(result.matched, root).toBe(true)
        expect(String(await computeCid(path(), result.settings))).toBe(root)
      }
    })
  })
})
