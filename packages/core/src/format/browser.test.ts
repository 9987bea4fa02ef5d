import { readdirSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { runInNewContext } from 'node:vm'
import { build } from 'esbuild'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { computeCid } from '../pack/pack.ts'
import * as native from '../util/platform.node.ts'
import * as web from '../util/platform.web.ts'

const script = `
  import { CID } from 'multiformats/cid'
  import { concat } from '#platform'
  import { toUtf8 } from './bytes.ts'
  import { readCar } from './car/read.ts'
  import { exportDag } from './car/walk.ts'
  import { Assembler } from './unixfs/write/assembler.ts'
  import { batchesOf } from './unixfs/write/batches.ts'
  import { encodeLeaf } from './unixfs/write/encode.ts'
  import { leafFormOf } from './unixfs/write/nodes.ts'
  import { Pace } from './unixfs/write/pace.ts'
  import { planDag } from './unixfs/write/plan.ts'
  import { resolveLayout } from './unixfs/write/profiles.ts'
  import { newFolder } from './unixfs/write/tree.ts'

  globalThis.pack = async (input, settings) => {
    const fileOf = (name, source) => ({ kind: 'file', name, size: source.length, source })
    const tree = typeof input === 'string'
      ? fileOf('', toUtf8(input))
      : newFolder('', input.map(({ path, content }) => fileOf(path, toUtf8(content))))
    const layout = resolveLayout(settings)
    const blocks = new Map()
    const append = (cid, block) => blocks.set(String(CID.decode(cid.slice())), block.slice())
    const assembler = new Assembler(layout, { reserve: () => 0, fill: (_, ...block) => append(...block), append })
    for (const step of [...batchesOf((await planDag(tree, layout, new Pace())).root)].flat()) {
      if (step === 'leave') assembler.leave()
      else if (step.kind === 'branch') assembler.enter(step)
      else {
        const chunk = step.file.source.subarray(step.offset, step.offset + step.size)
        assembler.addLeaf(step, encodeLeaf(leafFormOf(layout), chunk))
      }
    }
    const root = CID.decode(assembler.root)
    const pieces = []
    for await (const piece of exportDag(root, (cid) => blocks.get(String(cid)))) pieces.push(piece)
    return { root: String(root), car: concat(pieces), blocks: blocks.size }
  }

  globalThis.verify = async (car) => {
    let blocks = 0
    for await (const _ of readCar([car.subarray(0, 70), car.subarray(70)])) blocks++
    return blocks
  }`

const folder = fileURLToPath(new URL('.', import.meta.url))
const forBrowser = { bundle: true, write: false, platform: 'browser' }

test('no file of format/ needs anything of Node', async () => {
  const entryPoints = readdirSync(folder, { recursive: true }).filter((file) => /(?<!\.test)\.ts$/.test(file))
  const options = { ...forBrowser, format: 'esm', splitting: true, outdir: 'none', absWorkingDir: folder }
  await build({ ...options, entryPoints })
  const usesGlobal = (file) => /\b(Buffer|setImmediate)\b|\bprocess\./.test(readFileSync(folder + file, 'utf8'))
  expect(entryPoints.length).toBeGreaterThan(20)
  expect(entryPoints.filter(usesGlobal)).toEqual([])
})

test('with no Buffer and no process, it gives the same CIDs and verifies a CAR', async () => {
  const { outputFiles } = await build({ ...forBrowser, stdin: { contents: script, resolveDir: folder } })
  const page = { TextEncoder, TextDecoder, Uint8Array, ArrayBuffer, setTimeout, clearTimeout }
  expect(runInNewContext('[typeof Buffer, typeof process]', page)).toEqual(['undefined', 'undefined'])
  runInNewContext(outputFiles[0].text, page)

  const { root } = await page.pack('hello world\n', { profile: 'unixfs-v0-2015' })
  expect(root).toBe('QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o')
  const names = ['a', 'é', '\u{1f600}', '\uff5e', ...Array.from({ length: 1000 }, (_, index) => `n${index}`)]
  const settings = { chunkSize: 3, shard: 'entries' }
  for (const count of [4, names.length]) {
    const entries = names.slice(0, count).map((path) => ({ path, content: path.repeat(2) }))
    const { root, car, blocks } = await page.pack(entries, settings)
    expect(root).toBe(String(await computeCid(entries, settings)))
    expect(await page.verify(car)).toBe(blocks)
    car[car.length - 1] ^= 1
    await expect(page.verify(car)).rejects.toMatchObject({ code: 'invalid_block' })
  }
})

test('the two platforms agree', () => {
  expect(Object.keys(web).sort()).toEqual(Object.keys(native).sort())
  const hashes = 'sha256 sha384 sha512 sha3-224 sha3-256 sha3-384 sha3-512 blake2b512 blake2s256'.split(' ')
  const results = (platform, a, b, text) => [
    [platform.compare(a, b), platform.compare(a, a), platform.compare(platform.concat([a, b]), a)],
    [platform.utf8Length(text), platform.toLatin1(platform.concat([a, b])), platform.sha256Latin1(a)],
    hashes.map((name) => [...platform.digestBy(name, a)]),
  ]
  const agree = (...input) => void expect(results(web, ...input)).toEqual(results(native, ...input))
  fc.assert(fc.property(fc.uint8Array(), fc.uint8Array(), fc.string({ unit: 'binary' }), agree), { seed: 1 })
})
