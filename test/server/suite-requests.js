// The requests of ipfs/gateway-conformance 0.13, each with the status that it expects and the aspects that it looks at.
// An aspect is a header's name, or a function of the reply.
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { CarReader } from '@ipld/car'
import { base36 } from 'multiformats/bases/base36'
import { CID } from 'multiformats/cid'
import { blockOf } from '../support/dags.js'
import { temporaryFolder } from '../support/files.js'
import { dirOf } from '../support/unixfs.js'

export const domain = 'gateway.test'
export const otherHost = 'other.test'

/** The keys of the suite's records, but for those that no gateway may accept. */
export const keys = {
  both: 'k51qzi5uqu5dlkw8pxuw9qmqayfdeh4kfebhmreauqdc6a7c3y7d5i9fi8mk9w',
  v2: 'k51qzi5uqu5dit2ku9mutlfgwyz8u730on38kd10m97m36bjt66my99hb6103f',
  badV1Signature: 'k51qzi5uqu5dilgf7gorsh9vcqqq4myo6jd4zmqkuy9pxyxi5fua3uf7axph4y',
  cache: 'k51qzi5uqu5dlxdsdu5fpuu7h69wu4ohp32iwm9pdt9nq3y5rpn3ln9j12zfhe',
  subpath: 'k51qzi5uqu5djokp3m1keo36hoxtd6u3a1d2rg1camf6al7p3huy63dojlm57c',
  json: 'k51qzi5uqu5dhjghbwdvbo6mi40htrq6e2z4pwgp15pgv3ho1azvidttzh8yy2',
  cbor: 'k51qzi5uqu5dghjous0agrwavl8vzl64xckoqzwqeqwudfr74kfd11zcyk3b7l',
  ed25519: '12D3KooWLQzUv2FHWGVPXTXSZpdHs7oHbXub2G5WC8Tx4NQhyd2d',
  rsa: 'QmVujd5Vb7moysJj8itnGufN7MEtPRCNHkKpNuA4onsRa3',
}
const badKeys = {
  'only a V1 signature': 'k51qzi5uqu5dm4tm0wt8srkg9h9suud4wuiwjimndrkydqm81cqtlb5ak6p7ku',
  'a V1 value that differs': 'k51qzi5uqu5dlmit2tuwdvnx4sbnyqgmvbxftl0eo3f33wwtb9gr7yozae9kpw',
  'a bad V2 signature': 'k51qzi5uqu5diamp7qnnvs1p1gzmku3eijkeijs3418j23j077zrkok63xdm8c',
}

const leaf = blockOf('in a TAR')
/** Two fixtures that are not among the shared ones. */
export const climbers = {
  inside: dirOf({ a: dirOf({ b: dirOf({ '../file': leaf }) }) }),
  outside: dirOf({ '../file': leaf, safe: leaf }),
}

const named = (name, look) => Object.defineProperty(look, 'name', { value: name })
const body = ({ bytes }) => bytes.toString('hex') || 'empty'
const says = (text) => named(`says ${text}`, (reply) => reply.text.includes(text))
const markup = (text) => named('markup', says(text))
const wording = (text) => named('wording', says(text))
const lacks = (header) => named(`no ${header}`, ({ headers }) => !(header in headers))
const part = (header, pattern) => named(header, ({ headers }) => pattern.exec(headers[header] ?? '')?.[0])
const exists = (header) => named(header, ({ headers }) => header in headers)
const lists = (header, ...names) =>
  named(header, ({ headers }) => names.every((name) => headers[header]?.split(/,\s*/).includes(name)))
const mediaType = part('content-type', /^[^;]+/)
const disposition = part('content-disposition', /^\w+; filename="[^"]*"/)
const attachment = part('content-disposition', /^attachment;/)
const matches = (header, pattern) => named(header, ({ headers }) => pattern.test(headers[header] ?? ''))
const pageCaching = matches('cache-control', /^(public, max-age=604800, stale-while-revalidate=2678400)?$/)
const nameCaching = matches('cache-control', /^(public, max-age=\d+(, stale-while-revalidate=\d+)?)?$/)
const pageEtag = named('etag', ({ headers }) => headers.etag?.replace(/-.*_CID-/, '-'))

