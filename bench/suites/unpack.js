// Writing content out: carpin get beside ipfs get, and carpin unpack beside ipfs-car unpack.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { initKubo, kuboBin } from '../../test/support/kubo.js'
import * as bench from '../lib/index.js'

const { carpin, clear, interleave, ipfsCar, measure, quick, ratioCell, table, timeAndMemoryCell } = bench

const folder = bench.scratchFolder()
if (!kuboBin) process.exit(0)
const sets = bench.makeSets(...(quick ? ['big'] : ['big', 'nft']))
const kubo = await initKubo()
const [home, car, output] = ['home', 'in.car', 'out'].map((name) => join(folder, name))
const env = {
  PATH: process.env.PATH,
  CARPIN_HOME: home,
  CARPIN_GATEWAYS: bench.plainEnv.CARPIN_GATEWAYS,
  IPFS_PATH: kubo.repo,
  IPFS_TELEMETRY: 'off',
}
const run = (command) => measure(command, { env, cwd: folder })

/** Both commands write `output`, which must pack to the root again. */
async function race(work, root, [ours, theirs], rounds) {
  const writing = (command) => async () => {
    clear(output)
    const result = await run(command)
    assert.equal((await run(carpin('cid', output))).stdout, root, command.join(' '))
    return result
  }
  const { own, peer } = await interleave({ own: writing(ours), peer: writing(theirs) }, { rounds: quick ? 1 : rounds })
  return [work, timeAndMemoryCell(own), timeAndMemoryCell(peer), ratioCell(peer, own)]
}

const rows = []
for (const [name, path] of Object.entries(sets)) {
  const root = (await run(carpin('pack', path, '-o', car))).stdout
  if (name === 'big') {
    await run(carpin('pin', '--car', car))
    await kubo.run('dag', 'import', car)
    const gets = [carpin('get', root, '-o', output), [kuboBin, 'get', root, '-o', output, '--progress=false']]
    rows.push(await race('`get -o` of `big`', root, gets, 5))
    clear(home, kubo.repo)
  }
  const unpacks = [carpin('unpack', car, '-o', output), ipfsCar('unpack', car, '--output', output)]
  rows.push(await race(`\`unpack\` of \`${name}\``, root, unpacks, 3))
}

bench.report(
  'unpack',
  `## Reading and unpacking

The peer of \`get\` is \`ipfs get\`, which reads its own store and hashes nothing. That of \`unpack\` is ipfs-car 3.1.0.

${table([['work', 'carpin', 'peer', 'speed against the peer'], ...rows])}`,
)
