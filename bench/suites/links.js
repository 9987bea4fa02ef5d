// How the time and the memory of following links grow with a collection.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createPinner } from '../../dist/index.js'
import {
  carpin,
  formatRatio,
  interleave,
  measure,
  plainEnv,
  quick,
  report,
  scratchFolder,
  table,
  timeAndMemoryCell,
} from '../lib/index.js'

const counts = quick ? [1000, 10_000] : [10_000, 100_000]
const folderProvider = () => ({ type: 'directory', path: scratchFolder() })

function* filesOf(count, extension, contentOf) {
  for (let n = 0; n < count; n++) yield { path: `${n}${extension}`, content: Buffer.from(contentOf(n)) }
}

/** The metadata is at `old`, and the images are only at `far`. */
async function makeCollection(count) {
  const providers = { old: folderProvider(), far: folderProvider() }
  const pinner = await createPinner({ home: scratchFolder(), providers, gateways: [], routers: [], indexers: [] })
  const images = await pinner.pin(
    filesOf(count, '.png', (n) => `image ${n}`),
    { to: ['far'] },
  )
  const attributes = (n) =>
    Array.from({ length: 8 }, (_, at) => ({ trait_type: `Trait ${at}`, value: `${n % (at + 3)}` }))
  const token = (n) =>
    JSON.stringify({ name: `#${n}`, image: `ipfs://${images.cid}/${n}.png`, attributes: attributes(n) })
  await pinner.pin(filesOf(count, '', token), { to: ['old'], name: 'metadata' })
  await pinner.close()
  return providers
}

function contendersFor(count, providers) {
  let home
  async function run(isRight, ...args) {
    const result = await measure(carpin(...args, '--json', '--home', home), { cwd: home, env: plainEnv })
    if (!isRight(JSON.parse(result.stdout))) throw new Error(`${args.join(' ')} gave ${result.stdout}`)
    return result
  }
  function migrate(isRight, ...args) {
    if (home) rmSync(home, { recursive: true })
    home = scratchFolder()
    const target = { type: 'directory', path: join(home, 'target') }
    mkdirSync(target.path)
    writeFileSync(join(home, 'carpin.json'), JSON.stringify({ providers: { ...providers, target }, routers: [] }))
    return run(isRight, 'migrate', '--from', 'old', '--to', 'target', ...args)
  }
  return {
    [`plain ${count}`]: () => migrate(({ pins, leftBehind }) => pins.arrived === 1 && leftBehind.length === 1),
    [`follow ${count}`]: () => migrate(({ pins, links }) => pins.arrived === 2 && links.ok === count, '--follow-links'),
    [`audit ${count}`]: () => run(({ links }) => links.ok === count, 'audit', '--links', '--report', 'proof.csv'),
  }
}

const contenders = {}
for (const count of counts) Object.assign(contenders, contendersFor(count, await makeCollection(count)))
const results = await interleave(contenders, { rounds: quick ? 1 : 3 })

function row(title, job) {
  const [few, many] = counts.map((count) => results[`${job} ${count}`])
  return [title, timeAndMemoryCell(few), timeAndMemoryCell(many), formatRatio(many.seconds / few.seconds)]
}

report(
  'links',
  `## Following links

Metadata files move between two \`directory\` providers. Each links to its own file in a folder that the source does not list.

${table([
  ['command', ...counts.map((count) => `${count.toLocaleString('en')} files`), 'growth in time'],
  row('`migrate`', 'plain'),
  row('`migrate --follow-links`', 'follow'),
  row('`audit --links --report`', 'audit'),
])}`,
)