/** Where a page's links lead, however it spells them. */
const targetsOf = ({ text, path }) =>
  [...text.matchAll(/<a [^>]*href="([^"]*)"/g)].map(([, href]) =>
    decodeURIComponent(new URL(href, `http://page.test${path}`).pathname).replace(/\/$/, ''),
  )
const linksTo = (target) => named(`links to ${target}`, (reply) => targetsOf(reply).includes(target))
const noWayUp = ({ text }) => !/href="[^"]*\.\.\/?"/.test(text)

async function blocks({ bytes }) {
  const cids = []
  for await (const cid of (await CarReader.fromBytes(bytes)).cids()) cids.push(String(cid))
  return cids
}

function unpacked({ bytes }) {
  const folder = temporaryFolder()
  execFileSync('tar', ['-xf', '-', '-C', folder], { input: bytes, stdio: 'pipe' })
  const files = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile())
  return files.sort().map((name) => [name, readFileSync(join(folder, name), 'utf8')])
}

/** Of several ranges a gateway may send all, or only the first. */
function firstRange({ headers, bytes }) {
  const text = bytes.toString('latin1')
  const [, boundary] = /boundary=(.+)/.exec(headers['content-type']) ?? []
  if (!boundary) return [headers['content-type'], headers['content-range'], text]
  const [head, content] = text.split(`--${boundary}`)[1].slice(0, -2).split('\r\n\r\n')
  return [/Content-Type: ([^\r]*)/.exec(head)[1], /Content-Range: ([^\r]*)/.exec(head)[1], content]
}

const typeOf = {
  raw: 'application/vnd.ipld.raw',
  car: 'application/vnd.ipld.car',
  tar: 'application/x-tar',
  json: 'application/json',
  cbor: 'application/cbor',
  'dag-json': 'application/vnd.ipld.dag-json',
  'dag-cbor': 'application/vnd.ipld.dag-cbor',
  'ipns-record': 'application/vnd.ipfs.ipns-record',
}
const absent = blockOf('absent').cid
const deep = '/ą/ę'
const deepFile = `${deep}/file-źł.txt`
const oddFile = '/Portugal%252C+España=Peninsula%20Ibérica.txt'

/** The two ways to ask for a format. */
const eachWay = (path, format) => [
  ['by query', `${path}${path.includes('?') ? '&' : '?'}format=${format}`, {}],
  ['by Accept', path, { accept: typeOf[format] }],
]

function askRanges(ask, name, path, headers, ...aspects) {
  ask(`${name}, one range`, path, { ...headers, range: 'bytes=7-9' }, 206, 'content-range', body, ...aspects)
  ask(`${name}, two ranges`, path, { ...headers, range: 'bytes=7-9,1-3' }, 206, firstRange, ...aspects)
}

function cors(ask) {
  const aspects = [
    'access-control-allow-origin',
    lists('access-control-allow-methods', 'GET', 'HEAD', 'OPTIONS'),
    lists('access-control-allow-headers', 'Content-Type', 'Range', 'User-Agent', 'X-Requested-With'),
    lists('access-control-expose-headers', 'Content-Range', 'Content-Length', 'X-Ipfs-Path', 'X-Ipfs-Roots'),
    lists('access-control-expose-headers', 'X-Chunked-Output', 'X-Stream-Output'),
  ]
  for (const method of ['GET', 'OPTIONS']) ask(method, '/ipfs/bafkqabtimvwgy3yk/', { method }, undefined, ...aspects)
}

