// carpin unpack beside ipfs-car unpack, and carpin get through a gateway beside an unverified download.

import { rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { deadGateway } from '../../test/support/cli.js'
import { kuboBin, startKubo } from '../../test/support/kubo.js'
import {
  carpin,
  formatMemory,
  formatRatio,
  formatSeconds,
  interleave,
  ipfsCar,
  makeSets,
  measure,
  quick,
  report,
  scratchFolder,
  table,
} from '../lib/index.js'

const folder = scratchFolder()
const sets = makeSets(...(quick ? ['nft'] : ['big', 'nft', 'tiny']))
const env = { ...process.env, CARPIN_HOME: join(folder, 'home'), CARPIN_GATEWAYS: deadGateway, CARPIN_ROUTERS: '' }
const output = join(folder, 'out')
const rounds = quick ? 1 : 3
const cell = ({ seconds, peakBytes }) => `${formatSeconds(seconds)}, ${formatMemory(peakBytes)}`

/** Runs a command that writes `output`. In the first round, what it wrote must pack to the root again. */
const writing = (command, root) => async (round) => {
  const result = await measure(command, { env })
  const made = round === 0 ? (await measure(carpin('cid', output), { env })).stdout : root
  if (made !== root) throw new Error(`${command.join(' ')} wrote ${made}, not ${root}`)
  rmSync(output, { recursive: true })
  return result
}

async function throughGateway(car, root) {
  const kubo = await startKubo({ prepare: (node) => node.run('dag', 'import', car) })
  const download = `fetch(process.argv[1]).then((reply) => stream.promises.pipeline(reply.body, fs.createWriteStream(process.argv[2])))`
  const contenders = {
    ours: writing(carpin('get', root, '-o', output, '--gateway', kubo.gateway), root),
    plain: writing([process.execPath, '-e', download, `${kubo.gateway}/ipfs/${root}`, output], root),
  }
  const { ours, plain } = await interleave(contenders, { rounds }).finally(() => kubo.stop())
  return `From Kubo's gateway on loopback, \`carpin get -o\` of \`big\` takes ${cell(ours)}, verified. Node's \`fetch\` of the plain file, which verifies nothing, takes ${cell(plain)}.`
}

const rows = []
let gateway = ''
for (const [name, path] of Object.entries(sets)) {
  const car = join(folder, `${name}.car`)
  const root = (await measure(carpin('pack', path, '-o', car), { env })).stdout
  const { ours, theirs } = await interleave(
    {
      ours: writing(carpin('unpack', car, '-o', output), root),
      theirs: writing(ipfsCar('unpack', car, '--output', output), root),
    },
    { rounds },
  )
  rows.push([name, cell(ours), cell(theirs), formatRatio(theirs.seconds / ours.seconds)])
  if (kuboBin && statSync(path).isFile()) gateway = await throughGateway(car, root)
  rmSync(car)
}

report(
  'unpack',
  `## Unpacking and verified reads

Whole process, with peak memory: the median of ${rounds}, interleaved. Both programs verify the blocks and write the same CAR to disk, and what each wrote is checked against the root.

${table([['set', '`carpin unpack`', '`ipfs-car unpack`', 'faster by'], ...rows])}

${gateway}`,
)
