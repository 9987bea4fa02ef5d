// Input past each stated limit. A case is `[limit, what the refusal must say, a function that makes the input]`.
import { gzipSync } from 'node:zlib'
import * as dagCbor from '@ipld/dag-cbor'
import * as dagPb from '@ipld/dag-pb'
import { blockOf, carOf } from '../support/dags.js'
import { dirOf, fileOf, inlined, wholeCarOf } from '../support/unixfs.js'

const MiB = 2 ** 20
const leaf = blockOf('leaf')
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const nest = (levels, wrap, block = leaf) => times(levels, () => (block = wrap(block))).at(-1)
const repeated = (count, chunk) => times(count, () => chunk)
/** More than the memory cap, so that holding it would be fatal. */
const flood = (character = ' ') => repeated(640, Buffer.alloc(MiB, character))
/** The length prefix of something that claims 4 GiB. */
const claim = Buffer.from([0x80, 0x80, 0x80, 0x80, 0x10])

/** `contentOf(below)` gives each block's value. A link after the one to `below` keeps the block unfinished. */
function chainOf(depth, contentOf) {
  const linkTo = (below) => blockOf(dagCbor.encode(contentOf(below)), dagCbor.code)
  let block = leaf
  const blocks = times(depth, () => (block = linkTo(block))).reverse()
  return { cid: block.cid, car: carOf([block.cid], [...blocks, leaf]) }
}

const chainCar = (depth, contentOf) => chainOf(depth, contentOf).car

/** Each block links to the one below, and then `width` times to a CID of the shortest kind. */
function wideDag(depth, width, tag = []) {
  const filler = repeated(width, inlined(blockOf('')).cid)
  return chainOf(depth, ({ cid }) => [cid, ...filler, ...tag])
}

const wideCar = (depth, width) => wideDag(depth, width).car

const bigFile = () => nest(6, (part) => fileOf(repeated(100, part)), blockOf('x'.repeat(1000)))
const manyEntries = () => nest(9, (inner) => dirOf(times(10, (n) => [`${n}`, inner])), dirOf({}))
const aliasBomb = times(12, (n) => `a${n}: &a${n} [${repeated(10, n ? `*a${n - 1}` : 'x')}]`).join('\n')

const upload = (type, body, query = '') => ({ path: `/upload${query}`, headers: { 'content-type': type }, body })
const car = (...body) => upload('application/vnd.ipld.car', body)
const form = (parts, query, contentOf = () => '') => {
  const part = (name) =>
    `--b\r\nContent-Disposition: form-data; name="f"; filename="${name}"\r\n\r\n${contentOf(name)}\r\n`
  return upload('multipart/form-data; boundary=b', [`${parts.map(part).join('')}--b--\r\n`], query)
}
const json = (path, body) => ({ path, headers: { 'content-type': 'application/json' }, body })
const pin = (fields) => json('/pins', [JSON.stringify({ cid: `${leaf.cid}`, ...fields })])

