// The logic of paths under Windows's rules. The file system is still this machine's.
import { mkdtempSync, readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { locate, resolvePath } from '../packages/core/src/config/locate.ts'
import { scanChild } from '../packages/core/src/features/migrate/folder.ts'
import { parseSetAddress } from '../packages/core/src/features/sets/address.ts'
import { findObject, recordObject } from '../packages/core/src/features/sets/objects.ts'
import { tryParseAddress } from '../packages/core/src/format/address.ts'
import { partialPathOf } from '../packages/core/src/providers/adapters/directory.ts'

vi.mock('node:path', async (original) => {
  const { win32 } = await original()
  return { ...win32, default: win32 }
})
vi.mock('node:os', async (original) => ({ ...(await original()), homedir: () => 'C:\\Users\\me' }))

const cid = 'bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e'

test.each([
  ['cars', 'C:\\work\\cars'],
  ['../cars/a', 'C:\\cars\\a'],
  ['D:\\cars', 'D:\\cars'],
  ['D://cars', 'D:\\cars'],
  ['\\\\nas\\share\\cars', '\\\\nas\\share\\cars'],
  ['~\\cars', 'C:\\Users\\me\\cars'],
  ['s3://bucket/cars', 's3://bucket/cars'],
])('%s in a configuration file is %s', (given, path) => {
  expect(resolvePath('C:\\work', given)).toBe(path)
})

test('the home and the configuration file may be on another drive', () => {
  const env = { CARPIN_HOME: 'D:/carpin', CARPIN_CONFIG: '.\\ci\\carpin.yaml' }
  expect(locate({ cwd: 'C:\\work', env })).toMatchObject({ home: 'D:\\carpin', file: 'C:\\work\\ci\\carpin.yaml' })
})

test.each([
  ['D:\\sets\\pins.yaml', 'D:\\sets\\pins.yaml'],
  ['sets\\team.eth', 'C:\\work\\sets\\team.eth'],
  [`.\\${cid}`, `C:\\work\\${cid}`],
])('%s is a file, and neither an address nor a name', (given, address) => {
  expect(tryParseAddress(given)).toBeUndefined()
  expect(parseSetAddress(given, 'C:\\work')).toMatchObject({ kind: 'file', address })
})

test('ipfs_objects.yaml has forward slashes, and is searched with either kind', async () => {
  const folder = mkdtempSync(`${process.env.CARPIN_TEST_TMP}/carpin-`)
  const file = `${folder}/ipfs_objects.yaml`
  await recordObject(file, '.\\build\\site\\', cid)
  expect(readFileSync(file, 'utf8')).toBe(`---\nbuild/site: ${cid}\n`)
  expect(await findObject(file, 'build\\site\\docs/a.txt')).toBe(`${cid}/docs/a.txt`)
})

test.each(['..\\other', 'a\\b', 'D:other'])('a migration takes %s for no child of its folder', async (name) => {
  const run = { request: { source: { name: 'C:\\work' } }, signal: new AbortController().signal }
  await expect(scanChild(run, name)).rejects.toThrow('is not the name of a child')
})

test("a directory provider's partial file is beside its CAR", () => {
  expect(partialPathOf('\\\\nas\\share\\a.car')).toBe('\\\\nas\\share\\.a.car.partial')
})
