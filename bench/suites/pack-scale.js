// Whether ten times the bytes take ten times as long, beside the floor on the same file. It needs 11 GB of disk.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { initKubo, kuboBin } from '../../test/support/kubo.js'
import * as bench from '../lib/index.js'

const { carpin, floor, interleave, measure, quick, ratioCell, table, timeAndMemoryCell, timeCell } = bench

const scratch = bench.scratchFolder()
if (!kuboBin) process.exit(0)
const kubo = await initKubo({ profiles: ['unixfs-v1-2025'] })
const env = { ...bench.plainEnv, CARPIN_HOME: join(scratch, 'home') }
const [input, car] = [join(scratch, 'input'), join(scratch, 'out.car')]

async function measureFile(mebibytes) {
  bench.growFile(input, mebibytes)
  const root = await kubo.run('add', '--only-hash', '-Q', input)
  const printing = (command, expected) => async () => {
    const result = await measure(command, { env, cwd: scratch })
    assert.equal(result.stdout, String(expected), command.join(' '))
    bench.clear(car)
    return result
  }
  const contenders = {
    hashing: printing(floor(input), mebibytes * 2 ** 20),
    cid: printing(carpin('cid', input), root),
    writing: printing(floor(input, car), mebibytes * 2 ** 20),
    pack: printing(carpin('pack', input, '-o', car), root),
  }
  return { size: `${mebibytes.toLocaleString('en')} MiB`, ...(await interleave(contenders, { rounds: quick ? 1 : 3 })) }
}

const small = await measureFile(quick ? 32 : 512)
const large = await measureFile(quick ? 320 : 5120)
const row = (work, name, cell) => [work, cell(small[name]), cell(large[name]), ratioCell(large[name], small[name])]

bench.report(
  'pack-scale',
  `## Packing at scale

One file in which no chunk repeats.

${table([
  ['work', small.size, large.size, 'times as long'],
  row('`carpin cid`', 'cid', timeAndMemoryCell),
  row('floor: reading and hashing', 'hashing', timeCell),
  row('`carpin pack`', 'pack', timeAndMemoryCell),
  row('floor: writing too', 'writing', timeCell),
])}`,
)
