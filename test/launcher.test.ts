import { spawnSync } from 'node:child_process'
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { repository, temporaryFolder } from './support/files.js'

function install() {
  const dist = temporaryFolder()
  for (const name of ['cli.cjs', 'scripts'])
    cpSync(join(repository, 'dist', name), join(dist, name), { recursive: true })
  const cid = (env = {}) => {
    const options = { cwd: dist, env: { CARPIN_HOME: dist, ...env }, input: 'hello world', encoding: 'utf8' } as const
    const { status, stdout, stderr } = spawnSync(process.execPath, ['cli.cjs', 'cid', '-'], options)
    expect([status, stdout, stderr]).toEqual([0, 'bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e\n', ''])
  }
  const cacheFile = (): string => join(dist, 'cache', readdirSync(join(dist, 'cache'))[0] ?? '')
  return { dist, cid, cacheFile }
}

describe.skipIf(process.platform === 'win32')("the command's code cache", () => {
  it('is written once, and again when it is damaged or from another build', () => {
    const { dist, cid, cacheFile } = install()
    cid()
    const { mtimeMs, mode } = statSync(cacheFile())
    cid()
    expect([statSync(cacheFile()).mtimeMs, mode & 0o077]).toEqual([mtimeMs, 0])

    const damaged = readFileSync(cacheFile()).fill(7, 5000, 50_000)
    writeFileSync(cacheFile(), damaged)
    cid()
    const mended = readFileSync(cacheFile())
    expect(mended.equals(damaged)).toBe(false)

    const bundle = join(dist, 'scripts', 'packing.cjs')
    writeFileSync(bundle, readFileSync(bundle).fill('0', 3, 20))
    cid()
    expect(readFileSync(cacheFile()).equals(mended)).toBe(false)
  })

  it("goes to the user's own caches, or nowhere, when the installed folder will not do", () => {
    const { dist, cid } = install()
    mkdirSync(join(dist, 'cache'))
    chmodSync(join(dist, 'cache'), 0o777)
    cid()
    const HOME = temporaryFolder()
    cid({ HOME })
    expect(readdirSync(dist).sort()).toEqual(['cache', 'cli.cjs', 'scripts'])
    expect(readdirSync(join(dist, 'cache'))).toEqual([])
    expect(readdirSync(join(HOME, '.cache', 'carpin'))).toEqual([
      expect.stringContaining(`cid-packing-${process.version}`),
    ])
  })
})

it('names every bundled package with its licence', () => {
  const notices = readFileSync(join(repository, 'dist', 'scripts', 'licenses.txt'), 'utf8')
  for (const name of ['kysely', 'undici', '@noble/hashes']) expect(notices).toMatch(new RegExp(`= ${name} .*\n\n.*MIT`))
})
