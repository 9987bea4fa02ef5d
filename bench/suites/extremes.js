// That results stay right and memory stays flat: at ten times the public sets, and past the 2 GiB and 4 GiB marks.
// It needs about 16 GB of disk and a quarter of an hour.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { seededBytes, sharedPath } from '../../test/support/files.js'
import { initKubo, kuboBin } from '../../test/support/kubo.js'
import * as bench from '../lib/index.js'
import { migrate, withKubo } from '../lib/migrating.js'

const { carpin, formatMemory, formatRatio, formatSeconds, interleave, measure, quick, table } = bench

const MiB = 2 ** 20
const shrink = quick ? 16 : 1
const scratch = bench.scratchFolder()
if (!kuboBin) process.exit(0)
const kubo = await initKubo({ profiles: ['unixfs-v1-2025'] })
const home = join(scratch, 'home')
const env = { ...bench.plainEnv, CARPIN_HOME: home, CARPIN_GATEWAYS: 'http://127.0.0.1:9' }
const [input, flat, car, unpacked] = ['input', 'flat', 'out.car', 'unpacked'].map((name) => join(scratch, name))

const remove = (...paths) => {
  for (const path of paths) fs.rmSync(path, { recursive: true, force: true })
}
const count = (number) => number.toLocaleString('en')
const cell = ({ seconds, peakBytes }) => `${formatSeconds(seconds)}, ${formatMemory(peakBytes)}`

async function run(args, root) {
  const result = await measure(carpin(...args), { env, cwd: scratch })
  if (root) assert.equal(result.stdout, root, args.join(' '))
  return result
}

/** Adds small files, 500 to a folder, and links each into one flat folder too. */
function growFolders(from, to) {
  const noise = seededBytes(1700)
  fs.mkdirSync(flat, { recursive: true })
  for (let index = from; index < to; index++) {
    const folder = join(input, `d${Math.floor(index / 500)}`)
    if (index % 500 === 0) fs.mkdirSync(folder, { recursive: true })
    noise.writeUInt32BE(index)
    fs.writeFileSync(join(folder, `f${index}`), noise.subarray(0, 200 + (index % 1500)))
    fs.linkSync(join(folder, `f${index}`), join(flat, `f${index}`))
  }
}

async function measureInput(path, rounds, { askKubo = true } = {}) {
  let root = askKubo ? await kubo.run('add', '--only-hash', '-r', '-Q', path) : undefined
  const cid = async () => {
    const result = await run(['cid', path], root)
    root = result.stdout
    return result
  }
  const packAnew = () => {
    remove(car)
    return run(['pack', path, '-o', car], root)
  }
  return { ...(await interleave({ cid, pack: packAnew }, { rounds })), root }
}

async function digestOf(chunks) {
  const hash = createHash('sha256')
  await pipeline(chunks, hash)
  return hash.digest('hex')
}

/** Takes the CAR of the input file through the other commands, and checks what comes out of each. */
async function readBack(root) {
  const digestOfFile = (path) => digestOf(fs.createReadStream(path, { highWaterMark: 4 * MiB }))
  const digest = await digestOfFile(input)
  const { size } = fs.statSync(car)
  const unpack = await run(['unpack', car, '-o', unpacked])
  assert.equal(await digestOfFile(unpacked), digest)
  remove(unpacked)
  const pin = await run(['pin', '--car', car], root)
  remove(car)
  const [program, ...args] = carpin('get', root)
  assert.equal(await digestOf(spawn(program, args, { env, stdio: ['ignore', 'pipe', 'ignore'] }).stdout), digest)
  remove(home)
  return [`${(size / 2 ** 30).toFixed(2)} GiB`, cell(unpack), cell(pin)]
}