/** For a server whose `maxBodySize` is 600 MB. */
export const requests = [
  ['Body, length declared', /limit of 600/, () => ({ path: '/upload', headers: { 'content-length': 2 ** 40 } })],
  ['Body, length not declared', /limit of 600/, () => ({ path: '/cid', body: flood() })],
  ['100,000 parts', /100000 parts/, () => form(times(100_001, String), '?folder=true')],
  ['1 MB of JSON', /limit of 1.0 MB/, () => json('/pins', flood())],
  ['Request headers of 16 KiB', /header/i, () => ({ path: '/upload', headers: { filler: 'x'.repeat(17_000) } })],
  ['Path of 4,096 bytes', /4096|4,096/, () => form([repeated(500, 'abcdefghi').join('/')], '?folder=true')],
  ['Name of 255 characters', /name.*255/, () => pin({ name: 'x'.repeat(256) })],
  ['1,000 meta keys', /meta/, () => pin({ meta: Object.fromEntries(times(1001, (n) => [n, 'x'])) })],
  ['Size of meta', /meta/, () => pin({ meta: { key: 'x'.repeat(900_000) } })],
  ['1,000 origins', /origins.*1,?000/, () => pin({ origins: times(1001, (n) => `/ip4/127.0.0.1/tcp/${n + 1}`) })],
  [
    '1,000 sources in a job',
    /1000|1,000/,
    () => json('/jobs', [JSON.stringify({ sources: repeated(1001, `${leaf.cid}`) })]),
  ],
  ['10,000 entries in a page', /10000/, () => ({ method: 'GET', path: `/ipfs/${leaf.cid}?limit=10001` })],
  [
    '1,024 names in an address',
    /address|path/,
    () => ({ method: 'GET', path: `/get?cid=${leaf.cid}${'/a'.repeat(1025)}` }),
  ],
  ['CAR header of 1 MiB', /header/, () => car(claim, flood()[0])],
  ['Block of 8 MiB', /declares a block/, () => car(carOf([leaf.cid], []), claim, flood()[0])],
  [
    '1,000 roots',
    /1001 roots/,
    () =>
      car(
        carOf(
          times(1001, (n) => blockOf(`${n}`).cid),
          [],
        ),
      ),
  ],
  ['Root CID of 1,024 bytes', /limit is 1024/, () => car(carOf([inlined(blockOf('x'.repeat(1025))).cid], []))],
  ['DAG 250,000 blocks deep', /250000 blocks deep/, () => car(chainCar(250_001, ({ cid }) => [cid, leaf.cid]))],
  [
    '32 MiB of unfinished blocks',
    /32 MiB of unfinished/,
    () => car(chainCar(34, ({ cid }) => [cid, leaf.cid, Buffer.alloc(MiB)])),
  ],
  ['The same, in short links', /32 MiB of unfinished/, () => car(wideCar(11, 99_000))],
  ['100,000 links in a block', /100000 links/, () => car(wideCar(1, 1_000_000))],
]

const metaOf = (length) => ({ key: 'x'.repeat(length - '{"key":""}'.length) })
const get = (path) => ({ method: 'GET', path })
const page = dirOf(times(10_000, (n) => [`${n}`, leaf]))
const largestBlock = (fill = 0) => blockOf(Buffer.alloc(8 * MiB, fill))
/** More than a connection's buffers take, so that its reader can stall. */
const longFile = (fill) => fileOf(repeated(12, blockOf(Buffer.alloc(MiB, fill))))
const largestFolder = (file) =>
  dirOf([['0', file], ['index.html', file], ...times(99_998, (n) => [`${n + 1}`.padEnd(36, 'x'), leaf])])
const stored = (root, ...paths) => [car(wholeCarOf(root)), paths.map((path) => path.replace('CID', root.cid))]
export const deepestDag = (tag) => chainOf(250_000, ({ cid }) => [cid, leaf.cid, tag])
export const widestDag = (tag) => wideDag(9, 99_000, [tag])
export const deepestCar = (tag = 0) => car(deepestDag(tag).car)
export const carUpload = car
export const pinOf = (cid) => pin({ cid: `${cid}` })

/** A CAR of so many tiny blocks, which its root does not reach. */
export function manyBlocks(count) {
  const header = carOf([leaf.cid], [])
  const batch = (first) => times(10_000, (n) => blockOf(`${first + n}`))
  const batches = times(count / 10_000, (n) => carOf([leaf.cid], batch(n * 10_000)).subarray(header.length))
  return car(carOf([leaf.cid], [leaf]), ...batches)
}

/** Blocks of 8 MiB that would decode to hundreds of megabytes. A case is `[what, a function that gives the block, a path]`. */
export const densestBlocks = [
  ['dag-json', () => blockOf(`[${'{},'.repeat(2_790_000)}0]`, 0x0129), '/0'],
  [
    'UnixFS',
    () => blockOf(dagPb.encode({ Data: Buffer.from(`0802${'2001'.repeat(4_190_000)}`, 'hex'), Links: [] }), dagPb.code),
    '',
  ],
]
export const largeFolder = () => form(times(25_000, String), '?folder=true', (name) => name.padEnd(300))
export const mostParts = () => form(times(100_000, String), '?folder=true')

/** Replies that hold much while they are read. A case is `[what, a function that gives the upload and the paths that read it]`. */
export const largeReplies = [
  ['a block of 8 MiB', () => stored(largestBlock(), '/ipfs/CID?format=raw', '/ipfs/CID', '/get?cid=CID')],
  ['a page of 10,000 entries', () => stored(page, '/ipfs/CID/?limit=10000', '/ipfs/CID/?limit=10000&format=json')],
  ['a file in a folder of 100,000', () => stored(largestFolder(longFile(1)), '/ipfs/CID/0', '/get?cid=CID/0')],
  ['a file of 16,384 chunks', () => stored(fileOf(repeated(16_384, blockOf('x'.repeat(700)))), '/get?cid=CID')],
  ['a file in chunks of 8 MiB', () => stored(fileOf([1, 2, 3].map(largestBlock)), '/get?cid=CID')],
]

