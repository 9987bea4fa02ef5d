// carpin beside Kubo, ipfs-car and the floor, on the three public sets. Every root is checked.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { sharedPath } from '../../test/support/files.js'
import { initKubo, kuboBin } from '../../test/support/kubo.js'
import { barChart } from '../lib/chart.js'
import * as bench from '../lib/index.js'

const { carpin, formatMemory, formatRatio, formatSeconds, interleave, measure, quick, table } = bench

const sets = {
  big: { about: 'one file of 512 MiB', cidTarget: 1, packTarget: 3 },
  nft: { about: '10,000 files, 500 MB, in one folder', cidTarget: 2, packTarget: 8 },
  tiny: { about: '50,000 files, 47 MB, in 100 folders', cidTarget: 2.5, packTarget: 20 },
}
const names = quick ? ['big'] : Object.keys(sets)
const script = (name, ...args) => [process.execPath, fileURLToPath(new URL(`../lib/${name}`, import.meta.url)), ...args]

const scratch = bench.scratchFolder()
const paths = bench.makeSets(...names)
const expected = JSON.parse(readFileSync(sharedPath('vectors/expected.json'), 'utf8'))
if (!kuboBin) process.exit(0)
const kubo = await initKubo({ profiles: ['unixfs-v1-2025'] })
const kuboVersion = await kubo.run('version', '--number')
const env = { ...bench.plainEnv, IPFS_PATH: kubo.repo, IPFS_TELEMETRY: 'off', CARPIN_HOME: join(scratch, 'home') }
const car = join(scratch, 'out.car')

async function run(command, root) {
  // What an earlier run left unwritten must not be charged to this one.
  rmSync(car, { force: true })
  spawnSync('sync', ['-f', scratch])
  const result = await measure(command, { env, cwd: scratch })
  if (root) assert.equal(result.stdout, root, command.join(' '))
  return result
}

async function measureSet(name) {
  const path = paths[name]
  const { 'unixfs-v1-2025': root, storacha } = expected[name]
  const ipfsCarRoot = (await run(carpin('cid', path, '--profile', 'storacha'), storacha)).stdout
  for (const profile of ['unixfs-v0-2015', 'kubo-v1']) {
    await run(carpin('cid', path, '--profile', profile), expected[name][profile])
  }
  await run(carpin('pack', path, '-o', car), root)
  const carSize = statSync(car).size
  const unwrapped = statSync(path).isFile() ? ['--no-wrap'] : []
  return interleave({
    floor: () => run(script('floor.js', path)),
    cid: () => run(carpin('cid', path), root),
    kubo: () => run([kuboBin, 'add', '--only-hash', '-r', '-Q', path], root),
    disk: () => run(script('write-floor.js', car, carSize)),
    pack: () => run(carpin('pack', path, '-o', car), root),
    synced: () => run(carpin('pack', path, '-o', car, '--sync'), root),
    pause: async () => ({ seconds: Number((await run(script('loop-delay.js', path, car))).stdout) }),
    ipfsCar: () => run(bench.ipfsCar('pack', path, '-o', car, ...unwrapped), ipfsCarRoot),
  })
}

const results = []
for (const name of names) results.push({ name, ...sets[name], ...(await measureSet(name)) })

writeFileSync(join(scratch, 'small.txt'), 'A small file.\n')
const start = await interleave(
  { node: () => run([process.execPath, '-e', '0']), cid: () => run(carpin('cid', 'small.txt')) },
  { rounds: quick ? 5 : 31 },
)

const cell = ({ seconds, peakBytes }) => `${formatSeconds(seconds)}, ${formatMemory(peakBytes)}`
const ratio = (a, b) => formatRatio(a.seconds / b.seconds)
const against = (peer, own) => `**${ratio(peer, own)}**`

bench.report(
  'pack',
  `## Packing

Whole processes with a warm cache and the default profile, run in turns: the median time of ${quick ? 'one run' : 'five runs'} and the highest peak of resident memory. Every run's root is checked. ${results.map(({ name, about }) => `\`${name}\` is ${about}.`).join(' ')}

The floor is a Node script that reads every byte and hashes it on all cores, and builds nothing.

${table([
  ['set', '`carpin cid`', `Kubo ${kuboVersion} \`add -n\``, 'speed against Kubo', 'floor', 'time against the floor'],
  ...results.map((r) => [
    r.name,
    cell(r.cid),
    cell(r.kubo),
    against(r.kubo, r.cid),
    formatSeconds(r.floor.seconds),
    ratio(r.cid, r.floor),
  ]),
])}

Neither program waits for its CAR to reach the disk. With \`--sync\` carpin does, and the last column is a Node script that only writes as many bytes and waits likewise.

${table([
  ['set', '`carpin pack`', '`ipfs-car pack` 3.1.0', 'speed against ipfs-car', '`carpin pack --sync`', 'writing alone'],
  ...results.map((r) => [
    r.name,
    cell(r.pack),
    cell(r.ipfsCar),
    against(r.ipfsCar, r.pack),
    formatSeconds(r.synced.seconds),
    formatSeconds(r.disk.seconds),
  ]),
])}

When a program calls \`pack\`, the longest pause of its event loop is ${results.map((r) => `${formatSeconds(r.pause.seconds)} on \`${r.name}\``).join(', ')}.

\`carpin cid\` on one small file, with no configuration file, takes ${formatSeconds(start.cid.seconds)}: ${ratio(start.cid, start.node)} the ${formatSeconds(start.node.seconds)} of \`node -e 0\`.`,
)

// The page holds figures. How they stand to their targets is for whoever runs the suite.
for (const r of results) {
  console.error(`${r.name}: cid is ${ratio(r.kubo, r.cid)} Kubo's speed, for a target of ${r.cidTarget}x`)
  console.error(`${r.name}: pack is ${ratio(r.ipfsCar, r.pack)} ipfs-car's speed, for a target of ${r.packTarget}x`)
}
console.error(`Starting takes ${ratio(start.cid, start.node)} Node's time, for a target of at most 2x`)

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
