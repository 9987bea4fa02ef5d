import { createCipheriv, createHash } from 'node:crypto'
import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const repository = fileURLToPath(new URL('../..', import.meta.url))

/** A new empty folder. Under vitest it is removed when the run ends. */
export const temporaryFolder = () => mkdtempSync(join(process.env.CARPIN_TEST_TMP ?? tmpdir(), 'carpin-'))

/** Bytes that depend only on the seed and never repeat. */
export function seededBytes(size, seed = 'seed') {
  const key = createHash('sha256').update(String(seed)).digest()
  return createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(size))
}

/** Writes `{ 'a/b.txt': content }` under `root`, and returns `root`. */
export function writeTree(files, root = temporaryFolder()) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
  return root
}

/** A path among the public test files beside the checkout, or undefined, with a notice, where they are absent. */
export function sharedPath(name) {
  const path = join(repository, '..', 'shared', name)
  if (existsSync(path)) return path
  console.warn(`SKIPPING the tests that read ../shared/${name}: it is absent`)
  return undefined
}

export async function collect(chunks) {
  const parts = []
  for await (const chunk of chunks) parts.push(Buffer.from(chunk))
  return Buffer.concat(parts)
}