async function codecs(ask, at) {
  const jsonFile = await at('path_gateway_dag/gateway-json-cbor', `${deep}/t.json`)
  ask('a JSON file', jsonFile, {}, 200, 'content-type', body)
  ask('a JSON file by Accept', jsonFile, { accept: typeOf.json }, 200, 'content-type', body)
  ask(
    'a JSON file by query, against Accept',
    `${jsonFile}?format=json`,
    { accept: typeOf.raw },
    200,
    'content-type',
    body,
  )

  const file = await at('path_gateway_dag/gateway-json-cbor', deepFile)
  const dags = {
    json: await at('path_gateway_dag/dag-json-traversal'),
    cbor: await at('path_gateway_dag/dag-cbor-traversal'),
  }
  for (const [what, path, format] of [
    ['a file', file, 'dag-json'],
    ['a file', file, 'dag-cbor'],
    ['dag-json', dags.json, 'dag-cbor'],
    ['dag-cbor', dags.cbor, 'dag-json'],
  ]) {
    for (const [way, ...request] of eachWay(path, format)) ask(`${what} as ${format} ${way}`, ...request, 406)
  }

  for (const [plain, dag] of Object.entries(dags)) {
    const block = await at(`path_gateway_dag/plain-${plain}`)
    for (const [way, ...request] of [['as it is', block, {}], ...eachWay(block, plain)]) {
      ask(`${plain} ${way}`, ...request, 200, 'content-type', disposition, body)
      askRanges(ask, `${plain} ${way}`, ...request, disposition)
    }

    const format = `dag-${plain}`
    const accept = typeOf[format]
    ask(`${format}, a value inside`, `${dag}/foo?format=${format}`, {}, 501)
    ask(`${format}, through links`, `${dag}/foo/link/bar?format=${format}`, {}, 200, body)
    ask(`${format}, a missing field`, `${dag}/foo/i-do-not-exist`, {}, 404)
    ask(`${format} as it is`, dag, {}, 200, body)
    const headers = [
      'content-type',
      'content-length',
      disposition,
      'etag',
      'x-ipfs-path',
      'x-ipfs-roots',
      'cache-control',
    ]
    for (const [way, ...request] of eachWay(dag, format)) ask(`${format} ${way}`, ...request, 200, body, ...headers)
    for (const [way, ...request] of eachWay(dag, plain)) {
      ask(`${format} as ${plain} ${way}`, ...request, 200, 'content-type', body)
    }
    ask(`${format}, named`, `${dag}?filename=a.${plain}`, { accept }, 200, disposition)
    ask(`${format}, saved`, `${dag}?filename=a.${plain}&download=true`, { accept }, 200, disposition)
    ask(`${format}, HEAD`, dag, { method: 'HEAD' }, 200, 'content-type', 'content-length')
    ask(`${format}, HEAD by query`, `${dag}?format=${format}`, { method: 'HEAD' }, 200, ...headers)
    const asPage = [pageEtag, mediaType, lacks('content-disposition'), says('</html>')]
    ask(`${format} as a page`, `${dag}/`, { accept: 'text/html' }, 200, ...asPage, pageCaching)
    for (const type of ['*/*', accept, typeOf[plain]])
      askRanges(ask, `${format} as ${type}`, `${dag}/`, { accept: type })

    const name = `/ipns/${keys[plain]}`
    ask(`${format} by name`, name, {}, 200, body)
    for (const [way, ...request] of eachWay(name, format)) {
      ask(`${format} by name, ${way}`, ...request, 200, body, 'content-type', 'etag', 'x-ipfs-path', 'x-ipfs-roots')
    }
    ask(`${format} by name, as a page`, `${name}/`, { accept: 'text/html' }, 200, ...asPage, nameCaching)
  }
}

async function rawBlocks(ask, at) {
  const root = await at('gateway-raw-block')
  const accept = typeOf.raw
  const [folder, file] = [await at('gateway-raw-block', '/dir'), await at('gateway-raw-block', '/dir/ascii.txt')]
  for (const [how, folderPath, filePath] of [
    ['by path', `${root}/dir`, `${root}/dir/ascii.txt`],
    ['by CID', folder, file],
  ]) {
    for (const [way, ...request] of eachWay(folderPath, 'raw')) ask(`a folder ${how}, ${way}`, ...request, 200, body)
    const headers = ['content-type', 'content-length', 'x-content-type-options', 'etag', 'x-ipfs-path', 'x-ipfs-roots']
    ask(`a file ${how}`, filePath, { accept }, 200, body, disposition, 'cache-control', ...headers)
    ask(`a file ${how}, named`, `${filePath}?filename=a.bin`, { accept }, 200, disposition)
  }
  ask('a range by path', `${root}/dir`, { accept, range: 'bytes=6-16' }, 206, 'content-type', 'content-range', body)
  askRanges(ask, 'a file', file, { accept })
  ask('format=raw against Accept', `${folder}?format=raw`, { accept: typeOf.car }, 200, 'content-type')
  ask('format=car against Accept', `${folder}?format=car`, { accept }, 200, 'content-type')
}

