// What a new version costs: its time beside Kubo and restic, the bytes sent, the disk used, and a pin with no local copy.
// Name parts to run only those: time, sent, many, unstored. It needs about 12 GB of disk.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { createCipheriv, createHash, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { seededBytes } from '../../test/support/files.js'
import { initKubo, kuboBin, startKubo } from '../../test/support/kubo.js'
import { findProgram } from '../../test/support/programs.js'
import * as bench from '../lib/index.js'

const { carpin, formatMemory, formatRatio, formatSeconds, interleave, measure, median, quick, table } = bench

const resticBin = findProgram('restic')
if (!kuboBin || !resticBin) process.exit(0)
const scratch = bench.scratchFolder()
const folder = join(scratch, 'nft')
const images = quick ? 300 : 5000
const profiles = ['unixfs-v1-2025']

const remove = (path) => fs.rmSync(path, { recursive: true, force: true })
const formatBytes = (bytes) => (bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`)
const formatShare = (part, whole) => `${((100 * part) / whole).toFixed(2)}%`

/** The bytes in the files under a folder, or in those written since a time. A file may vanish meanwhile. */
function bytesIn(path, since = 0) {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false })
  if (!stats?.isDirectory()) return stats && stats.ctimeMs >= since ? stats.size : 0
  try {
    return fs.readdirSync(path).reduce((sum, name) => sum + bytesIn(join(path, name), since), 0)
  } catch (error) {
    if (error.code === 'ENOENT') return 0
    throw error
  }
}

function makeFolder() {
  if (!quick) return fs.cpSync(bench.makeSets('nft').nft, folder, { recursive: true })
  fs.mkdirSync(folder)
  for (let n = 0; n < images; n++) {
    fs.writeFileSync(join(folder, `${n}.png`), seededBytes(20_000 + ((n * 7919) % 160_000), `image ${n}`))
    fs.writeFileSync(join(folder, `${n}.json`), seededBytes(400, `metadata ${n}`))
  }
}

let edits = 0
/** Gives another image new bytes, and keeps its size. */
function changeOneFile() {
  const path = join(folder, `${(++edits * 37) % images}.png`)
  fs.writeFileSync(path, randomBytes(fs.statSync(path).size))
}

/** Its temporary files go in it too, so that its size is all the disk that a command uses. */
function newHome(providers = {}) {
  const path = bench.scratchFolder()
  fs.writeFileSync(join(path, 'carpin.json'), JSON.stringify({ providers, indexers: [] }))
  const env = { ...bench.plainEnv, CARPIN_HOME: path, TMPDIR: path }
  return { path, run: (...args) => measure(carpin(...args), { env, cwd: path }) }
}

/** So that what one run left unwritten is not charged to the next. */
const flush = () => execFileSync('sync', ['-f', scratch])

async function timeAgainstPeers() {
  const resticEnv = { ...bench.plainEnv, RESTIC_PASSWORD: 'bench', RESTIC_CACHE_DIR: join(scratch, 'restic-cache') }
  const resticRepo = join(scratch, 'restic')
  const restic = (...args) => measure([resticBin, '--quiet', '--repo', resticRepo, ...args], { env: resticEnv })
  let [home, kubo, root] = []
  const clear = () => [home?.path, kubo?.repo, resticRepo].filter(Boolean).map(remove)
  const contenders = (prepare) => ({
    async carpin() {
      await prepare()
      flush()
      const result = await home.run('pin', folder)
      root = result.stdout
      return result
    },
    async kubo() {
      flush()
      const result = await measure([kuboBin, 'add', '-r', '-Q', folder], { env: kubo.env })
      assert.equal(root, result.stdout)
      return result
    },
    restic() {
      flush()
      return restic('backup', folder)
    },
  })
  async function startAfresh() {
    clear()
    home = newHome()
    kubo = await initKubo({ profiles })
    await restic('init')
  }
  const first = await interleave(contenders(startAfresh), { rounds: quick ? 1 : 3 })
  const second = await interleave(contenders(changeOneFile))
  const versions = [await kubo.run('version', '--number'), (await restic('version')).stdout.split(' ')[1]]
  clear()

  const speed = (times, peer) => formatRatio(times[peer].seconds / times.carpin.seconds)
  const row = (label, times) => [
    label,
    bench.timeAndMemoryCell(times.carpin),
    `Kubo ${versions[0]} \`add -r\`: ${bench.timeCell(times.kubo)}; restic ${versions[1]}: ${bench.timeCell(times.restic)}`,
    `${speed(times, 'kubo')} and ${speed(times, 'restic')} their speed`,
  ]
  return [row('the first pin', first), row('one file changed', second)]
}

