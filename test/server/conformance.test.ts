// The requests of the gateway conformance suite, put to carpin and to Kubo, which passes it.
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { request } from 'node:http'
import { basename, join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { CarReader } from '@ipld/car'
import * as dagPb from '@ipld/dag-pb'
import { base36 } from 'multiformats/bases/base36'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { expect, onTestFinished, test } from 'vitest'
import { startRouter } from '../doubles/router.js'
import { serveDns } from '../sets/support.js'
import { chunksOf } from '../support/dags.js'
import { sharedPath } from '../support/files.js'
import { kuboBin, startKubo } from '../support/kubo.js'
import { formOf, rawRequest, startServer } from '../support/server.js'
import { wholeCarOf } from '../support/unixfs.js'
import { climbers, dnslinksOf, domain, keys, otherHost, suiteRequests } from './suite-requests.js'

/** Each request that carpin answers in its own way, under the reason: the aspect that differs, and carpin's value. */
const differences = {
  "Kubo's own markup. The links lead to the same places": {
    "unixfs: a folder's listing": { markup: false },
    "dnslink: a folder's listing": { markup: false },
    "subdomains: a folder's listing": { markup: false },
    "subdomains: the links of a root's listing": { markup: false },
    "subdomains: the links of a folder's listing": { markup: false },
  },
  "Kubo's own words for an error": {
    'subdomains: no CID': { wording: false },
    'subdomains: too long a CID in the path': { wording: false },
    'subdomains: too long a CID in the host': { wording: false },
  },
  'Released: a path that ends inside a block gives that value, where Kubo says 501': {
    'codecs: dag-json, a value inside': { status: 200 },
    'codecs: dag-cbor, a value inside': { status: 200 },
  },
  "Released: the location is relative, so that it holds below a proxy's prefix": {
    'unixfs: a folder with no slash': { location: './%C4%99/' },
  },
  'Released: a key works in base 58, and a URL that works does not begin to redirect': {
    'ipns: an ed25519 key in base 58': { status: 200 },
    'ipns: an rsa key in base 58': { status: 200 },
  },
}

const fixtures = sharedPath('fixtures/gateway-conformance')

const keyOf = (text) =>
  text.startsWith('k') ? text : CID.createV1(0x72, Digest.decode(base58btc.baseDecode(text))).toString(base36)

function readFixtures(extension) {
  const names = readdirSync(fixtures, { recursive: true }).filter((name) => name.endsWith(extension))
  return names.map((name) => [
    name.replaceAll('\\', '/').slice(0, -extension.length),
    readFileSync(join(fixtures, name)),
  ])
}

async function tunnelTo(origin) {
  const options = { method: 'CONNECT', path: new URL(origin).host, headers: { connection: 'keep-alive' }, agent: false }
  const [, socket] = await once(request(origin, options).end(), 'connect')
  return socket
}

async function send(origin, path, { method, through, again, ...headers }) {
  if (again !== undefined) headers['if-none-match'] = again + (await send(origin, path, headers)).headers.etag
  const options = { method, headers, path: through ? `http://${headers.host}${path}` : path }
  if (through === 'tunnel') {
    const socket = await tunnelTo(origin)
    Object.assign(options, { agent: undefined, createConnection: () => socket })
  }
  return { ...(await rawRequest(origin, options)), path }
}

async function look(aspect, reply) {
  if (typeof aspect === 'string') return reply.headers[aspect]
  return (async () => aspect(reply))().catch(() => undefined)
}

/** Both gateways, with the same content, records and DNSLinks, and with nowhere but loopback to ask. */
async function startGateways() {
  const cars = Object.fromEntries(readFixtures('.car'))
  for (const [name, root] of Object.entries(climbers)) cars[name] = wholeCarOf(root)
  const names = Object.fromEntries(
    readFixtures('.ipns-record').map(([name, record]) => [keyOf(basename(name).split('_')[0]), record]),
  )
  const router = await startRouter({}, { names, missing: 404 })
  onTestFinished(() => router.stop())

  const at = async (fixture, path = '') => {
    const car = await CarReader.fromBytes(cars[fixture])
    let [cid] = await car.getRoots()
    for (const name of path.split('/').filter(Boolean)) {
      cid = dagPb.decode((await car.get(cid)).bytes).Links.find(({ Name }) => Name === name).Hash
    }
    return `/ipfs/${cid}`
  }
  const dnslinks = Object.entries(await dnslinksOf(at, keyOf))

  const kubo = await startKubo({
    configure(config) {
      config.Gateway.PublicGateways = {
        [domain]: { UseSubdomains: true, InlineDNSLink: true, Paths: ['/ipfs', '/ipns'] },
      }
      config.DNS.Resolvers = { '.': `${router.url}/dns-query` }
    },
    prepare({ env }) {
      env.IPFS_NS_MAP = dnslinks.map((link) => link.join(':')).join(',')
    },
  })
  onTestFinished(() => kubo.stop())
  const give = async (command, query, bytes) => {
    const response = await kubo.rpc(command, query, formOf({ file: bytes }))
    expect([response.ok, await response.text()]).toEqual([true, expect.any(String)])
  }
  for (const car of Object.values(cars)) await give('dag/import', { 'pin-roots': false }, car)
  for (const key of Object.values(keys).map(keyOf)) {
    await give('routing/put', { arg: `/ipns/${key}`, 'allow-offline': true }, names[key])
  }

  const dns = await serveDns(
    Object.fromEntries(dnslinks.map(([name, path]) => [`_dnslink.${name}`, [`dnslink=${path}`]])),
  )
  const { url, pinner } = await startServer({
    pinner: { gateways: [kubo.gateway], routers: [router.url], names: { dnsServers: [dns] } },
    publicReads: true,
    gatewayFetches: true,
    allowedHosts: [otherHost],
    subdomainHosts: [domain],
    dnslinkHosts: dnslinks.map(([name]) => name),
  })
  // The store takes only whole DAGs, so the file with a hole is read through Kubo.
  for (const [name, car] of Object.entries(cars))
    if (!name.includes('missing-block')) await pinner.pinCar(chunksOf(car))
  return { carpin: url, kubo: kubo.gateway, at }
}

test.skipIf(!kuboBin || !fixtures)("answers the suite's requests as Kubo does, but for the listed ones", async () => {
  const { carpin, kubo, at } = await startGateways()
  const requests = await suiteRequests(at, keyOf)
  const [found, unlikeTheSuite] = [{}, []]
  for (const { name, path, headers, status, aspects } of requests) {
    const [ours, theirs] = await Promise.all([send(carpin, path, headers), send(kubo, path, headers)])
    if (status !== undefined && theirs.status !== status) unlikeTheSuite.push(`${name}: ${theirs.status}`)
    if (status !== undefined && ours.status !== status) found[name] = { status: ours.status }
    for (const aspect of aspects) {
      const [value, expected] = [await look(aspect, ours), await look(aspect, theirs)]
      // Two gateways that both lack a thing would agree.
      if (!expected) unlikeTheSuite.push(`${name}: ${aspect.name ?? aspect}`)
      if (!isDeepStrictEqual(value, expected)) found[name] = { ...found[name], [aspect.name ?? aspect]: value }
    }
  }
  expect(unlikeTheSuite).toEqual([])
  expect(found).toEqual(Object.assign({}, ...Object.values(differences)))
})
