// A migration from Pinata that is killed again and again while every provider misbehaves.
// The full form: node test/migrate/kills.js [folders=300] [kills=20] [seed=1], after a build.
import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { startDouble } from '../doubles/index.js'
import { spawnCli } from '../support/cli.js'
import { writeTree } from '../support/files.js'
import { startKubo } from '../support/kubo.js'
import { addFolder, exportOf, filesOf } from './kubo.js'

function seededRandom(seed) {
  let count = 0
  return () => createHash('sha256').update(`${seed} ${count++}`).digest().readUInt32BE() / 2 ** 32
}

function misbehave(double, random) {
  const now = (share) => ({ on: () => random() < share, times: Number.POSITIVE_INFINITY })
  for (const kind of ['rate-limit', 'error', 'drop']) double.inject(kind, now(0.03))
  double.inject('drop-answer', { ...now(0), on: (request) => request.isUpload && random() < 0.03 })
}

/** Throws unless every folder arrives whole at both targets, and each holds it once. Gives what happened. */
export async function migrateThroughKills({ folders, kills, seed }) {
  const random = seededRandom(seed)
  const nodes = await Promise.all([startKubo(), startKubo(), startKubo()])
  const doubles = await Promise.all(['pinata', 'storj', 'pinion'].map((type, index) => startDouble(type, nodes[index])))
  const [pinata, ...targets] = doubles
  try {
    const cids = []
    for (let n = 0; n < folders; n++) cids.push(await addFolder(nodes[0], filesOf(`${seed} ${n}`, 8, 4000)))
    pinata.seed(cids.map((cid, n) => ({ cid, name: `folder ${n}`, size: 33_000 })))
    for (const double of doubles) misbehave(double, seededRandom(`${seed} ${double.config.type}`))
    const providers = Object.fromEntries(doubles.map(({ config }) => [config.type, config]))
    const retry = { attempts: 8, minDelay: 5, maxDelay: 100 }
    const home = writeTree({ 'carpin.json': JSON.stringify({ providers, retry }) })
    const start = () => spawnCli(['migrate', '--from', 'pinata', '--max-disk', '200kB', '--json'], { home })
    const uploads = () => targets[0].uploads.length + targets[1].uploads.length

    let killed = 0
    for (let round = 0; round < kills; round++) {
      const { child, done } = start()
      // By progress rather than by the clock, so that the kills fall inside the work on any machine.
      const goal = uploads() + Math.floor((random() * 2.5 * folders) / (kills + 1))
      const requests = pinata.requests.length
      const isRunning = () => child.exitCode === null
      while (isRunning() && (uploads() < goal || pinata.requests.length === requests)) await sleep(2)
      await sleep(random() * 15)
      child.kill('SIGKILL')
      if ((await done).signal === 'SIGKILL') killed++
    }
    const { code, stdout, stderr } = await start().done
    assert.equal(code, 0, stderr)
    assert.equal(JSON.parse(stdout).pins.arrived, folders)

    for (const [index, target] of targets.entries()) {
      assert.deepEqual((await target.roots()).sort(), cids.toSorted())
      for (const cid of cids)
        assert.ok((await exportOf(nodes[index + 1], cid)).equals(await exportOf(nodes[0], cid)), cid)
    }
    assert.ok(pinata.requests.every(({ method }) => method === 'GET'))
    const faults = doubles.flatMap(({ requests }) => requests).filter(({ fault }) => fault).length
    return { folders, killed, faults, repeatedUploads: uploads() - 2 * folders }
  } finally {
    await Promise.all([...doubles, ...nodes].map((one) => one.stop()))
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [folders = 300, kills = 20, seed = 1] = process.argv.slice(2).map(Number)
  const scratch = mkdtempSync(join(tmpdir(), 'carpin-kills-'))
  process.env.CARPIN_TEST_TMP = scratch
  console.log(await migrateThroughKills({ folders, kills, seed }).finally(() => rmSync(scratch, { recursive: true })))
}
