// What the kept homes hold. Their keys are made up, and protect nothing.
import { join } from 'node:path'
import { repository, seededBytes } from '../support/files.js'

export const fixturePath = (name) => join(repository, 'test', 'fixtures', name)

/** The age identity whose 32 bytes are all 0x42. */
export const identity = 'AGE-SECRET-KEY-1GFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPQ4EGAEX'

/** By the name of the pin, and then by the path in it. */
export const contents = {
  local: { '': 'only in the store' },
  site: { 'index.html': '<h1>Hello</h1>', 'docs/é.txt': 'at the provider too' },
  legacy: { 'a.txt': 'under a Qm root' },
  // A CAR of over 128 KiB has an index beside it.
  indexed: { 'large.bin': seededBytes(130 * 1024, 'indexed'), 'small.txt': 'found through the index' },
  evicted: { 'gone.txt': 'only at the provider' },
  encrypted: { '': 'for the test identity' },
  owned: { '': "a token's pin" },
  declared: { '': 'named by a set' },
}

export const setText = 'pins:\n  declared: ./declared.txt\n'
