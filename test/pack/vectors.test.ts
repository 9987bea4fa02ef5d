import { createHash } from 'node:crypto'
import { createReadStream, lstatSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { computeCid, match, pack, profileNames } from '@carpin/core'
import { beforeAll, describe, expect, it } from 'vitest'
import { cases, entriesOf, expected, variants, vectors, writeCases } from '../support/vectors.js'

describe.skipIf(!vectors)('the public vectors', () => {
  let folder
  beforeAll(() => {
    folder = writeCases()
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