/** The public vector whose tree has a second level under the default profile, and `match` on the large sets. */
async function checkLargeVectors() {
  const expected = JSON.parse(fs.readFileSync(sharedPath('vectors/expected.json'), 'utf8'))
  const rows = []
  for (const [name, path] of Object.entries(
    bench.makeSets(...(quick ? ['big'] : ['1g-plus-1', 'big', 'nft', 'tiny'])),
  )) {
    let slowest = { seconds: 0 }
    for (const root of new Set(Object.values(expected[name]))) {
      const result = await run(['match', path, root, '--json'])
      await run(['cid', path, ...JSON.parse(result.stdout).flags], root)
      if (result.seconds > slowest.seconds) slowest = result
    }
    if (name === '1g-plus-1') {
      for (const [profile, root] of Object.entries(expected[name])) await run(['cid', path, '--profile', profile], root)
    }
    rows.push([name, cell(slowest)])
  }
  return rows
}

/** One folder from the disk to a node, and from that node to another. */
async function largeFolder(megabytes) {
  const parent = bench.scratchFolder()
  fs.mkdirSync(join(parent, 'large'))
  for (let n = 0; n < megabytes * 2; n++) fs.writeFileSync(join(parent, 'large', `${n}.png`), seededBytes(500_000, n))
  return withKubo(async ({ url }) => {
    const node = { type: 'kubo', url }
    const up = await migrate({ node }, parent, '--profile', 'unixfs-v0-2015')
    fs.rmSync(parent, { recursive: true })
    const across = await withKubo((target) =>
      migrate({ node, new: { type: 'kubo', url: target.url } }, '--from', 'node'),
    )
    const row = (title, result) => [title, cell(result)]
    return table([
      [`one folder of ${megabytes / 1000} GB in ${(megabytes * 2).toLocaleString('en')} files`, '`carpin migrate`'],
      row('from the disk to Kubo', up),
      row('from Kubo to Kubo', across),
    ])
  })
}

const rows = []
const largeCars = []
const addRow = (label, result, base) => {
  const cells = ['cid', 'pack'].map((command) => {
    const growth = base && formatRatio(result[command].seconds / base[command].seconds)
    return [cell(result[command]), growth ?? '']
  })
  rows.push([label, ...cells.flat()])
}

let baseFile
for (const mebibytes of [512, 2112, 5120].map((size) => size / shrink)) {
  bench.growFile(input, mebibytes)
  const result = await measureInput(input, baseFile || quick ? 1 : 3)
  addRow(`one file of ${count(mebibytes)} MiB`, result, baseFile)
  if (baseFile) largeCars.push(await readBack(result.root))
  baseFile ??= result
}
remove(input)

const few = quick ? 2000 : 50_000
growFolders(0, few)
const bases = [await measureInput(input, quick ? 1 : 3), await measureInput(flat, quick ? 1 : 3)]
growFolders(few, few * 10)
for (const [index, [path, shape]] of [
  [input, '500 to a folder'],
  [flat, 'in one folder'],
].entries()) {
  addRow(`${count(few)} files, ${shape}`, bases[index])
  addRow(`${count(few * 10)} files, ${shape}`, await measureInput(path, 1, { askKubo: path !== flat }), bases[index])
}
remove(input, flat, car)
const matches = await checkLargeVectors()
const migrated = await largeFolder(quick ? 250 : 5000)

bench.report(
  'extremes',
  `## Extremes

Time and peak memory of whole processes, under the default profile. The smallest input of each kind is the median of three runs, and the others are single runs. Each root is checked against Kubo's, but for the largest flat folder, where \`cid\` and \`pack\` must agree. No chunk repeats.

${table([['input', '`carpin cid`', 'time against the smallest', '`carpin pack`', 'time against the smallest'], ...rows])}

The larger files' CARs are then unpacked, pinned to the store and read back with \`carpin get\`. What comes out is compared with the input.

${table([['CAR', '`carpin unpack`', '`carpin pin --car`'], ...largeCars])}

\`carpin match\` is given each profile's root for the large public sets, and its answer is checked with \`carpin cid\`.

${table([['set', 'slowest match'], ...matches])}

${migrated}`,
)