async function cars(ask, at) {
  const fixture = (name, path) => at(`trustless_gateway_car/${name}`, path)
  const two = await fixture('subdir-with-two-single-block-files')
  const mixed = await fixture('subdir-with-mixed-block-files')
  const sharded = await fixture('single-layer-hamt-with-multi-block-files')
  const withCbor = await fixture('dir-with-dag-cbor-with-links')
  const holed = await fixture('file-3k-and-3-blocks-missing-block')
  const chunked = await fixture('subdir-with-mixed-block-files', '/subdir/multiblock.txt')
  const slice = (path, bytes) => `${path}?dag-scope=entity&entity-bytes=${bytes}`
  const paths = [
    `${two}/subdir/ascii.txt`,
    `${sharded}/685.txt`,
    `${await fixture('dir-with-dag-cbor-with-links', '/document')}/files/single`,
    ...[`${two}/subdir`, `${two}/subdir/ascii.txt`, `${sharded}/1.txt`].map((path) => `${path}?dag-scope=block`),
    ...[two, sharded, `${mixed}/subdir/ascii.txt`, `${mixed}/subdir/multiblock.txt`, `${withCbor}/document`].map(
      (path) => `${path}?dag-scope=entity`,
    ),
    ...[`${mixed}/subdir`, `${mixed}/subdir/multiblock.txt`].map((path) => `${path}?dag-scope=all`),
    ...['0:1000', '2200:*'].map((bytes) => slice(holed, bytes)),
    ...[`${mixed}/subdir/multiblock.txt`, sharded].map((path) => slice(path, '0:*')),
    ...['512:*', '512:1023', '512:-256', '-5:*', '-9999:*', '-9999:-3', '0:0'].map((bytes) => slice(chunked, bytes)),
  ]
  const carName = matches('content-disposition', /^attachment; filename=".*\.car"/)
  const aspects = [blocks, 'content-type', 'accept-ranges', 'x-content-type-options', carName, exists('etag')]
  for (const path of paths) {
    for (const [way, ...request] of eachWay(path, 'car')) ask(`${path} ${way}`, ...request, 200, ...aspects)
  }
  const endsEarly = async (reply) => reply.status === 404 || (await blocks(reply)).length === 2
  for (const [way, ...request] of eachWay(`${two}/subdir/i-do-not-exist`, 'car'))
    ask(`a missing path ${way}`, ...request, undefined, endsEarly)

  const twins = await fixture('dir-with-duplicate-files')
  for (const [path, parameters] of [
    [twins, 'version=1; order=dfs; dups=y'],
    [twins, 'version=1; order=dfs; dups=n'],
    ['/ipfs/bafkqaf3imvwgy3zaneqgc3janfxgy2lomvscay3jmqfa', 'dups=y'],
    [`${twins}?format=car`, 'version=1; order=dfs; dups=y'],
    [`${twins}?format=car&car-order=dfs`, 'order=unk'],
    [`${twins}?format=car&car-dups=y`, 'dups=n'],
  ]) {
    ask(`${path} with ${parameters}`, path, { accept: `${typeOf.car}; ${parameters}` }, 200, 'content-type', blocks)
  }
  const saysOrder = matches('content-type', /order=/)
  ask('any order', twins, { accept: `${typeOf.car}; version=1; order=unk` }, 200, saysOrder, blocks)
}

async function tars(ask, at) {
  const [folder, file] = [await at('path_gateway_tar/fixtures'), await at('path_gateway_tar/fixtures', deepFile)]
  for (const [way, ...request] of eachWay(file, 'tar')) {
    ask(`a file ${way}`, ...request, 200, attachment, 'etag', 'content-type', unpacked)
  }
  ask('a folder', `${folder}?format=tar`, {}, 200, unpacked)
  ask('named', `${folder}?format=tar&filename=testтест.tar`, {}, 200, 'content-disposition')
  ask('a name that stays inside', `/ipfs/${climbers.inside.cid}?format=tar`, {}, 200, unpacked)
  const refusal = ({ status, text }) => status >= 400 || text.includes('not allowed')
  ask('a name that leads outside', `/ipfs/${climbers.outside.cid}?format=tar`, {}, undefined, refusal)
}

