// carpin/web beside ipfs-car's streams: the size of each in a bundle, and their speed and memory in Chromium.

import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { chromiumBin, launchChromium } from '../../test/support/chromium.js'
import { repository, sharedPath } from '../../test/support/files.js'
import { formatMemory, formatRatio, makeSets, median, quick, report, spread, table } from '../lib/index.js'

if (!chromiumBin) process.exit(0)
const MiB = 2 ** 20
const { big } = makeSets('big')
const expected = JSON.parse(readFileSync(sharedPath('vectors/expected.json'), 'utf8')).big['unixfs-v1-2025']
const rounds = quick ? 1 : 5

const imports = {
  ours: `export { computeCid, pack } from './dist/web/index.js'`,
  all: `export * from './dist/web/index.js'`,
  theirs: `export * from './bench/node_modules/ipfs-car/index.js'`,
}

/** One minified module, with all that it could load later. */
async function bundle(contents) {
  const options = { bundle: true, write: false, minify: true, format: 'esm', platform: 'browser' }
  return (await build({ ...options, stdin: { contents, resolveDir: repository } })).outputFiles[0].contents
}
const bundles = Object.fromEntries(
  await Promise.all(Object.entries(imports).map(async ([name, contents]) => [name, await bundle(contents)])),
)
const server = createServer(({ url }, response) => {
  const script = bundles[url.slice(1)]
  response.writeHead(200, { 'content-type': script ? 'text/javascript' : 'text/html' })
  response.end(script ?? '<input type="file">')
})
await once(server.listen(0, '127.0.0.1'), 'listening')

/** Runs in the page. */
async function work({ job, bytes }) {
  const library = await import(job === 'ipfs-car' ? '/theirs' : '/ours')
  const [chosen] = document.querySelector('input').files
  // Each repeat starts a byte later, so that no chunk is like another.
  const repeats = Array.from({ length: bytes / chosen.size }, (_, start) => chosen.slice(start))
  const file = repeats.length > 1 ? new Blob(repeats) : chosen
  const began = performance.now()
  let root
  let size = 0
  const counter = new WritableStream({
    write(chunk) {
      size += chunk.length
    },
  })
  if (job === 'computeCid') root = await library.computeCid(file)
  else if (job === 'pack') {
    const car = await library.pack(file)
    await car.stream().pipeTo(counter)
    root = car.root
  } else {
    const encoder = new library.CAREncoderStream()
    await library.createFileEncoderStream(file).pipeThrough(encoder).pipeTo(counter)
    root = encoder.finalBlock.cid
  }
  return { seconds: (performance.now() - began) / 1000, root: String(root), size }
}

/** Where there is no /proc, memory is not measured. */
function peakOf(pid) {
  try {
    return 1024 * /VmHWM:\s*(\d+)/.exec(readFileSync(join('/proc', String(pid), 'status'), 'utf8'))[1]
  } catch {
    return 0
  }
}

const browser = await launchChromium()
const session = await browser.newBrowserCDPSession()
const renderers = async () =>
  (await session.send('SystemInfo.getProcessInfo')).processInfo.flatMap(({ type, id }) =>
    type === 'renderer' ? id : [],
  )

/** A new page has a new process, whose peak is this job's alone. */
async function run(job, bytes) {
  const before = await renderers()
  const page = await browser.newPage()
  await page.goto(`http://127.0.0.1:${server.address().port}/`)
  await page.setInputFiles('input', big)
  const result = await page.evaluate(work, { job, bytes })
  const peakBytes = Math.max(0, ...(await renderers()).filter((pid) => !before.includes(pid)).map(peakOf))
  await page.close()
  if (job !== 'computeCid' && result.size <= bytes) throw new Error(`${job} gave only ${result.size} bytes`)
  if (bytes === 512 * MiB && result.root !== expected) throw new Error(`${job} gave ${result.root}, not ${expected}`)
  return { ...result, peakBytes }
}

const labels = { computeCid: '`computeCid`', pack: '`pack`, read to its end', 'ipfs-car': "`ipfs-car`'s streams" }
const results = Object.fromEntries(Object.keys(labels).map((job) => [job, { whole: [] }]))
try {
  for (const [job, result] of Object.entries(results)) result.larger = await run(job, 2048 * MiB)
  if (new Set(Object.values(results).map(({ larger }) => larger.root)).size > 1) throw new Error('The roots differ')
  for (let round = 0; round < rounds; round++) {
    for (const [job, { whole }] of Object.entries(results)) whole.push(await run(job, 512 * MiB))
  }
} finally {
  await browser.close()
  server.close()
}

const secondsOf = (job) => results[job].whole.map(({ seconds }) => seconds)
const rows = Object.entries(results).map(([job, { larger, whole }]) => [
  labels[job],
  spread(secondsOf(job)),
  job === 'ipfs-car' ? '' : formatRatio(median(secondsOf('ipfs-car')) / median(secondsOf(job))),
  formatMemory(Math.max(...whole.map(({ peakBytes }) => peakBytes))),
  formatMemory(larger.peakBytes),
])
const gzipped = (name) => `${(gzipSync(bundles[name]).length / 1000).toFixed(1)} kB`

report(
  'web',
  `## In the browser

Chromium ${browser.version().split('.')[0]} packs a file of 512 MiB. Time and memory are the page's. Only \`pack\` puts the root first, for which it reads
the file twice. Minified and gzipped, \`computeCid\` and \`pack\` are ${gzipped('ours')}, all of \`carpin/web\` ${gzipped('all')}, and \`ipfs-car\` ${gzipped('theirs')}.

${table([['', 'time', 'faster by', 'memory', 'memory for 2 GiB'], ...rows])}`,
)
