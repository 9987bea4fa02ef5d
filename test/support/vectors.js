// The small cases of the public vectors. The benchmark's sets are too large for tests: the pack suites check them.
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, readlinkSync } from 'node:fs'
import { join } from 'node:path'
import { sharedPath, temporaryFolder } from './files.js'

export const vectors = sharedPath('vectors')
export const expected = vectors ? JSON.parse(readFileSync(join(vectors, 'expected.json'), 'utf8')) : {}
export const cases = Object.keys(expected).filter((name) => !['big', 'nft', 'tiny', '1g-plus-1'].includes(name))

export const variants = {
  'v1-2025 wrapped': { wrap: true },
  'v1-2025 hidden': { hidden: true },
  'v0 raw leaves': { profile: 'unixfs-v0-2015', rawLeaves: true },
  'v0 trickle': { profile: 'unixfs-v0-2015', trickle: true },
  'never-sharded': { profile: 'unixfs-v0-2015', shard: 'never' },
  'go-ipfs-0.12': { profile: 'unixfs-v0-2015', shard: 'links-inclusive' },
}

/** A folder as entries, in the reverse of the order that it is packed in. */
export function* entriesOf(root, prefix = '') {
  for (const entry of readdirSync(join(root, prefix), { withFileTypes: true }).reverse()) {
    const path = prefix + entry.name
    if (entry.isFile()) yield { path, content: readFileSync(join(root, path)) }
    else if (entry.isSymbolicLink()) yield { path, symlink: readlinkSync(join(root, path)) }
    else yield* [...entriesOf(root, `${path}/`), { path }]
  }
}

/** Writes every case into a new folder. */
export function writeCases() {
  const folder = temporaryFolder()
  execFileSync(process.execPath, [join(vectors, 'make-tree.mjs'), folder, ...cases])
  return folder
}