/** These take long, so only the full run tries them. */
export const slowLargeReplies = [
  ['a folder of 100,000', () => stored(largestFolder(longFile(1)), '/ipfs/CID/', '/get?cid=CID')],
  ["that folder's TAR", () => stored(largestFolder(longFile(1)), '/ipfs/CID?format=tar')],
  ["that folder's CAR", () => stored(largestFolder(longFile(1)), '/ipfs/CID?format=car')],
]

/** What only a gateway has. A case is `[what, a function that gives the root, the path below it to read]`. */
export const remoteContent = [
  ['a block of 8 MiB', () => largestBlock(4), ''],
  ['a file of 12 MiB', () => longFile(5), ''],
  ['a file in a folder of 100,000', () => largestFolder(longFile(6)), '/0'],
]

/** Its sources are nowhere to be had, so it goes on running. */
export const largestJob = () =>
  json('/jobs', [JSON.stringify({ sources: times(1000, (n) => `${blockOf('lost').cid}/${`${n}`.padEnd(930, 'x')}`) })])

/** A request that adds entries with the longest names to a collection. */
export function collectionEntries(id, pins, first, count) {
  const entryOf = (n) => ({ pin: pins[n % pins.length], name: `${first + n}`.padEnd(255, '語') })
  return json(`/collections/${id}/entries`, [JSON.stringify({ pins: times(count, entryOf) })])
}

/** The body that takes the most memory once it is parsed. */
export const densestJson = () => pin({ filler: repeated(333_000, {}) })

/** Input just within each of those limits. A case is `[limit, a function that makes the input]`, and runs in its order. */
export const requestsWithin = [
  ['1 MB of JSON', () => json('/pins', [JSON.stringify({ cid: `${leaf.cid}` }).padEnd(1_000_000)])],
  ['Request headers of 16 KiB', () => ({ ...get('/health'), headers: { filler: 'x'.repeat(16_000) } })],
  ['Path of 4,096 bytes', () => form([`${repeated(16, 'x'.repeat(254)).join('/')}/${'x'.repeat(16)}`], '?folder=true')],
  ['Name of 255 characters', () => pin({ name: 'x'.repeat(255) })],
  ['1,000 meta keys', () => pin({ meta: Object.fromEntries(times(1000, (n) => [n, 'x'])) })],
  ['Size of meta', () => pin({ meta: metaOf(65_536) })],
  ['1,000 origins', () => pin({ origins: times(1000, (n) => `/ip4/127.0.0.1/tcp/${n + 1}`) })],
  ['Block of 8 MiB', () => car(wholeCarOf(largestBlock()))],
  ['Root CID of 1,024 bytes', () => car(carOf([inlined(blockOf('x'.repeat(1019))).cid], []))],
  ['A folder to list', () => car(wholeCarOf(page))],
  ['10,000 entries in a page', () => get(`/ipfs/${page.cid}/?limit=10000`)],
  ['32 MiB of unfinished blocks', () => car(chainCar(31, ({ cid }) => [cid, leaf.cid, Buffer.alloc(MiB)]))],
  ['100,000 links in a block', () => car(wideCar(1, 99_999))],
  ['1,000 sources in a job', () => json('/jobs', [JSON.stringify({ sources: repeated(1000, `${leaf.cid}`) })])],
]

/** These take long, so only the full run tries them. */
export const slowRequestsWithin = [
  ['Body', () => ({ path: '/cid', body: flood().slice(0, 572) })],
  ['100,000 parts', mostParts],
  ['DAG 250,000 blocks deep', deepestCar],
  [
    '1,000 roots, in a header of 1 MiB',
    () =>
      car(
        carOf(
          times(1000, (n) => inlined(blockOf(`${n}`.padEnd(1019))).cid),
          [],
        ),
      ),
  ],
]

export const heavyPin = () => pin({ name: 'heavy', meta: metaOf(65_536) })

