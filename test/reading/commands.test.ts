import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { runCli } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { asText, big, files, gatewayFor, packSite, readTree } from './site.ts'

describe.skipIf(!kuboBin)('carpin get', () => {
  let kubo
  let site
  beforeAll(async () => {
    kubo = await startKubo()
    site = await packSite(kubo)
  })
  afterAll(() => kubo?.stop())
  const get = (path, args = [], options = {}) =>
    runCli(['get', site.root + path, '--gateway', kubo.gateway, ...args], options)
  const flagsFor = async (behaviours) =>
    (await Promise.all(behaviours.map((name) => gatewayFor(kubo, name)))).flatMap(({ url }) => ['--gateway', url])

  test('prints a file from behind bad gateways, with the default delays', async () => {
    const flags = await flagsFor(['refuse', 'hang', 'html', 'flip-bit', 'stop-halfway'])
    const { code, bytes } = await runCli(['get', `${site.root}/big.bin`, ...flags, '--gateway', kubo.gateway])
    expect([code, bytes.equals(big)]).toEqual([0, true])
  })

  test('exits 1 without an honest gateway, lists each, and leaves no file', async () => {
    const flags = await flagsFor(['refuse', 'flip-bit'])
    const cwd = temporaryFolder()
    for (const more of [[], ['--car']]) {
      const { code, stderr } = await runCli(['get', `${site.root}/big.bin`, '-o', 'out', ...flags, ...more], { cwd })
      expect(code).toBe(1)
      expect(stderr).toContain(`  ${flags[1]}: answered 403`)
      expect(stderr).toContain(`  ${flags[3]}: `)
      expect(readdirSync(cwd)).toEqual([])
    }
  })

  test('writes a folder, and again only with --force', async () => {
    const cwd = temporaryFolder()
    const first = await get('', ['-o', 'site', '--json'], { cwd })
    expect(JSON.parse(first.stdout)).toMatchObject({ cid: site.root, files: 124 })
    expect(await get('', ['-o', 'site'], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--force'),
    })
    expect((await get('', ['-o', 'site', '--force'], { cwd })).code).toBe(0)
    expect(asText(readTree(join(cwd, 'site')))).toEqual(asText(files))
  })

  test('gives a CAR, a range, or a description', async () => {
    const cwd = temporaryFolder()
    await get('', ['--car', '-o', 'site.car'], { cwd })
    expect(readFileSync(join(cwd, 'site.car')).equals(site.car)).toBe(true)
    expect((await get('/big.bin', ['--range', '5000-5009'])).bytes).toEqual(big.subarray(5000, 5010))
    expect((await get('/big.bin', ['--range', '-10'])).bytes).toEqual(big.subarray(-10))
    const { type, entries } = JSON.parse((await get('', ['--json'])).stdout)
    expect([type, entries.length]).toEqual(['folder', 5])
  })

  test.each([
    ['', [], 'is a folder'],
    ['/big.bin', ['--range', '9-1'], '0-99'],
    ['/big.bin', ['--range', '400000-'], 'has 400000 bytes'],
    ['/big.bin', ['--gateway', 'ftp://127.0.0.1'], '--gateway'],
  ])('exits 2 for "%s" with %j', async (path, args, words) => {
    expect(await get(path, args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(words) })
  })
})

test('carpin unpack reads a file or stdin, needs no home, and keeps to its limits', async () => {
  const site = await packSite()
  const [cwd, home] = [writeTree({ 'site.car': site.car }), temporaryFolder()]
  expect(await runCli(['unpack', 'site.car', '-o', 'a'], { cwd, home })).toMatchObject({
    code: 0,
    stdout: `${site.root}\n`,
  })
  const piped = await runCli(['unpack', '-', '-o', 'b', '--json'], { cwd, home, input: site.car })
  expect(JSON.parse(piped.stdout)).toMatchObject({ cid: site.root, roots: [{ files: 124 }] })
  expect(asText(readTree(join(cwd, 'b')))).toEqual(asText(files))

  const limited = await runCli(['unpack', 'site.car', '-o', 'c', '--max-size', '1kB'], { cwd, home })
  expect(limited).toMatchObject({ code: 1, stderr: expect.stringContaining('--max-size') })
  expect([readdirSync(cwd).sort(), readdirSync(home)]).toEqual([['a', 'b', 'site.car'], []])
})