/** Passes connections on to `url`, and counts the bytes that go that way. */
async function startMeter(url) {
  const meter = { bytes: 0 }
  const server = createServer((client) => {
    const upstream = connect(new URL(url).port, '127.0.0.1')
    client.on('data', (chunk) => {
      meter.bytes += chunk.length
    })
    client.on('error', () => upstream.destroy()).pipe(upstream)
    upstream.on('error', () => client.destroy()).pipe(client)
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return Object.assign(meter, { url: `http://127.0.0.1:${server.address().port}` })
}

async function digestOf(chunks) {
  const hash = createHash('sha256')
  for await (const chunk of chunks) hash.update(chunk)
  return hash.digest('hex')
}

async function bytesSent() {
  const kubo = await startKubo({ profiles })
  const meter = await startMeter(kubo.url)
  const www = bench.scratchFolder()
  const home = newHome({
    kubo: { type: 'kubo', url: meter.url },
    www: { type: 'static', path: www, publicUrl: 'http://127.0.0.1:9' },
  })
  async function pin() {
    const before = { time: Date.now(), kubo: meter.bytes, disk: bytesIn(home.path) }
    const { stdout: root } = await home.run('pin', folder)
    return {
      root,
      kubo: meter.bytes - before.kubo,
      www: bytesIn(www, before.time),
      disk: bytesIn(home.path) - before.disk,
    }
  }
  const first = await pin()
  changeOneFile()
  const second = await pin()

  await home.run('unpin', first.root)
  await (await kubo.rpc('repo/gc')).text()
  assert.equal((await kubo.rpc('block/stat', { arg: first.root })).ok, false, 'Kubo still has the old root')
  const car = join(scratch, 'new.car')
  await home.run('pack', folder, '-o', car)
  const exported = await kubo.rpc('dag/export', { arg: second.root })
  assert.equal(
    await digestOf(exported.body),
    await digestOf(fs.createReadStream(car)),
    'Kubo lacks part of the new DAG',
  )
  await kubo.stop()
  for (const path of [car, www, home.path, kubo.repo]) remove(path)

  return [
    ['its bytes sent to Kubo', 'kubo'],
    ['its bytes written to a `static` folder', 'www'],
    ['its bytes added to the home', 'disk'],
  ].map(([label, key]) => [
    label,
    formatBytes(second[key]),
    `the first pin: ${formatBytes(first[key])}`,
    formatShare(second[key], first[key]),
  ])
}

async function manyVersions() {
  const [few, many, last] = quick ? [4, 12, 3] : [20, 200, 19]
  const homes = [few, many].map((count) => ({ ...newHome(), count, size: 0, pins: [] }))
  for (let left = many; left > 0; left--) {
    changeOneFile()
    for (const home of homes.filter(({ count }) => count >= left)) {
      const result = await home.run('pin', folder)
      const size = bytesIn(home.path)
      home.pins.push({ ...result, added: size - home.size })
      home.size = size
    }
  }
  const { stdout: root } = await homes[0].run('cid', folder)
  for (const { pins, path } of homes) {
    assert.equal(pins.at(-1).stdout, root)
    remove(path)
  }
  const seconds = ({ pins }) => pins.slice(-last).map((pin) => pin.seconds)
  const added = ({ pins }) => pins.slice(-last).reduce((sum, pin) => sum + pin.added, 0) / last
  const [amongFew, amongMany] = homes.map(
    (home) => `${bench.spread(seconds(home))}, ${formatBytes(added(home))} on disk`,
  )
  const ratio = formatRatio(median(seconds(homes[1])) / median(seconds(homes[0])))
  return [[`each of the last ${last} of ${many} versions`, amongMany, `of ${few}: ${amongFew}`, `${ratio} the time`]]
}

async function pinUnstored() {
  const [files, fileSize] = [50, quick ? 4e6 : 1e8]
  const input = bench.scratchFolder()
  const noise = createCipheriv('aes-128-ctr', randomBytes(16), Buffer.alloc(16))
  const zeros = Buffer.alloc(fileSize)
  for (let n = 0; n < files; n++) fs.writeFileSync(join(input, `${n}.bin`), noise.update(zeros))
  const kubo = await startKubo({ profiles })
  const home = newHome({ kubo: { type: 'kubo', url: kubo.url } })
  // A home has a ledger and a reserve of disk before it has any pin.
  await home.run('ls')
  const empty = bytesIn(home.path)
  let disk = 0
  const look = () => {
    disk = Math.max(disk, bytesIn(home.path) - empty)
  }
  const watch = setInterval(look, 50)
  const pin = await home.run('pin', input, '--no-store').finally(() => clearInterval(watch))
  look()
  assert.ok((await kubo.rpc('pin/ls', { arg: pin.stdout, type: 'recursive' })).ok, 'Kubo has not pinned it')
  await kubo.stop()
  for (const path of [input, kubo.repo]) remove(path)

  return [
    [
      `\`--no-store\` of ${(files * fileSize) / 1e9} GB to Kubo, once`,
      `${formatSeconds(pin.seconds)}, ${formatMemory(pin.peakBytes)}`,
      `the home grows by ${formatBytes(disk)} at most`,
      formatShare(disk, files * fileSize),
    ],
  ]
}

const parts = { time: timeAgainstPeers, sent: bytesSent, many: manyVersions, unstored: pinUnstored }
const named = Object.keys(parts).filter((part) => process.argv.includes(part))
makeFolder()
const rows = []
for (const part of named.length > 0 ? named : Object.keys(parts)) rows.push(...(await parts[part]()))
bench.report(
  'versions',
  `## Versions

The folder is ${quick ? 'a part of ' : ''}\`nft\`. carpin and restic wait for the disk, and Kubo does not.

${table([['work', '`carpin pin`', 'beside', 'which is'], ...rows])}`,
)