const unpack = (root) => ({ args: ['unpack', 'input', '-o', 'output'], file: [wholeCarOf(root)] })

const syncing = (format) => ['sync', 'input', '--format', format, '--dry-run']
const cidOf = (n) => blockOf(`${n}`).cid
const csvRow = (n, filler = '') => `${cidOf(n)},pin ${n},${filler}\n`
const rows = (count, make, head = 'cid,name,note\n') => [head, ...times(count, (n) => Buffer.from(make(n)))]

/** Brings text to exactly `size` bytes, with blank lines at its end. */
function padded(size, chunks) {
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0)
  return [...chunks, Buffer.alloc(size - length, `${' '.repeat(999)}\n`)]
}

/** They take long to reach, so only the full run tries them. */
export const slowCommands = [
  ['300,000 pins in a set', /more than 300000 pins/, () => ({ args: syncing('list'), file: rows(300_001, csvRow) })],
  ['A byte past a set of 64 MB', /larger than 64/, () => ({ args: syncing('list'), file: padded(64e6 + 1, []) })],
  [
    'A byte past a list of 256 MB',
    /larger than 256/,
    () => ({ args: ['migrate', '-', '--dry-run'], stdin: padded(256e6 + 1, []) }),
  ],
]

/** Input just within a limit, or `share` of that. A case is `[limit, what the output must say, a function that makes the input]`. */
export const commandsWithin = (share) => [
  [
    'Within: a CSV set of 64 MB and 300,000 pins',
    new RegExp(`${300_000 * share} to add`),
    () => ({
      args: syncing('list'),
      file: padded(
        64e6 * share,
        rows(300_000 * share, (n) => csvRow(n, 'x'.repeat(141))),
      ),
    }),
  ],
  [
    'Within: a pins.yaml of 64 MB and 300,000 pins',
    new RegExp(`${300_000 * share} to add`),
    () => ({
      args: syncing('pins'),
      file: padded(
        64e6 * share,
        rows(300_000 * share, (n) => `  pin ${n}: ${cidOf(n)} # ${'x'.repeat(136)}\n`, 'pins:\n'),
      ),
    }),
  ],
  [
    'Within: a JSON list of 256 MB, read to its end',
    /0 pins in/,
    () => ({
      args: ['migrate', '-', '--dry-run', '--name', 'none of them'],
      stdin: padded(256e6 * share, [
        ...rows(255_000 * share, (n) => `{"cid":"${cidOf(n)}","note":"${'x '.repeat(460)}"},`, '['),
        `"${leaf.cid}"]`,
      ]),
    }),
  ],
]

/** `file` is written as `input` in the working folder, and `stdin` is piped. */
export const commands = [
  ['CAR header, from a pipe', /header/, () => ({ args: ['pin', '--car', '-'], stdin: [claim, ...flood()] })],
  [
    'Block, from a pipe',
    /declares a block/,
    () => ({ args: ['pin', '--car', '-'], stdin: [carOf([leaf.cid], []), claim, ...flood()] }),
  ],
  ['Expansion to 1 TB', /more than 1.0 TB/, () => unpack(bigFile())],
  ['Expansion to 10,000,000 entries', /10000000 entries/, () => unpack(manyEntries())],
  ['Folders 256 deep', /256 levels deep/, () => unpack(nest(258, (inner) => dirOf({ a: inner })))],
  ['Configuration of 1 MB', /1.0 MB/, () => ({ args: ['ls', '--config', 'input'], sparse: 2 ** 32 })],
  ['Aliases in a configuration', /alias/i, () => ({ args: ['ls', '--config', 'input'], file: [aliasBomb] })],
  ['List of 256 MB', /larger than 256/, () => ({ args: ['migrate', '-', '--dry-run'], stdin: flood('\n') })],
  ['Set of 64 MB', /larger than 6/, () => ({ args: ['sync', 'input', '--dry-run'], sparse: 2 ** 32 })],
  ['Aliases in a set', /alias/i, () => ({ args: ['sync', 'input', '--format', 'pins'], file: [aliasBomb] })],
  [
    'Backup line of 64 MiB',
    /too long/,
    () => ({ args: ['restore', 'input'], file: repeated(640, gzipSync(flood()[0])) }),
  ],
  ['Chunk of 2 MiB', /chunk/i, () => ({ args: ['cid', '-', '--chunk-size', '1GB'], stdin: flood() })],
]