/** The three kinds of host list a folder alike. `prefix` is the path to the root there. */
function askListings(ask, prefix, headers) {
  ask("a root's listing", `${prefix}/`, headers, 200, says('Index of'), noWayUp)
  ask('a folder with no slash', prefix + deep, headers, 301, 'location')
  const links = [linksTo(`${prefix}/ą`), linksTo(prefix + deepFile), markup('class="ipfs-hash"')]
  ask("a folder's listing", `${prefix}${deep}/`, headers, 200, pageEtag, says('Index of'), ...links)
}

async function unixfs(ask, at) {
  const listed = await at('dir_listing/fixtures')
  askListings(ask, listed, {})
  ask('a missing file', `${listed}/i-do-not-exist`, {}, 404)

  const cached = await at('gateway-cache/fixtures')
  const site = '/root2/root3/root4/'
  const page = `${site}index.html`
  const etagOf = async (path) => `"${(await at('gateway-cache/fixtures', path)).slice('/ipfs/'.length)}"`
  const etag = await etagOf(page)
  for (const [how, root, caching, listingCaching] of [
    ['by CID', cached, 'cache-control', pageCaching],
    ['by name', `/ipns/${keys.cache}`, nameCaching, nameCaching],
  ]) {
    const roots = ['x-ipfs-path', 'x-ipfs-roots']
    ask(`a listing's headers ${how}`, `${root}/root2/root3/`, {}, 200, ...roots, pageEtag, listingCaching)
    ask(`an index's headers ${how}`, root + site, {}, 200, ...roots, 'etag', caching)
    ask(`a file's headers ${how}`, root + page, {}, 200, ...roots, 'etag', caching)
    ask(`a folder's block ${how}`, `${root}${site}?format=raw`, {}, 200, body, caching)
    ask(`a known file ${how}`, root + page, { 'if-none-match': etag }, 304)
  }
  for (const method of ['GET', 'HEAD']) {
    const headers = { method, 'cache-control': 'only-if-cached' }
    ask(`${method} of what is stored`, `${cached}${site}?format=raw`, headers, 200)
    ask(`${method} of what is not stored`, `/ipfs/${absent}`, headers, 412)
  }
  ask('a known index', cached + site, { 'if-none-match': await etagOf(site) }, 304)
  for (const known of [`"a", "b", ${etag}`, `W/${etag}`, '*']) {
    ask(`a file known as ${known}`, cached + page, { 'if-none-match': known }, 304)
  }
  for (const again of ['', 'W/']) ask(`a listing known as ${again}its ETag`, `${cached}/root2/root3/`, { again }, 304)

  const linked = await at('path_gateway_unixfs/symlink')
  ask('a listing with a symlink', `${linked}/`, {}, 200, says('>foo<'), says('>bar<'))
  ask('the block of that folder', `${linked}?format=raw`, {}, 200, body)
  ask('a symlink', `${linked}/bar`, {}, 200, body)

  const text = `${await at('path_gateway_unixfs/dir-with-files')}/ascii.txt`
  ask('a whole file', text, {}, 200, 'accept-ranges', body)
  const holed = await at('trustless_gateway_car/file-3k-and-3-blocks-missing-block')
  for (const [path, bytes] of [
    [text, '6-16'],
    [text, '-3'],
    [holed, '997-1000'],
    [holed, '2200-2201'],
  ]) {
    ask(`the range ${bytes}`, path, { range: `bytes=${bytes}` }, 206, 'content-range', body)
  }
  ask('two ranges', text, { range: 'bytes=6-16,0-4' }, 206, firstRange)
  ask('an odd name', (await at('path_gateway_unixfs/dir-with-percent-encoded-filename')) + oddFile, {}, 200, body)
}

function ipns(ask) {
  const failure = ({ status }) => status >= 500
  for (const [flaw, key] of Object.entries(badKeys))
    ask(`a record with ${flaw}`, `/ipns/${key}`, {}, undefined, failure)
  for (const kind of ['badV1Signature', 'both', 'v2']) ask(`the record ${kind}`, `/ipns/${keys[kind]}`, {}, 200, body)
  // The suite's two keys have no records. These have, which shows that their URLs work as they are.
  for (const kind of ['ed25519', 'rsa']) ask(`an ${kind} key in base 58`, `/ipns/${keys[kind]}`, {}, 302)
  ask('a record with a path', `/ipns/${keys.subpath}/root3/root4/index.html`, {}, 200, body)
  for (const kind of ['both', 'v2']) {
    for (const [way, ...request] of eachWay(`/ipns/${keys[kind]}`, 'ipns-record')) {
      ask(`the record ${kind} ${way}`, ...request, 200, attachment, 'content-type', 'cache-control', body)
    }
  }
  ask(
    'a record, named',
    `/ipns/${keys.both}?format=ipns-record&filename=testтест.ipns-record`,
    {},
    200,
    'content-disposition',
  )
}

