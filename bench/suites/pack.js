// carpin beside Kubo, ipfs-car and the floor, on the three public sets. Every root is checked.
import assert from 'node:assert/strict'
import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { sharedPath } from '../../test/support/files.js'
import { initKubo, kuboBin } from '../../test/support/kubo.js'
import { barChart } from '../lib/chart.js'
import * as bench from '../lib/index.js'

const { carpin, floor, formatSeconds, interleave, measure, quick, ratioCell, table, timeAndMemoryCell, timeCell } =
  bench

const sets = {
  big: 'one file of 512 MiB',
  nft: '10,000 files, 500 MB, in one folder',
  tiny: '50,000 files, 47 MB, in 100 folders',
}
const names = quick ? ['big'] : Object.keys(sets)

const scratch = bench.scratchFolder()
const paths = bench.makeSets(...names)
const expected = JSON.parse(readFileSync(sharedPath('vectors/expected.json'), 'utf8'))
if (!kuboBin) process.exit(0)
const kubo = await initKubo({ profiles: ['unixfs-v1-2025'] })
const kuboVersion = await kubo.run('version', '--number')
const env = { ...bench.plainEnv, IPFS_PATH: kubo.repo, IPFS_TELEMETRY: 'off', CARPIN_HOME: join(scratch, 'home') }
const car = join(scratch, 'out.car')

async function run(command, root) {
  bench.clear(car)
  const result = await measure(command, { env, cwd: scratch })
  if (root) assert.equal(result.stdout, root, command.join(' '))
  return result
}

async function measureSet(name) {
  const path = paths[name]
  const { 'unixfs-v1-2025': root, storacha } = expected[name]
  const ipfsCarRoot = (await run(carpin('cid', path, '--profile', 'storacha'), storacha)).stdout
  const unwrapped = statSync(path).isFile() ? ['--no-wrap'] : []
  const often = await interleave({
    hashing: () => run(floor(path)),
    cid: () => run(carpin('cid', path), root),
    kubo: () => run([kuboBin, 'add', '--only-hash', '-r', '-Q', path], root),
    writing: () => run(floor(path, car)),
    pack: () => run(carpin('pack', path, '-o', car), root),
  })
  const ipfsCar = () => run(bench.ipfsCar('pack', path, '-o', car, ...unwrapped), ipfsCarRoot)
  return { ...often, ...(await interleave({ ipfsCar }, { rounds: 1 })) }
}

const results = []
for (const name of names) results.push({ name, about: sets[name], ...(await measureSet(name)) })

const row = (work, own, peer, least) => [
  work,
  timeAndMemoryCell(own),
  timeAndMemoryCell(peer),
  ratioCell(peer, own),
  timeCell(least),
  ratioCell(own, least),
]

bench.report(
  'pack',
  `## Packing

The peer of \`cid\` is \`add -n\` of Kubo ${kuboVersion}, and that of \`pack\` is one run of ipfs-car 3.1.0. None waits for the disk.

${table([
  ['work', 'carpin', 'peer', 'speed against the peer', 'floor', 'time against the floor'],
  ...results.map((r) => row(`\`cid\` of \`${r.name}\``, r.cid, r.kubo, r.hashing)),
  ...results.map((r) => row(`\`pack\` of \`${r.name}\``, r.pack, r.ipfsCar, r.writing)),
])}`,
)

if (bench.writing) {
  const bar = (label, { seconds }) => ({
    label,
    value: seconds,
    shown: formatSeconds(seconds),
    own: /^carpin/.test(label),
  })
  const groups = results.map((r) => ({
    title: `${r.name}: ${r.about}`,
    bars: [
      bar('carpin cid', r.cid),
      bar('Kubo add -n', r.kubo),
      bar('carpin pack', r.pack),
      bar('ipfs-car pack', r.ipfsCar),
    ],
  }))
  const title = 'Time to compute a CID and to write a CAR (shorter is better)'
  const caption = `Each set has its own scale. ${bench.machine()}.`
  writeFileSync(new URL('../../docs/pack-chart.svg', import.meta.url), barChart({ title, caption, groups }))
}
