// Modes do not stop root, so the file system's refusals are acted out.
import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { makeCar } from '../doubles/cars.js'
import { temporaryFolder } from '../support/files.js'
import { newCall, providerFor } from './harness.ts'

/** The code with which each folder refuses a write. */
const refusals = vi.hoisted(() => new Map())

vi.mock('node:fs/promises', async (original) => {
  const [real, { dirname }] = [await original(), await import('node:path')]
  const refusing =
    (write) =>
    (path, ...rest) => {
      const code = refusals.get(dirname(String(path)))
      return code ? Promise.reject(Object.assign(new Error(code), { code })) : write(path, ...rest)
    }
  return { ...real, writeFile: refusing(real.writeFile), appendFile: refusing(real.appendFile) }
})

const open = (path) => providerFor({ config: { type: 'directory', path } })
const placeOf = async (path) => (await open(path)).place(newCall())

async function folderInUse() {
  const path = temporaryFolder()
  await (await open(path)).put(makeCar('kept'), newCall())
  return path
}

test.each(['EROFS', 'EACCES'])(
  'a folder that refuses writes with %s has the place that its marker names',
  async (code) => {
    const [marked, copy, unmarked] = [await folderInUse(), temporaryFolder(), await folderInUse()]
    const place = await placeOf(marked)
    expect(place).toMatch(/^marker:/)
    cpSync(marked, copy, { recursive: true })
    rmSync(join(unmarked, '.carpin-directory'))
    for (const path of [marked, copy, unmarked]) refusals.set(path, code)
    // A copy cannot be told from a second view of the original, so the two count as one.
    expect(await Promise.all([marked, copy, unmarked].map(placeOf))).toEqual([place, place, undefined])
  },
)

test('a folder that fails a write for another reason gives no answer', async () => {
  const path = await folderInUse()
  refusals.set(path, 'EIO')
  await expect(placeOf(path)).rejects.toMatchObject({ code: 'unreachable' })
})