const cidIn = (path) => CID.parse(path.slice('/ipfs/'.length))
const hostOf = (path) => `${cidIn(path).toV1()}.ipfs.${domain}`
const inlined = (name) => name.replaceAll('-', '--').replaceAll('.', '-')

/** The DNSLink of each domain. */
export async function dnslinksOf(at, keyOf) {
  return {
    'listing.sites.test': await at('dir_listing/fixtures'),
    'subpath.sites.test': `${await at('gateway-cache/fixtures')}/root2`,
    'a-file.sites.test': await at('subdomain_gateway/fixtures', '/hello-CIDv1'),
    'old-key.sites.test': `/ipns/${keys.ed25519}`,
    'new-key.sites.test': `/ipns/${keyOf(keys.ed25519)}`,
    'rules.sites.test': await at('redirects_file/redirects', '/examples'),
    'app.sites.test': await at('redirects_file/redirects-spa'),
  }
}

function dnslink(ask) {
  askListings(ask, '', { host: 'listing.sites.test' })
  ask('a link with a path', '/root3/root4/index.html', { host: 'subpath.sites.test' }, 200, body)
  for (const host of ['old-key.sites.test', 'new-key.sites.test'])
    ask(`a link to a key, ${host}`, '/', { host }, 200, body)
}

async function subdomains(ask, at, keyOf) {
  askListings(ask, '', { host: hostOf(await at('dir_listing/fixtures')) })
  const entry = (name) => at('subdomain_gateway/fixtures', `/${name}`)
  const [file, oldFile, folder] = [
    await entry('hello-CIDv1'),
    await entry('hello-CIDv0'),
    await entry('testdirlisting'),
  ]
  const tooLong = await entry('hello-CIDv1_TOO_LONG')
  const odd = (await at('path_gateway_unixfs/dir-with-percent-encoded-filename')) + oddFile
  const parent = { host: domain }
  for (const path of [`${file}/`, odd, `${folder}/`, `${oldFile}/`])
    ask(`the parent's ${path}`, path, parent, 301, 'location')
  ask('a file', '/', { host: hostOf(file) }, 200, body)
  ask('/ipfs/ below a file', `${file}/`, { host: hostOf(file) }, 404)
  const site = { host: hostOf(folder) }
  for (const path of ['/ipfs/file.txt', '/ipfs/ipns/bar']) ask(`a site's own ${path}`, path, site, 200, body)
  ask("the links of a root's listing", '/', site, 200, linksTo('/hello'), linksTo('/ipfs'), markup('<a href="/hello">'))
  const links = [says('Index of'), linksTo('/ipfs'), linksTo('/ipfs/ipns/bar'), markup('<a href="/ipfs/ipns/..">')]
  ask("the links of a folder's listing", '/ipfs/ipns/', site, 200, ...links)
  ask('no CID', '/ipfs/QmInvalidCID', parent, 400, says('QmInvalidCID'), wording('invalid path'))
  ask('too long a CID in the path', `${tooLong}/`, parent, 400, says('63'), wording('DNS label'))
  ask('too long a CID in the host', '/', { host: hostOf(tooLong) }, 400, says('63'), wording('DNS label'))
  for (const uri of [`ipfs://${cidIn(oldFile)}/a/b.html`, 'ipns://a-file.sites.test']) {
    ask(uri, `/${uri.slice(0, 4)}/?uri=${encodeURIComponent(uri)}`, parent, 301, 'location')
  }
  ask('another host', file, { host: otherHost }, 200)
  const forwarded = { host: otherHost, 'x-forwarded-host': domain }
  ask('a forwarded host', file, forwarded, 301, 'location')
  for (const scheme of ['https', 'http']) {
    ask(`forwarded ${scheme}`, `${file}/`, { ...parent, 'x-forwarded-proto': scheme }, 301, 'location')
    ask(`a forwarded host with ${scheme}`, file, { ...forwarded, 'x-forwarded-proto': scheme }, 301, 'location')
  }

  for (const kind of ['rsa', 'ed25519']) {
    const key = keyOf(keys[kind])
    const asFolder = CID.createV1(0x70, CID.parse(key, base36).multihash).toString(base36)
    ask(`an ${kind} key in base 58`, `/ipns/${keys[kind]}`, parent, 301, 'location')
    ask(`an ${kind} key in base 36`, `/ipns/${key}`, parent, 301, 'location')
    ask(`an ${kind} key as the host`, '/', { host: `${key}.ipns.${domain}` }, 200, body)
    ask(`an ${kind} key with the wrong codec`, '/', { host: `${asFolder}.ipns.${domain}` }, 301, 'location')
  }
  const linked = '/ipns/a-file.sites.test/wiki/'
  ask('a DNSLink', linked, parent, 301, 'location')
  ask('a DNSLink with https', linked, { ...parent, 'x-forwarded-proto': 'https' }, 301, 'location')
  for (const name of ['a-file.sites.test', 'old-key.sites.test', 'new-key.sites.test']) {
    for (const label of [name, inlined(name)]) ask(label, '/', { host: `${label}.ipns.${domain}` }, 200, body)
  }

  for (const through of ['proxy', 'tunnel']) {
    ask(`a file through a ${through}`, '/', { host: hostOf(file), through }, 200, body)
    ask(`the parent through a ${through}`, `${oldFile}/`, { ...parent, through }, 301, 'location')
    ask(`a site through a ${through}`, '/ipfs/file.txt', { ...site, through }, 200, body)
  }
}

async function redirects(ask, at) {
  const site = async (name) => ({ host: hostOf(await at('redirects_file/redirects', `/${name}`)) })
  const examples = await site('examples')
  for (const path of ['/redirect-one', '/301-redirect-one', '/posts/2022/01/01/hello-world', '/splat/one.html']) {
    ask(path, path, examples, 301, 'location')
  }
  ask('a 302', '/302-redirect-two', examples, 302, 'location')
  for (const path of ['/200-index', '/catch-all']) ask(path, path, examples, 200, body)
  for (const [folder, status] of Object.entries({ 'not-found': 404, gone: 410, unavail: 451 })) {
    ask(`a page for ${status}`, `/${folder}/anything`, examples, status, 'cache-control', 'etag', body)
  }
  for (const name of ['forced', 'too-large']) {
    ask(`a ${name} file`, '/not-found', await site(name), 500, says('_redirects'), wording('could not parse'))
  }
  ask('CRLF', '/redirect-one', await site('newlines'), 301, 'location')
  ask('good codes', '/a301', await site('good-codes'), 301, 'location')
  ask('bad codes, and a file that exists', '/found.html', await site('bad-codes'), 200, body)

  const linked = { host: 'rules.sites.test' }
  ask('by DNSLink', '/redirect-one', linked, 301, 'location')
  ask('a page for 404 by DNSLink', '/not-found/anything', linked, 404, 'etag', nameCaching, exists('date'), body)
  for (const [how, host] of Object.entries({
    CID: hostOf(await at('redirects_file/redirects-spa')),
    name: `${inlined('app.sites.test')}.ipns.${domain}`,
    DNSLink: 'app.sites.test',
  })) {
    ask(`an app by ${how}`, '/missing-page', { host, accept: 'text/html' }, 200, exists('etag'), body)
    ask(`a known app by ${how}`, '/missing-page', { host, accept: 'text/html', again: '' }, 304)
  }
}

/**
 * `at(fixture, path)` gives `/ipfs/CID` of that place in a fixture, and `keyOf` a key in base 36. Beside headers, a
 * request may have a `method`; `through`, for a gateway used as a proxy; and `again`, which repeats it with that
 * prefix and the first reply's ETag.
 */
export async function suiteRequests(at, keyOf) {
  const requests = []
  for (const group of [cors, codecs, rawBlocks, cars, tars, unixfs, ipns, dnslink, subdomains, redirects]) {
    const ask = (name, path, headers, status, ...aspects) =>
      requests.push({
        name: `${group.name}: ${name}`,
        path: path.replace(/[^ -~]+/g, encodeURI),
        headers,
        status,
        aspects,
      })
    await group(ask, at, keyOf)
  }
  return requests
}
